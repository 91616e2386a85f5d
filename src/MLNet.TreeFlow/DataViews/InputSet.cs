using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Input columns whose slots, side by side, make one row of numbers for Core.</summary>
internal sealed class InputSet(InputColumn[] columns)
{
    public static InputSet Empty { get; } = new([]);

    public IReadOnlyList<InputColumn> Columns => columns;

    public int SlotCount { get; } = columns.Sum(column => column.SlotCount);

    /// <summary>Describes the named columns of training data. A name that is null is passed over.</summary>
    public static InputSet Of(DataViewSchema schema, params string?[] names) => new([.. names.OfType<string>().Select(name => InputColumn.Of(schema[name]))]);

    public static InputSet Read(ModelReader reader)
    {
        InputColumn[] columns = reader.ReadList(() => InputColumn.Read(reader));
        ModelReader.Require(columns.Sum(column => (long)column.SlotCount) <= int.MaxValue, "the input has too many slots");
        ModelReader.Require(columns.DistinctBy(column => column.Name).Count() == columns.Length, "two input columns have one name");
        return new(columns);
    }

    public void Write(ModelWriter writer) => writer.WriteList(columns, column => column.Write(writer));

    /// <summary>Rejects a saved model whose own number of slots is not this input's.</summary>
    public void RequireSlotCount(int modelSlots, bool mayBeEmpty = false) =>
        ModelReader.Require(modelSlots == SlotCount && (SlotCount > 0 || mayBeEmpty), "the input columns are not the model's");

    /// <summary>Each column with the position of its first slot in the row.</summary>
    public IEnumerable<(InputColumn Column, int FirstSlot)> Layout()
    {
        int first = 0;
        foreach (InputColumn column in columns)
        {
            yield return (column, first);
            first += column.SlotCount;
        }
    }

    public Slot[] Slots() =>
        [.. columns.SelectMany(column => Enumerable.Range(0, column.SlotCount).Select(slot => column.Describe(slot, alone: columns.Length == 1)))];

    public string[] SlotNames() => Array.ConvertAll(Slots(), slot => slot.Name);

    public (int First, int Count)[] OneHotBlocks() =>
        [.. Layout().SelectMany(at => at.Column.Annotations.OneHotBlocks.Select(block => (at.FirstSlot + block.First, block.Count)))];

    /// <summary>Gives the text that a row has in a slot, or null if the slot is not a column of text. A new text has no code to say it by.</summary>
    public Func<int, string?> TextReader(DataViewRow row)
    {
        Dictionary<int, ValueGetter<ReadOnlyMemory<char>>> getters = Layout().Where(at => at.Column.Type is TextDataViewType)
            .ToDictionary(at => at.FirstSlot, at => row.GetGetter<ReadOnlyMemory<char>>(row.Schema[at.Column.Name]));
        return slot =>
        {
            ReadOnlyMemory<char> text = default;
            getters.GetValueOrDefault(slot)?.Invoke(ref text);
            return text.IsEmpty ? null : text.ToString();
        };
    }

    /// <inheritdoc cref="InputColumn.Find"/>
    public DataViewSchema.Column[] Find(DataViewSchema schema) => [.. columns.Select(column => column.Find(schema))];
}
