using System.Globalization;
using System.Numerics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>One of the types that a scalar, or an item of a vector, can have, with everything that depends on it.</summary>
internal abstract class ItemType(PrimitiveDataViewType type, SlotType slotType)
{
    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    // A type's position is in saved files: add new ones at the end.
    private static readonly ItemType[] All =
    [
        Real(NumberDataViewType.Single, ToSingle),
        Real(NumberDataViewType.Double, x => x),
        Whole<sbyte>(NumberDataViewType.SByte),
        Whole<byte>(NumberDataViewType.Byte),
        Whole<short>(NumberDataViewType.Int16),
        Whole<ushort>(NumberDataViewType.UInt16),
        Whole<int>(NumberDataViewType.Int32),
        Whole<uint>(NumberDataViewType.UInt32),
        Whole<long>(NumberDataViewType.Int64),
        Whole<ulong>(NumberDataViewType.UInt64),
        new ItemType<bool>(BooleanDataViewType.Instance, SlotType.Category, b => b ? 1 : 0, x => x == 1, b => b.ToString(), bool.Parse),

        // Text has no number of its own: its codes come from a vocabulary.
        new ItemType<ReadOnlyMemory<char>>(TextDataViewType.Instance, SlotType.Category, _ => double.NaN, _ => default, t => t.ToString(), s => s.AsMemory()),
        new ItemType<DateTime>(
            DateTimeDataViewType.Instance, SlotType.Date, TimeValues.ToSeconds, TimeValues.ToDateTime,
            t => t.ToString("o", Invariant), s => DateTime.Parse(s, Invariant, DateTimeStyles.RoundtripKind)),
        new ItemType<DateTimeOffset>(
            DateTimeOffsetDataViewType.Instance, SlotType.Date, t => TimeValues.ToSeconds(t.UtcDateTime), x => new(TimeValues.ToDateTime(x), TimeSpan.Zero),
            t => t.ToString("o", Invariant), s => DateTimeOffset.Parse(s, Invariant)),
        new ItemType<TimeSpan>(
            TimeSpanDataViewType.Instance, SlotType.Duration, TimeValues.ToSeconds, TimeValues.ToTimeSpan,
            t => t.ToString("c"), s => TimeSpan.Parse(s, Invariant)),
    ];

    public PrimitiveDataViewType Type => type;

    public SlotType SlotType => slotType;

    /// <summary>The greatest count that a key of this type can have, or 0 if it cannot be a key.</summary>
    public ulong LargestKey => System.Type.GetTypeCode(type.RawType) switch
    {
        TypeCode.Byte => byte.MaxValue,
        TypeCode.UInt16 => ushort.MaxValue,
        TypeCode.UInt32 => uint.MaxValue,
        TypeCode.UInt64 => ulong.MaxValue,
        _ => 0,
    };

    /// <summary>The item type of a scalar or vector type, or null when it is not supported. A key has its raw type's.</summary>
    public static ItemType? Of(DataViewType type)
    {
        DataViewType item = (type as VectorDataViewType)?.ItemType ?? type;
        return Array.Find(All, known => item is KeyDataViewType ? known.Type.RawType == item.RawType : known.Type.Equals(item));
    }

    /// <summary>The nearest finite float. NaN stays NaN.</summary>
    public static float ToSingle(double value) => (float)Math.Clamp(value, float.MinValue, float.MaxValue);

    public static ItemType Read(ModelReader reader) => All[reader.ReadInt32(0, All.Length - 1)];

    public void Write(ModelWriter writer) => writer.Write(Array.IndexOf(All, this));

    /// <summary>Reads a column's values as numbers. While learning, new text gets a new code; otherwise <paramref name="novel"/> is told of it.</summary>
    public abstract ColumnReader CreateReader(InputColumn column, DataViewRow row, bool learn, NewValues? novel = null);

    /// <summary>A getter that turns the current row's numbers back into the column's own type.</summary>
    public abstract Delegate CreateGetter(InputColumn column, CurrentValues current);

    /// <summary>A getter of some slots of a vector of this type.</summary>
    public abstract Delegate CreateGetter(SlotSubset subset, DataViewRow row);

    /// <summary>A buffer for the values of a scalar or vector column of this type.</summary>
    public abstract ColumnBuffer CreateBuffer(DataViewRow row, DataViewSchema.Column column, int capacity);

    /// <summary>A vector annotation's items, as text that <see cref="AddAnnotation"/> reads back exactly.</summary>
    public abstract string[] ReadAnnotation(DataViewSchema.Annotations annotations, string kind);

    public abstract void AddAnnotation(DataViewSchema.Annotations.Builder builder, string kind, IEnumerable<string> items, PrimitiveDataViewType itemType);

    public abstract bool CanParse(string text);

    private static ItemType<T> Whole<T>(NumberDataViewType type)
        where T : INumber<T> => Number(type, SlotType.Whole, x => T.CreateSaturating(Math.Round(x)));

    private static ItemType<T> Real<T>(NumberDataViewType type, Func<double, T> fromNumber)
        where T : INumber<T> => Number(type, SlotType.Real, fromNumber);

    private static ItemType<T> Number<T>(NumberDataViewType type, SlotType slotType, Func<double, T> fromNumber)
        where T : INumber<T> =>
        new(type, slotType, value => double.CreateTruncating(value), fromNumber, value => value.ToString(null, Invariant), text => T.Parse(text, Invariant));
}

/// <inheritdoc/>
internal sealed class ItemType<T>(
    PrimitiveDataViewType type, SlotType slotType, Func<T, double> toNumber, Func<double, T> fromNumber, Func<T, string> format, Func<string, T> parse)
    : ItemType(type, slotType)
{
    public override ColumnReader CreateReader(InputColumn column, DataViewRow row, bool learn, NewValues? novel = null) =>
        column.Type is VectorDataViewType
            ? new VectorReader<T>(column, row.GetGetter<VBuffer<T>>(row.Schema[column.Name]), Encoder(column, learn, novel))
            : new ScalarReader<T>(row.GetGetter<T>(row.Schema[column.Name]), Encoder(column, learn, novel));

    public override Delegate CreateGetter(InputColumn column, CurrentValues current)
    {
        Func<double, int, T> decode = Decoder(column);
        if (column.Type is not VectorDataViewType)
            return (ValueGetter<T>)((ref T value) => value = decode(current()[0], 0));

        return (ValueGetter<VBuffer<T>>)((ref VBuffer<T> vector) =>
        {
            ReadOnlySpan<double> numbers = current();
            var editor = VBufferEditor.Create(ref vector, numbers.Length);
            for (int slot = 0; slot < numbers.Length; slot++)
                editor.Values[slot] = decode(numbers[slot], slot);
            vector = editor.Commit();
        });
    }

    public override Delegate CreateGetter(SlotSubset subset, DataViewRow row) => subset.CreateGetter<T>(row);

    public override ColumnBuffer CreateBuffer(DataViewRow row, DataViewSchema.Column column, int capacity) =>
        column.Type is VectorDataViewType
            ? new ColumnBuffer<VBuffer<T>>(row.GetGetter<VBuffer<T>>(column), capacity, (in VBuffer<T> from, ref VBuffer<T> to) => from.CopyTo(ref to))
            : new ColumnBuffer<T>(row.GetGetter<T>(column), capacity, (in T from, ref T to) => to = from);

    public override string[] ReadAnnotation(DataViewSchema.Annotations annotations, string kind)
    {
        VBuffer<T> items = default;
        annotations.GetValue(kind, ref items);
        return [.. items.DenseValues().Select(format)];
    }

    public override void AddAnnotation(DataViewSchema.Annotations.Builder builder, string kind, IEnumerable<string> items, PrimitiveDataViewType itemType)
    {
        T[] values = [.. items.Select(parse)];
        builder.Add(kind, new VectorDataViewType(itemType, values.Length), (ref VBuffer<T> to) => new VBuffer<T>(values.Length, values).CopyTo(ref to));
    }

    public override bool CanParse(string text)
    {
        try
        {
            parse(text);
            return true;
        }
        catch (Exception failure) when (failure is FormatException or OverflowException or ArgumentException)
        {
            return false;
        }
    }

    private static Func<ReadOnlyMemory<char>, int, double> TextEncoder(InputColumn column, bool learn, NewValues? novel) => (text, slot) =>
    {
        double code = column.Vocabularies![slot].Encode(text.Span, learn);
        if (code < 0)
            novel?.Add(column, text.Span);
        return code;
    };

    private static Func<DateTimeOffset, int, double> OffsetEncoder(InputColumn column, bool learn, NewValues? novel) => (time, _) =>
    {
        if (time != default && learn)
            column.Offsets!.Add(time);
        else if (time != default && column.Offsets!.IsNew(time))
            novel?.Add(column, ClockOffsets.Name(time.Offset));
        return TimeValues.ToSeconds(time.UtcDateTime);
    };

    private Func<T, int, double> Encoder(InputColumn column, bool learn, NewValues? novel)
    {
        if (column.Vocabularies is not null)
            return (Func<T, int, double>)(object)TextEncoder(column, learn, novel);
        if (column.Offsets is not null)
            return (Func<T, int, double>)(object)OffsetEncoder(column, learn, novel);
        // Key 0 is ML.NET's missing value.
        return column.Key is null ? (value, _) => toNumber(value) : (value, _) => toNumber(value) is > 0 and var key ? key - 1 : double.NaN;
    }

    private Func<double, int, T> Decoder(InputColumn column)
    {
        if (column.Vocabularies is { } words)
            return (Func<double, int, T>)(object)(Func<double, int, ReadOnlyMemory<char>>)((code, slot) => words[slot].Decode(code).AsMemory());

        if (column.Offsets?.Usual is { } offset)
            return (Func<double, int, T>)(object)(Func<double, int, DateTimeOffset>)((seconds, _) => TimeValues.ToDateTimeOffset(seconds, offset));
        return column.Key is { } key ? (code, _) => fromNumber(code >= 0 && code < key.Count ? code + 1 : 0) : (number, _) => fromNumber(number);
    }
}
