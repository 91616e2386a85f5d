namespace MLNet.TreeFlow;

/// <summary>
/// Turns a row as the user has it into the row that a task learns from: each time gives way to one number and adds its
/// weekday and the like at the end, and rare categories are pooled. Results go back to the user's slots by <see cref="SourceOf"/>.
/// </summary>
internal sealed class RowExpansion
{
    private readonly DerivedSlot[] _derived;
    private readonly DerivedSlot[] _added;
    private readonly Dictionary<int, DerivedSlot> _replaced = [];
    private readonly Dictionary<int, CategoryPool> _pools;

    private RowExpansion(int inputCount, DerivedSlot[] derived, Dictionary<int, CategoryPool> pools)
    {
        InputCount = inputCount;
        _derived = derived;
        _pools = pools;
        _added = [.. derived.Where(slot => !Replaces(slot))];
        foreach (DerivedSlot slot in derived.Where(Replaces))
            _replaced[slot.Slot] = slot;
    }

    /// <summary>The slots of the user's row.</summary>
    public int InputCount { get; }

    /// <summary>The slots of the expanded row.</summary>
    public int Count => InputCount + _added.Length;

    public bool ChangesRows => _derived.Length > 0 || _pools.Count > 0;

    public static RowExpansion None(int inputCount) => new(inputCount, [], []);

    public static RowExpansion Of(int inputCount, IEnumerable<DerivedSlot> derived) => new(inputCount, [.. derived], []);

    /// <summary>The expansion of the features of a regression, a classifier or a selector.</summary>
    public static RowExpansion ForPredicting(Table features)
    {
        Dictionary<int, CategoryPool> pools = features.Slots.Index()
            .Where(slot => slot.Item.Pool is not null)
            .ToDictionary(slot => slot.Index, slot => slot.Item.Pool!);
        return new(features.Slots.Length, [.. CalendarParts.ForPredicting(CalendarParts.Times(features))], pools);
    }

    /// <summary>How an expanded slot is computed, or null if it is the user's own.</summary>
    public DerivedSlot? DerivedAt(int slot) => slot >= InputCount ? _added[slot - InputCount] : _replaced.GetValueOrDefault(slot);

    /// <summary>The user's slot that an expanded one is reported under.</summary>
    public int SourceOf(int slot) => slot < InputCount ? slot : _added[slot - InputCount].Slot;

    /// <summary>One slot of the expanded row.</summary>
    public double ValueAt(ReadOnlySpan<double> row, int slot)
    {
        if (!ChangesRows)
            return row[slot];
        if (DerivedAt(slot) is { } derived)
            return derived.ValueIn(row);
        return _pools.TryGetValue(slot, out CategoryPool? pool) ? pool.Recode(row[slot]) : row[slot];
    }

    /// <summary>Expands rows that are laid end to end.</summary>
    public void Expand(ReadOnlySpan<double> rows, Span<double> expanded)
    {
        for (int i = 0; i < expanded.Length / Count; i++)
        {
            ReadOnlySpan<double> row = rows.Slice(i * InputCount, InputCount);
            Span<double> wide = expanded.Slice(i * Count, Count);
            row.CopyTo(wide);
            foreach (var (slot, derived) in _replaced)
                wide[slot] = derived.ValueIn(row);
            foreach (var (slot, pool) in _pools)
                wide[slot] = pool.Recode(row[slot]);
            for (int k = 0; k < _added.Length; k++)
                wide[InputCount + k] = _added[k].ValueIn(row);
        }
    }

    /// <summary>Expands a table, whose categories are pooled already.</summary>
    public Table Apply(Table table)
    {
        if (_derived.Length == 0)
            return table;
        return table with
        {
            Slots = [.. Enumerable.Range(0, Count).Select(slot => DerivedAt(slot)?.Describe(table) ?? table.Slots[slot])],
            Values = [.. Enumerable.Range(0, Count).Select(slot => DerivedAt(slot) is { } derived ? SlotValues.Of(derived.Read(table)) : table.Values[slot])],
        };
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(InputCount);
        writer.WriteList(_derived, slot => slot.Write(writer));
        writer.WriteList(_pools, pool =>
        {
            writer.Write(pool.Key);
            pool.Value.Write(writer);
        });
    }

    /// <summary>Format version 1 has only the number of slots.</summary>
    public static RowExpansion Read(ModelReader reader)
    {
        const int MostSlots = 1 << 30;
        int count = reader.ReadInt32(0, MostSlots);
        if (reader.Version == 1)
            return None(count);
        DerivedSlot[] derived = reader.ReadList(() => DerivedSlot.Read(reader, count));
        var pools = new Dictionary<int, CategoryPool>();
        foreach (var (slot, pool) in reader.ReadList(() => (reader.ReadInt32(0, count - 1), CategoryPool.Read(reader))))
            pools[slot] = pool;
        return new(count, derived, pools);
    }

    private static bool Replaces(DerivedSlot slot) => slot.Part is TimePart.Place or TimePart.Remoteness;
}
