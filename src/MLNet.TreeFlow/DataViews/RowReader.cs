using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Reads the current row of some input columns as numbers. While learning, new text gets a new code.</summary>
internal sealed class RowReader(InputSet input, DataViewRow row, bool learn = false, NewValues? novel = null)
{
    private readonly (ColumnReader Reader, int FirstSlot)[] _columns =
        [.. input.Layout().Select(at => (at.Column.Item.CreateReader(at.Column, row, learn, novel), at.FirstSlot))];

    /// <inheritdoc cref="ColumnReader.ReadDense"/>
    public void ReadDense(Span<double> values)
    {
        foreach (var (reader, first) in _columns)
            reader.ReadDense(values[first..]);
    }

    /// <inheritdoc cref="ColumnReader.ReadSparse"/>
    public int ReadSparse(int firstSlot, Span<int> slots, Span<double> values)
    {
        int count = 0;
        foreach (var (reader, first) in _columns)
            count += reader.ReadSparse(firstSlot + first, slots[count..], values[count..]);
        return count;
    }

    /// <summary>From now on, a word that this column has not met is read as unknown.</summary>
    public void StopLearning(int column) => _columns[column].Reader = input.Columns[column].Item.CreateReader(input.Columns[column], row, learn: false);
}
