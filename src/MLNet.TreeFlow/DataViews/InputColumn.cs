using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>An input column as it was in training: enough to check it when scoring, to read it as numbers, and to write it back.</summary>
internal sealed class InputColumn
{
    private InputColumn(string name, DataViewType type, ColumnAnnotations annotations, Vocabulary[]? vocabularies)
    {
        Name = name;
        Type = type;
        Annotations = annotations;
        Vocabularies = vocabularies;
        Item = ItemType.Of(type)!;
    }

    public string Name { get; }

    public DataViewType Type { get; }

    public ItemType Item { get; }

    public ColumnAnnotations Annotations { get; }

    /// <summary>For text, each slot's codes.</summary>
    public Vocabulary[]? Vocabularies { get; }

    /// <summary>For <see cref="DateTimeOffset"/>, the offsets in training.</summary>
    public ClockOffsets? Offsets { get; private init; }

    public KeyDataViewType? Key => ItemOf(Type) as KeyDataViewType;

    public int SlotCount => SlotCountOf(Type);

    /// <summary>Describes a training column, whose type must be supported and of known size.</summary>
    public static InputColumn Of(DataViewSchema.Column column) => new(
        column.Name,
        column.Type,
        ColumnAnnotations.Of(column),
        ItemOf(column.Type) is TextDataViewType ? [.. Enumerable.Range(0, SlotCountOf(column.Type)).Select(_ => new Vocabulary())] : null)
    {
        Offsets = ItemOf(column.Type) is DateTimeOffsetDataViewType ? new() : null,
    };

    public static int SlotCountOf(DataViewType type) => (type as VectorDataViewType)?.Size ?? 1;

    public static InputColumn Read(ModelReader reader)
    {
        string name = reader.ReadString();
        ModelReader.Require(name.Length > 0, "a column has no name");

        PrimitiveDataViewType item = ItemType.Read(reader).Type;
        ulong keyCount = (ulong)reader.ReadInt64();
        if (keyCount > 0)
        {
            ModelReader.Require(keyCount <= ItemType.Of(item)!.LargestKey, "a key's count does not suit its type");
            item = new KeyDataViewType(item.RawType, keyCount);
        }

        int[] dimensions = reader.ReadInt32s(least: 1);
        ModelReader.Require(dimensions.Aggregate(1.0, (size, next) => size * next) <= int.MaxValue, "a vector is too long");
        DataViewType type = dimensions.Length == 0 ? item : new VectorDataViewType(item, dimensions);

        var annotations = ColumnAnnotations.Read(reader, (type as VectorDataViewType)?.Size ?? 0);
        Vocabulary[]? vocabularies = item is TextDataViewType ? reader.ReadList(() => Vocabulary.Read(reader)) : null;
        ModelReader.Require(vocabularies is null || vocabularies.Length == SlotCountOf(type), "a text column has more or fewer vocabularies than slots");
        return new(name, type, annotations, vocabularies) { Offsets = item is DateTimeOffsetDataViewType ? ClockOffsets.Read(reader) : null };
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Name);
        Item.Write(writer);
        writer.Write((long)(Key?.Count ?? 0));
        writer.Write(Type is VectorDataViewType vector ? [.. vector.Dimensions] : Array.Empty<int>());
        Annotations.Write(writer);
        if (Vocabularies is not null)
            writer.WriteList(Vocabularies, vocabulary => vocabulary.Write(writer));
        Offsets?.Write(writer);
    }

    /// <summary>A scalar of times under another name, or a vector of them if it is given slot names.</summary>
    public InputColumn Renamed(string name, string[]? slotNames) => slotNames is null
        ? new(name, Type, ColumnAnnotations.None, null) { Offsets = Offsets }
        : new(name, new VectorDataViewType(Item.Type, slotNames.Length), new() { SlotNames = slotNames }, null) { Offsets = Offsets };

    /// <summary>This column as the data has it, if that is only in another numeric type; otherwise this one.</summary>
    public InputColumn AsNumbersIn(DataViewSchema schema)
    {
        bool converts = schema.GetColumnOrNull(Name) is { Type: var found }
            && ItemOf(found) is NumberDataViewType
            && ItemOf(Type) is NumberDataViewType
            && found is VectorDataViewType == Type is VectorDataViewType
            && SlotCountOf(found) == SlotCount;
        return converts ? new(Name, schema[Name].Type, Annotations, null) : this;
    }

    /// <summary>What a code of a key or a Boolean stands for.</summary>
    public string NameOfCode(double code)
    {
        if (Key is null)
            return (code == 1).ToString();
        return code < Annotations.KeyValues.Length ? Annotations.KeyValues[(int)code] : FormattableString.Invariant($"key {code + 1}");
    }

    /// <summary>Whether this is text, and some slot has had more than so many different values.</summary>
    public bool HasMoreWordsThan(int most)
    {
        foreach (Vocabulary vocabulary in Vocabularies ?? [])
        {
            if (vocabulary.Words.Count > most)
                return true;
        }
        return false;
    }

    /// <summary>The code of a category, as a scored row would have it: NaN if it is missing, and −1 if it is new text.</summary>
    public double CodeOf(string? category)
    {
        if (Type is VectorDataViewType)
            throw new ArgumentException($"Column '{Name}' is {Type}. Name a column that holds one category in each row.");
        if (Vocabularies is [var vocabulary])
            return vocabulary.Encode(category, learn: false);
        if (Annotations.KeyValues.Length == 0)
        {
            throw new ArgumentException($"Column '{Name}' is {Type}, which has no named categories. "
                + "Pass a number as it is, a Boolean as 1 or 0, and a key less 1.");
        }
        // MapValueToKey gives the missing key to a value that it does not know.
        return Array.IndexOf(Annotations.KeyValues, category) is >= 0 and var code ? code : double.NaN;
    }

    /// <summary>Describes a slot to Core. Among several columns, a slot's name starts with its column's, as after <c>Concatenate</c>.</summary>
    public Slot Describe(int slot, bool alone)
    {
        string name = NameOfSlot(slot, alone);
        if (Key is not null)
            return new(name, Name, SlotType.Category) { Categories = Annotations.KeyValues };
        return new(name, Name, Item.SlotType)
        {
            Categories = Vocabularies?[slot].Words ?? (Item.Type is BooleanDataViewType ? [bool.FalseString, bool.TrueString] : []),
            ClockOffset = Offsets?.Usual.TotalSeconds ?? 0,
        };
    }

    /// <summary>Finds this column in data to be scored, and throws unless its values mean what they did in training.</summary>
    public DataViewSchema.Column Find(DataViewSchema schema)
    {
        DataViewSchema.Column found = schema.GetColumnOrNull(Name) ?? throw SchemaErrors.Missing(Name, schema.Where(c => !c.IsHidden).Select(c => c.Name));
        if (found.Type is VectorDataViewType { IsKnownSize: false })
            throw SchemaErrors.VariableLength(Name);
        if (found.Type is VectorDataViewType vector && Type is VectorDataViewType && vector.Size != SlotCount)
        {
            throw new ArgumentException($"Column '{Name}' has {vector.Size} slots, but the model was trained on {SlotCount}. "
                + "Build the column as it was built for training.");
        }
        if (found.Type is VectorDataViewType != Type is VectorDataViewType || !ItemOf(found.Type).Equals(ItemOf(Type)))
        {
            throw new ArgumentException($"Column '{Name}' is {found.Type}, but the model was trained on {Type}. "
                + "Load it as that type, or convert it with ConvertType.");
        }

        RequireSameMeaning(ColumnAnnotations.Of(found));
        return found;
    }

    private static DataViewType ItemOf(DataViewType type) => (type as VectorDataViewType)?.ItemType ?? type;

    private static int FirstDifference(string[] trained, string[] given)
    {
        int same = trained.AsSpan().CommonPrefixLength(given);
        return same < Math.Min(trained.Length, given.Length) ? same : -1;
    }

    private string NameOfSlot(int slot, bool alone)
    {
        if (Type is not VectorDataViewType)
            return Name;
        string given = Annotations.SlotNames.Length > 0 ? Annotations.SlotNames[slot] : "";
        if (given.Length == 0)
            return $"{Name}[{slot}]";
        return alone ? given : $"{Name}.{given}";
    }

    private void RequireSameMeaning(ColumnAnnotations given)
    {
        if (FirstDifference(Annotations.KeyValues, given.KeyValues) is >= 0 and var key)
        {
            throw new ArgumentException($"Key {key + 1} of column '{Name}' stands for '{given.KeyValues[key]}', "
                + $"but in training it stood for '{Annotations.KeyValues[key]}'. Use the MapValueToKey that was fitted for training.");
        }

        // Slots may be renamed, but the same names in another order would be scored as each other.
        if (FirstDifference(Annotations.SlotNames, given.SlotNames) is >= 0 and var slot && given.SlotNames.ToHashSet().SetEquals(Annotations.SlotNames))
        {
            throw new ArgumentException($"Slot {slot} of column '{Name}' is '{given.SlotNames[slot]}', but in training it was '{Annotations.SlotNames[slot]}'. "
                + "Put the slots in their training order.");
        }
    }
}
