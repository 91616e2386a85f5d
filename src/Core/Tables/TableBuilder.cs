namespace MLNet.TreeFlow;

/// <summary>
/// Collects rows in one pass. Each row gets a random ticket; when the rows outgrow the memory budget, the highest
/// ticket allowed is lowered and the rows above it are dropped, so what remains is always a uniform sample.
/// </summary>
internal sealed class TableBuilder(int slotCount, long memoryBudgetInBytes, int seed)
{
    private const int BytesPerValue = 8;
    private const int BytesPerRow = 12;
    private const float ShareKeptWhenFull = 0.8f;

    private readonly SlotValues[] _values = [.. Enumerable.Range(0, slotCount).Select(_ => new SlotValues())];
    private readonly Rng _rng = new Rng(seed).Fork(-1);
    private List<double> _weights = [];
    private List<float> _tickets = [];
    private float _highestTicket = 1;
    private long _bytes;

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

        int row = _tickets.Count, stored = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (values[i] == 0)
                continue;
            _values[slots.IsEmpty ? i : slots[i]].Add(row, values[i]);
            stored++;
        }

        _tickets.Add(ticket);
        _weights.Add(weight);
        _bytes += BytesPerRow + ((long)stored * BytesPerValue);
        while (_bytes > memoryBudgetInBytes)
            Thin();
    }

    public Table Build(Slot[] slots) =>
        new(slots, _values, _tickets.Count, _weights.TrueForAll(w => w == _weights[0]) ? null : [.. _weights]);

    private void Thin()
    {
        _highestTicket *= ShareKeptWhenFull;
        var newRow = new int[_tickets.Count];
        int kept = 0;
        for (int i = 0; i < newRow.Length; i++)
            newRow[i] = _tickets[i] <= _highestTicket ? kept++ : -1;
        _weights = [.. _weights.Where((_, i) => newRow[i] >= 0)];
        _tickets = [.. _tickets.Where((_, i) => newRow[i] >= 0)];
        _bytes = (long)kept * BytesPerRow;

        var rows = new int[newRow.Length];
        var values = new double[newRow.Length];
        for (int slot = 0; slot < _values.Length; slot++)
        {
            SlotValues old = _values[slot], thinned = _values[slot] = new();
            old.CopyNonZerosTo(rows, values);
            for (int i = 0; i < old.NonZeroCount; i++)
            {
                if (newRow[rows[i]] >= 0)
                    thinned.Add(newRow[rows[i]], values[i]);
            }

            _bytes += (long)thinned.NonZeroCount * BytesPerValue;
        }
    }
}
