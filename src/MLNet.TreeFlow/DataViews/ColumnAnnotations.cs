using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>The ML.NET annotations that describe a column's values, in a form that can be saved and put on an output.</summary>
internal sealed record ColumnAnnotations
{
    public const string SlotNamesKind = "SlotNames";
    public const string KeyValuesKind = "KeyValues";
    public const string CategoricalSlotRangesKind = "CategoricalSlotRanges";
    public const string IsNormalizedKind = "IsNormalized";

    // A hashed key can declare a billion values, nearly all of them unnamed.
    private const int MostKeyValues = 1 << 20;

    public static ColumnAnnotations None { get; } = new();

    /// <summary>Each slot's name, or none.</summary>
    public string[] SlotNames { get; init; } = [];

    /// <summary>The runs of slots that are the indicators of one category each.</summary>
    public (int First, int Count)[] OneHotBlocks { get; init; } = [];

    public bool IsNormalized { get; init; }

    /// <summary>What each key from 1 stands for, as text, or none.</summary>
    public string[] KeyValues { get; init; } = [];

    /// <summary>The type that <see cref="KeyValues"/> have in the annotation.</summary>
    public ItemType KeyValueType { get; init; } = Text;

    /// <summary>Where the key values are keys themselves, as after hashing, their count; otherwise 0.</summary>
    public ulong KeyValueCount { get; init; }

    /// <summary>The key values alone.</summary>
    public ColumnAnnotations Keys => new() { KeyValues = KeyValues, KeyValueType = KeyValueType, KeyValueCount = KeyValueCount };

    private static ItemType Text => ItemType.Of(TextDataViewType.Instance)!;

    public static ColumnAnnotations Of(DataViewSchema.Column column)
    {
        DataViewSchema.Annotations annotations = column.Annotations;
        DataViewType? TypeOf(string kind) => annotations.Schema.GetColumnOrNull(kind)?.Type;
        int size = (column.Type as VectorDataViewType)?.Size ?? 0;
        var found = new ColumnAnnotations { OneHotBlocks = OneHotBlocksOf(column) };

        if (size > 0 && TypeOf(SlotNamesKind) is VectorDataViewType { ItemType: TextDataViewType } names && names.Size == size)
            found = found with { SlotNames = Text.ReadAnnotation(annotations, SlotNamesKind) };

        if (TypeOf(IsNormalizedKind) is BooleanDataViewType)
        {
            bool normalized = false;
            annotations.GetValue(IsNormalizedKind, ref normalized);
            found = found with { IsNormalized = normalized };
        }

        if (TypeOf(KeyValuesKind) is VectorDataViewType { Size: > 0 and <= MostKeyValues } values && ItemType.Of(values) is { } type)
        {
            ulong count = (values.ItemType as KeyDataViewType)?.Count ?? 0;
            found = found with { KeyValues = type.ReadAnnotation(annotations, KeyValuesKind), KeyValueType = type, KeyValueCount = count };
        }

        return found;
    }

    public static (int First, int Count)[] OneHotBlocksOf(DataViewSchema.Column column)
    {
        Type? ranges = column.Annotations.Schema.GetColumnOrNull(CategoricalSlotRangesKind)?.Type.RawType;
        if (column.Type is not VectorDataViewType vector || ranges != typeof(VBuffer<int>))
            return [];

        VBuffer<int> ends = default;
        column.Annotations.GetValue(CategoricalSlotRangesKind, ref ends);
        (int, int)[] blocks = [.. ends.DenseValues().Chunk(2).Select(pair => (pair[0], pair[^1] - pair[0] + 1))];

        // ML.NET's own trainers also ignore ranges that make no sense; the slots are then modelled one by one.
        return ends.Length % 2 == 0 && AreInOrder(blocks, vector.Size) ? blocks : [];
    }

    public static ColumnAnnotations Read(ModelReader reader, int vectorSize)
    {
        var read = new ColumnAnnotations
        {
            SlotNames = reader.ReadList(reader.ReadString),
            OneHotBlocks = reader.ReadList(() => (reader.ReadInt32(), reader.ReadInt32())),
            IsNormalized = reader.ReadBoolean(),
            KeyValueType = ItemType.Read(reader),
            KeyValues = reader.ReadList(reader.ReadString),
            KeyValueCount = reader.Version == 1 ? 0 : (ulong)reader.ReadInt64(),
        };
        ModelReader.Require(read.KeyValueCount <= read.KeyValueType.LargestKey, "a key's count does not suit its type");
        ModelReader.Require(read.SlotNames.Length == 0 || read.SlotNames.Length == vectorSize, "a column has more or fewer names than slots");
        ModelReader.Require(AreInOrder(read.OneHotBlocks, vectorSize), "a one-hot block lies outside its column");
        ModelReader.Require(read.KeyValues.All(read.KeyValueType.CanParse), "a key's value is not of its type");
        return read;
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(SlotNames, writer.Write);
        writer.WriteList(OneHotBlocks, block =>
        {
            writer.Write(block.First);
            writer.Write(block.Count);
        });
        writer.Write(IsNormalized);
        KeyValueType.Write(writer);
        writer.WriteList(KeyValues, writer.Write);
        writer.Write((long)KeyValueCount);
    }

    /// <summary>Adds the key values, if there are any, under some name.</summary>
    public void AddKeyValues(DataViewSchema.Annotations.Builder builder, string kind)
    {
        PrimitiveDataViewType type = KeyValueCount > 0 ? new KeyDataViewType(KeyValueType.Type.RawType, KeyValueCount) : KeyValueType.Type;
        if (KeyValues.Length > 0)
            KeyValueType.AddAnnotation(builder, kind, KeyValues, type);
    }

    public DataViewSchema.Annotations ToAnnotations()
    {
        var builder = new DataViewSchema.Annotations.Builder();
        if (SlotNames.Length > 0)
            Text.AddAnnotation(builder, SlotNamesKind, SlotNames, Text.Type);
        AddKeyValues(builder, KeyValuesKind);
        if (IsNormalized)
            builder.AddPrimitiveValue(IsNormalizedKind, BooleanDataViewType.Instance, true);
        if (OneHotBlocks.Length > 0)
        {
            int[] ends = [.. OneHotBlocks.SelectMany(block => new[] { block.First, block.First + block.Count - 1 })];
            var type = new VectorDataViewType(NumberDataViewType.Int32, OneHotBlocks.Length, 2);
            builder.Add(CategoricalSlotRangesKind, type, (ref VBuffer<int> to) => new VBuffer<int>(ends.Length, ends).CopyTo(ref to));
        }

        return builder.ToAnnotations();
    }

    private static bool AreInOrder((int First, int Count)[] blocks, int size)
    {
        long end = 0;
        foreach (var (first, count) in blocks)
        {
            if (first < end || count < 1)
                return false;
            end = (long)first + count;
        }

        return end <= size;
    }
}
