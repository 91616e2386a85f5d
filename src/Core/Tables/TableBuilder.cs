using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>
/// Collects rows in one pass. Each row gets a random ticket; when the rows outgrow the memory budget, the highest
/// ticket allowed is lowered and the rows above it are dropped, so what remains is always a uniform sample.
/// </summary>
internal sealed class TableBuilder(int slotCount, long memoryBudgetInBytes, int seed, TrainingContext? context = null)
{
    /// <summary>What the budget is charged for a value that is not zero, and for the weight and the ticket of a row.</summary>
    private const int BytesPerValue = 8;
    private const int BytesPerRow = 12;

    /// <summary>Thinning copies every slot. Keeping more would do so more often, and keeping less would leave the budget unused.</summary>
    private const float ShareKeptWhenFull = 0.8f;

    /// <summary>A block grows to about this many values, but has room for at least so many rows. Rows with more slots than the last skip it.</summary>
    private const int ValuesPerBlock = 1 << 18;
    private const int ShortestRun = 32;
    private const int MostSlotsInBlock = 1 << 17;

    /// <summary>Fewer rows are added value by value. Dense rows scattered among sparse ones would otherwise leave a chunk for every value.</summary>
    private const int FewestRowsOfRun = ShortestRun / 4;

    /// <summary>A thread takes this many slots of a block at a time.</summary>
    private const int SlotsPerTask = 32;

    /// <summary>So many slots share one array, if more than this share of the first row are floats other than zero.</summary>
    private const int FewestSlotsToShare = 64;
    private const double LeastFloatShare = 0.9;

    private readonly SlotValues[] _values = [.. Enumerable.Range(0, slotCount).Select(_ => new SlotValues())];
    private readonly Rng _rng = new Rng(seed).Fork(SeedStream.RowsWithinBudget);
    private List<double> _weights = [];
    private List<float> _tickets = [];
    private float _highestTicket = 1;
    private long _bytes;

    // Dense rows wait here, so that they reach each slot as one run and on several threads.
    private double[] _block = [];
    private int _blockRows;

    /// <summary>The values of each row that a fit will hold even where they are zero, and that are charged to the budget as such.</summary>
    public int DenseValues { get; init; }

    /// <summary>The rows offered with a positive weight. More than the table's rows when it is a sample.</summary>
    public long RowsSeen { get; private set; }

    /// <summary>Adds a dense row. The weight must be finite and not negative; a row of weight 0 is left out.</summary>
    public void AddRow(ReadOnlySpan<double> values, double weight = 1) => AddRow([], values, weight);

    /// <summary>Adds a row from the slots that it sets; with no slots given, the values fill the slots in order.</summary>
    public void AddRow(ReadOnlySpan<int> slots, ReadOnlySpan<double> values, double weight = 1)
    {
        if (weight == 0)
            return;
        RowsSeen++;
        float ticket = (float)_rng.NextDouble();
        if (ticket > _highestTicket)
            return;

        int stored = values.Length - MemoryMarshal.Cast<double, long>(values).Count(0);
        if (2 * values.Length >= slotCount && slotCount <= MostSlotsInBlock)
            AddToBlock(slots, values);
        else
            AddToSlots(slots, values);
        _tickets.Add(ticket);
        _weights.Add(weight);
        _bytes += BytesPerRow + ((long)Math.Max(stored, DenseValues) * BytesPerValue);
        while (_bytes > memoryBudgetInBytes)
            Thin();
    }

    public Table Build(Slot[] slots)
    {
        Flush();
        return new(slots, _values, _tickets.Count, _weights.TrueForAll(w => w == _weights[0]) ? null : [.. _weights]);
    }

    private void AddToSlots(ReadOnlySpan<int> slots, ReadOnlySpan<double> values)
    {
        Flush();
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] != 0)
                _values[slots.IsEmpty ? i : slots[i]].Add(_tickets.Count, values[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToBlock(ReadOnlySpan<int> slots, ReadOnlySpan<double> values)
    {
        if ((_blockRows + 1) * slotCount > _block.Length)
        {
            Flush();
            int rows = Math.Clamp(4 * _tickets.Count, ShortestRun, Math.Max(ShortestRun, ValuesPerBlock / slotCount));
            if (rows * slotCount >= 2 * _block.Length)
                _block = GC.AllocateUninitializedArray<double>(rows * slotCount);
        }

        Span<double> row = _block.AsSpan(_blockRows++ * slotCount, slotCount);
        if (values.Length < slotCount)
            row.Clear();
        if (slots.IsEmpty)
            values.CopyTo(row);
        for (int i = 0; i < slots.Length; i++)
            row[slots[i]] = values[i];
    }

    private void Flush()
    {
        if (_blockRows > 0)
            FlushBlock(_blockRows, _tickets.Count - _blockRows);
        _blockRows = 0;
    }

    private void FlushBlock(int count, int firstRow)
    {
        // One large array for a wide block of floats spares the collector from moving an array for every slot.
        bool isFullOfFloats = slotCount >= FewestSlotsToShare && count >= FewestRowsOfRun
            && _block.Take(slotCount).Count(value => value != 0 && (float)value == value) > LeastFloatShare * slotCount;
        float[]? store = isFullOfFloats ? GC.AllocateUninitializedArray<float>(count * slotCount) : null;
        void Spread(int task)
        {
            for (int slot = task * SlotsPerTask; slot < Math.Min(slotCount, (task + 1) * SlotsPerTask); slot++)
            {
                if (count >= FewestRowsOfRun)
                    _values[slot].AddRun(firstRow, count, _block.AsSpan(slot), slotCount, store?.AsMemory(slot * count, count) ?? default);
                for (int i = 0; i < count && count < FewestRowsOfRun; i++)
                {
                    if (_block[(i * slotCount) + slot] is not 0 and var value)
                        _values[slot].Add(firstRow + i, value);
                }
            }
        }

        int tasks = (slotCount + SlotsPerTask - 1) / SlotsPerTask;
        if (context is not null && count >= FewestRowsOfRun)
        {
            context.For(tasks, Spread);
            return;
        }

        for (int task = 0; task < tasks; task++)
            Spread(task);
    }

    private void Thin()
    {
        Flush();
        _highestTicket *= ShareKeptWhenFull;
        var newRow = new int[_tickets.Count];
        int kept = 0;
        for (int i = 0; i < newRow.Length; i++)
            newRow[i] = _tickets[i] <= _highestTicket ? kept++ : -1;
        _weights = [.. _weights.Where((_, i) => newRow[i] >= 0)];
        _tickets = [.. _tickets.Where((_, i) => newRow[i] >= 0)];
        long stored = 0;
        for (int slot = 0; slot < _values.Length; slot++)
        {
            _values[slot] = _values[slot].Renumber(newRow);
            stored += _values[slot].NonZeroCount;
        }

        _bytes = ((long)kept * BytesPerRow) + (Math.Max(stored, (long)kept * DenseValues) * BytesPerValue);
    }
}
