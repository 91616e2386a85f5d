using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Some rows that a cursor has read ahead: their numbers, the columns that pass through, and any work begun on them.</summary>
internal sealed class ReadAheadBlock
{
    private readonly DataViewRowCursor _input;
    private readonly long[] _batches;
    private Lazy<bool>? _work;

    public ReadAheadBlock(DataViewRowCursor input, ScoringBlock numbers, DataViewSchema.Column[] kept, int capacity)
    {
        _input = input;
        _batches = new long[capacity];
        Numbers = numbers;
        Columns = kept.ToDictionary(column => column.Index, column => ItemType.Of(column.Type)!.CreateBuffer(input, column, capacity));
        Ids = new(input.GetIdGetter(), capacity, (in DataViewRowId from, ref DataViewRowId to) => to = from);
    }

    public ScoringBlock Numbers { get; }

    /// <summary>The columns that pass through, by their index in the input.</summary>
    public Dictionary<int, ColumnBuffer> Columns { get; }

    public ColumnBuffer<DataViewRowId> Ids { get; }

    public int Count => Numbers.Count;

    public bool IsFull => Count == _batches.Length;

    public long BatchOf(int row) => _batches[row];

    public void Clear()
    {
        Numbers.Clear();
        _work = null;
    }

    /// <summary>Appends the row that the input is on.</summary>
    public void Add()
    {
        _batches[Count] = _input.Batch;
        Ids.Store(Count);
        foreach (ColumnBuffer column in Columns.Values)
            column.Store(Count);
        Numbers.Add();
    }

    /// <summary>Offers the block's calculations to the thread pool, unless work on it has begun.</summary>
    public void Begin(Calculation[] calculations)
    {
        if (_work is not null || Count == 0)
            return;
        Lazy<bool> work = new(() =>
        {
            Numbers.ComputeAll(calculations);
            return true;
        });
        _work = work;
        Task.Run(() => work.Value);
    }

    /// <summary>Waits for that work, and throws what it threw. If no thread has taken it, this one does, so a busy pool cannot stall a cursor.</summary>
    public void Finish() => _ = _work?.Value;
}
