using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace MLNet.TreeFlow;

/// <summary>Writes the little-endian values of a saved model. Arrays and strings carry their length first.</summary>
internal sealed class ModelWriter
{
    private readonly ArrayBufferWriter<byte> _bytes = new();

    public ReadOnlySpan<byte> Written => _bytes.WrittenSpan;

    public void Write(bool value) => Take(1)[0] = value ? (byte)1 : (byte)0;

    public void Write(int value) => BinaryPrimitives.WriteInt32LittleEndian(Take(4), value);

    public void Write(long value) => BinaryPrimitives.WriteInt64LittleEndian(Take(8), value);

    public void Write(float value) => BinaryPrimitives.WriteSingleLittleEndian(Take(4), value);

    public void Write(double value) => BinaryPrimitives.WriteDoubleLittleEndian(Take(8), value);

    public void Write(string value)
    {
        int length = Encoding.UTF8.GetByteCount(value);
        Write(length);
        Encoding.UTF8.GetBytes(value, Take(length));
    }

    public void Write(int[] values) => WriteList(values, Write);

    public void Write(float[] values) => WriteList(values, Write);

    public void Write(double[] values) => WriteList(values, Write);

    public void WriteList<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Write(items.Count);
        foreach (T item in items)
            write(item);
    }

    /// <summary>Writes whether the item is there, then the item if it is.</summary>
    public void WriteOptional<T>(T? item, Action<T> write)
        where T : class
    {
        Write(item is not null);
        if (item is not null)
            write(item);
    }

    private Span<byte> Take(int length)
    {
        Span<byte> span = _bytes.GetSpan(length)[..length];
        _bytes.Advance(length);
        return span;
    }
}
