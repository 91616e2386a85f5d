using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Stands in for an input cursor while reading a block of rows ahead, because a model scores a block much faster than its rows one by one.</summary>
internal sealed class ReadAheadCursor : DataViewRowCursor
{
    public const int MostRows = RowBlock.MostRows;
    private const int MostValues = 1 << 20;
    private const int AssumedVariableLength = 1024;

    private readonly DataViewRowCursor _input;
    private readonly Dictionary<int, ColumnBuffer> _columns;
    private readonly ColumnBuffer<DataViewRowId> _ids;
    private readonly long[] _batches;
    private long _position = -1;
    private bool _inputEnded;

    private ReadAheadCursor(DataViewRowCursor input, ScoringBlock block, DataViewSchema.Column[] kept, int capacity)
    {
        (_input, Block) = (input, block);
        _columns = kept.ToDictionary(column => column.Index, column => ItemType.Of(column.Type)!.CreateBuffer(input, column, capacity));
        _ids = new(input.GetIdGetter(), capacity, (in DataViewRowId from, ref DataViewRowId to) => to = from);
        _batches = new long[capacity];
    }

    public ScoringBlock Block { get; }

    /// <summary>The current row's place in the block.</summary>
    public int Index { get; private set; }

    /// <summary>The rows read from the input so far.</summary>
    public long RowsRead { get; private set; }

    public override long Position => _position;

    public override long Batch => _position < 0 ? _input.Batch : _batches[Index];

    public override DataViewSchema Schema => _input.Schema;

    /// <summary>Reads ahead of the input if that helps and is safe; otherwise returns null.</summary>
    public static ReadAheadCursor? TryCreate(RowMapper mapper, DataViewRowCursor input, bool[] active, NewValues? novel)
    {
        Calculation[] calculations = mapper.Calculations(active);
        DataViewSchema.Column[] kept = mapper.ReadAsTheyAre(active);

        // A value of another type, such as an image, may be an object that its getter reuses or disposes.
        if (!mapper.Plan.ReadsAhead || calculations.Length == 0 || kept.Any(column => ItemType.Of(column.Type) is null))
            return null;

        long width = 1L + mapper.Plan.Features.SlotCount + calculations.Sum(calculation => (long)calculation.Width)
            + kept.Sum(column => InputColumn.SlotCountOf(column.Type) is > 0 and var size ? size : (long)AssumedVariableLength);
        int capacity = (int)Math.Clamp(MostValues / width, 1, MostRows);
        return new(input, mapper.CreateBlock(input, calculations, capacity, novel), kept, capacity);
    }

    public override bool MoveNext()
    {
        if (++Index >= Block.Count)
            Refill();
        _position = Block.Count > 0 ? _position + 1 : -1;
        return Block.Count > 0;
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => _columns.ContainsKey(column.Index);

    public override ValueGetter<DataViewRowId> GetIdGetter() => Getter(_ids);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        Getter(_columns[column.Index] as ColumnBuffer<TValue> ?? throw CursorErrors.WrongType<TValue>(column));

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            (_inputEnded, _position) = (true, -1);
            Block.Clear();
            _input.Dispose();
        }

        base.Dispose(disposing);
    }

    private ValueGetter<T> Getter<T>(ColumnBuffer<T> buffer) => (ref T value) => buffer.Load(_position >= 0 ? Index : throw CursorErrors.NotOnARow(), ref value);

    private void Refill()
    {
        Block.Clear();
        Index = 0;
        while (Block.Count < _batches.Length && !(_inputEnded = _inputEnded || !_input.MoveNext()))
        {
            _batches[Block.Count] = _input.Batch;
            _ids.Store(Block.Count);
            foreach (ColumnBuffer column in _columns.Values)
                column.Store(Block.Count);
            Block.Add();
            RowsRead++;
        }
    }
}
