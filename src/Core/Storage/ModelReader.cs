using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.Text;

namespace MLNet.TreeFlow;

/// <summary>
/// Reads what <see cref="ModelWriter"/> wrote. Every length is checked against the bytes that remain before anything
/// is allocated, and every failure is an <see cref="InvalidDataException"/>.
/// </summary>
internal sealed class ModelReader(ReadOnlyMemory<byte> bytes, int version)
{
    private int _position;

    /// <summary>The format version that the bytes were written in.</summary>
    public int Version => version;

    public int Remaining => bytes.Length - _position;

    /// <summary>Rejects the model unless something that every fitted model satisfies holds.</summary>
    public static void Require([DoesNotReturnIf(false)] bool holds, string problem)
    {
        if (!holds)
        {
            throw new InvalidDataException(
                $"The saved MLNet.TreeFlow model is damaged: {problem}. Restore the file from a copy, or fit and save the model again.");
        }
    }

    public bool ReadBoolean()
    {
        byte value = Take(1)[0];
        Require(value <= 1, "a flag is neither true nor false");
        return value == 1;
    }

    public int ReadInt32(int least = int.MinValue, int most = int.MaxValue)
    {
        int value = BinaryPrimitives.ReadInt32LittleEndian(Take(4));
        Require(value >= least && value <= most, "a count or an index is out of range");
        return value;
    }

    public long ReadInt64() => BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    /// <summary>Reads any double, NaN and the infinities included.</summary>
    public double ReadAnyDouble() => BinaryPrimitives.ReadDoubleLittleEndian(Take(8));

    /// <summary>Reads a double within a range: by default, any finite one.</summary>
    public double ReadDouble(double least = double.MinValue, double most = double.MaxValue) => Within(ReadAnyDouble(), least, most);

    /// <summary>Reads a float within a range: by default, any finite one.</summary>
    public float ReadSingle(float least = float.MinValue, float most = float.MaxValue) =>
        (float)Within(BinaryPrimitives.ReadSingleLittleEndian(Take(4)), least, most);

    public T ReadEnum<T>()
        where T : struct, Enum
    {
        var value = (T)Enum.ToObject(typeof(T), ReadInt32());
        Require(Enum.IsDefined(value), "a choice has no meaning");
        return value;
    }

    public string ReadString() => Encoding.UTF8.GetString(Take(ReadInt32(0)));

    public int[] ReadInt32s(int least = int.MinValue, int most = int.MaxValue) => ReadList(() => ReadInt32(least, most));

    public float[] ReadSingles(float least = float.MinValue, float most = float.MaxValue) => ReadList(() => ReadSingle(least, most));

    public double[] ReadDoubles(double least = double.MinValue, double most = double.MaxValue) => ReadList(() => ReadDouble(least, most));

    /// <summary>Reads a counted list of items, each of which takes at least one byte.</summary>
    public T[] ReadList<T>(Func<T> read)
    {
        int count = ReadInt32(0);
        Require(count <= Remaining, "a list is longer than the file");
        var items = new T[count];
        for (int i = 0; i < count; i++)
            items[i] = read();
        return items;
    }

    public T? ReadOptional<T>(Func<T> read)
        where T : class => ReadBoolean() ? read() : null;

    private static double Within(double value, double least, double most)
    {
        Require(value >= least && value <= most, "a number is out of range");
        return value;
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        Require(length <= Remaining, "it ends too soon");
        _position += length;
        return bytes.Span.Slice(_position - length, length);
    }
}
