using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Some of a vector column's slots, in their first order. A sparse row stays sparse, and costs what its non-zeros do.</summary>
internal sealed class SlotSubset
{
    private readonly InputColumn _column;
    private readonly int[] _kept;

    // How many slots before each are kept. That is a kept slot's new place, and it rises just after one.
    private readonly int[] _keptBefore;

    public SlotSubset(InputColumn column, int[] kept)
    {
        _column = column;
        _kept = kept;
        _keptBefore = new int[column.SlotCount + 1];
        int count = 0;
        for (int slot = 0; slot < column.SlotCount; slot++)
        {
            if (count < kept.Length && kept[count] == slot)
                count++;
            _keptBefore[slot + 1] = count;
        }
    }

    /// <summary>What is left of each one-hot block.</summary>
    public (int First, int Count)[] OneHotBlocks() =>
    [
        .. _column.Annotations.OneHotBlocks
            .Select(block => (First: _keptBefore[block.First], Count: _keptBefore[block.First + block.Count] - _keptBefore[block.First]))
            .Where(block => block.Count > 0),
    ];

    public ValueGetter<VBuffer<T>> CreateGetter<T>(DataViewRow row)
    {
        ValueGetter<VBuffer<T>> getter = row.GetGetter<VBuffer<T>>(row.Schema[_column.Name]);
        VBuffer<T> whole = default;
        return (ref VBuffer<T> part) =>
        {
            getter(ref whole);
            if (whole.Length != _column.SlotCount)
                throw SchemaErrors.RowLength(_column.Name, whole.Length, _column.SlotCount);
            if (whole.IsDense)
                CopyDense(whole.GetValues(), ref part);
            else
                CopySparse(whole.GetIndices(), whole.GetValues(), ref part);
        };
    }

    private void CopyDense<T>(ReadOnlySpan<T> values, ref VBuffer<T> part)
    {
        var editor = VBufferEditor.Create(ref part, _kept.Length);
        for (int i = 0; i < _kept.Length; i++)
            editor.Values[i] = values[_kept[i]];
        part = editor.Commit();
    }

    private void CopySparse<T>(ReadOnlySpan<int> slots, ReadOnlySpan<T> values, ref VBuffer<T> part)
    {
        var editor = VBufferEditor.Create(ref part, _kept.Length, Math.Min(slots.Length, _kept.Length), requireIndicesOnDense: true);
        int count = 0;
        for (int i = 0; i < slots.Length; i++)
        {
            int place = _keptBefore[slots[i]];
            if (_keptBefore[slots[i] + 1] > place)
            {
                editor.Indices[count] = place;
                editor.Values[count] = values[i];
                count++;
            }
        }

        part = editor.CommitTruncated(count);
    }
}
