using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>
/// Stands in for an input cursor while reading rows ahead, because a model scores a block much faster than its rows one by one.
/// With a ring of several blocks, other cores score the later ones while the caller reads the first.
/// </summary>
internal sealed class ReadAheadCursor : DataViewRowCursor
{
    public const int MostRows = RowBlock.MostRows;

    /// <summary>More blocks would each be too short to score quickly.</summary>
    private const int MostBlocks = 8;

    /// <summary>A result is computed ahead once it was read in this many rows running. One that is read only for flagged rows never is.</summary>
    private const int HabitRows = 16;

    /// <summary>Bounds the ring's memory: wide rows get shorter blocks, so that all of them hold about this many values.</summary>
    private const int MostValues = 1 << 20;

    /// <summary>What a vector of variable length counts for against <see cref="MostValues"/>, since its type does not say.</summary>
    private const int AssumedVariableLength = 1024;

    private readonly DataViewRowCursor _input;
    private readonly ReadAheadBlock[] _ring;
    private readonly Calculation[] _calculations;

    // For each calculation, the last row that it was read for, and how many rows running.
    private readonly long[] _lastRead;
    private readonly long[] _timesRunning;

    private int _block = -1;
    private int _row;
    private long _position = -1;
    private bool _inputEnded;
    private bool _isDisposed;

    private ReadAheadCursor(DataViewRowCursor input, ReadAheadBlock[] ring, Calculation[] calculations)
    {
        _input = input;
        _ring = ring;
        _calculations = calculations;
        _lastRead = [.. calculations.Select(_ => long.MinValue)];
        _timesRunning = new long[calculations.Length];
    }

    /// <summary>The blocks for a cursor that has the machine to itself: two for each core, so that none waits while rows are read.</summary>
    public static int BlocksForLoneCursor => Environment.ProcessorCount == 1 ? 1 : Math.Min(2 * Environment.ProcessorCount, MostBlocks);

    /// <summary>The rows read from the input so far.</summary>
    public long RowsRead { get; private set; }

    public override long Position => _position;

    public override long Batch => _position < 0 ? _input.Batch : _ring[_block].BatchOf(_row);

    public override DataViewSchema Schema => _input.Schema;

    /// <summary>Reads ahead of the input if that helps and is safe; otherwise returns null.</summary>
    public static ReadAheadCursor? TryCreate(RowMapper mapper, DataViewRowCursor input, bool[] active, NewValues? novel, int blocks)
    {
        Calculation[] calculations = mapper.Calculations(active);
        DataViewSchema.Column[] kept = mapper.ReadAsTheyAre(active);
        // A value of another type, such as an image, may be an object that its getter reuses or disposes.
        if (!mapper.Plan.GainsFromReadingAhead(blocks) || calculations.Length == 0 || kept.Any(column => ItemType.Of(column.Type) is null))
            return null;

        long width = 1L + mapper.Plan.Features.SlotCount + calculations.Sum(calculation => (long)calculation.Width)
            + kept.Sum(column => InputColumn.SlotCountOf(column.Type) is > 0 and var size ? size : (long)AssumedVariableLength);
        int capacity = (int)Math.Clamp(MostValues / width / blocks, 1, MostRows / blocks);
        ReadAheadBlock NewBlock() => new(input, mapper.CreateBlock(input, calculations, capacity, novel), kept, capacity);
        return new(input, [.. Enumerable.Range(0, blocks).Select(_ => NewBlock())], calculations);
    }

    /// <summary>A calculation's results for the current row.</summary>
    public ReadOnlySpan<double> ResultsOf(Calculation calculation)
    {
        int at = Array.IndexOf(_calculations, calculation);
        if (_lastRead[at] != _position)
            _timesRunning[at] = _lastRead[at] == _position - 1 ? _timesRunning[at] + 1 : 1;
        _lastRead[at] = _position;
        return _ring[_block].Numbers.ResultsOf(calculation, _row, 1);
    }

    public override bool MoveNext()
    {
        if (_isDisposed)
            return false;
        if (_block < 0)
            Start();
        else
            Advance();

        bool hasRow = _ring[_block].Count > 0;
        _position = hasRow ? _position + 1 : -1;
        return hasRow;
    }

    public override bool IsColumnActive(DataViewSchema.Column column) => _ring[0].Columns.ContainsKey(column.Index);

    public override ValueGetter<DataViewRowId> GetIdGetter() => Getter([.. _ring.Select(block => block.Ids)]);

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
        Getter([.. _ring.Select(block => block.Columns[column.Index] as ColumnBuffer<TValue> ?? throw CursorErrors.WrongType<TValue>(column))]);

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _isDisposed = true;
            _position = -1;
            _input.Dispose();
        }

        base.Dispose(disposing);
    }

    private ValueGetter<T> Getter<T>(ColumnBuffer<T>[] buffers) => (ref T value) =>
    {
        if (_position < 0)
            throw CursorErrors.NotOnARow();
        buffers[_block].Load(_row, ref value);
    };

    private void Start()
    {
        _block = 0;
        foreach (ReadAheadBlock block in _ring)
            Refill(block);
    }

    private void Advance()
    {
        _row++;
        if (_row >= _ring[_block].Count)
            Turn();
        else if (_position == HabitRows)
            BeginLaterBlocks();
    }

    /// <summary>Puts the block that has been read at the back of the ring, with new rows, and moves on to the next.</summary>
    private void Turn()
    {
        Refill(_ring[_block]);
        _block = (_block + 1) % _ring.Length;
        _row = 0;
        BeginLaterBlocks();
        _ring[_block].Finish();
    }

    private void BeginLaterBlocks()
    {
        if (_ring.Length == 1)
            return;
        Calculation[] habitual = [.. _calculations.Where((_, at) => _lastRead[at] == _position && _timesRunning[at] >= HabitRows)];
        for (int step = 1; step < _ring.Length && habitual.Length > 0; step++)
            _ring[(_block + step) % _ring.Length].Begin(habitual);
    }

    private void Refill(ReadAheadBlock block)
    {
        block.Clear();
        while (!block.IsFull && !_inputEnded)
        {
            _inputEnded = !_input.MoveNext();
            if (_inputEnded)
                break;
            block.Add();
            RowsRead++;
        }
    }
}
