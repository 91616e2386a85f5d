namespace MLNet.TreeFlow;

/// <summary>The training rows, held slot by slot.</summary>
/// <param name="Slots">What each slot is.</param>
/// <param name="Values">Each slot's values.</param>
/// <param name="RowCount">The number of rows.</param>
/// <param name="Weights">Each row's positive weight, or null when all are equal.</param>
internal sealed record Table(Slot[] Slots, SlotValues[] Values, int RowCount, double[]? Weights = null)
{
    /// <summary>The runs of slots that the input declares to be the indicators of one category each.</summary>
    public (int First, int Count)[] OneHotBlocks { get; init; } = [];

    /// <summary>A table of real slots named x0, x1 and so on.</summary>
    public static Table FromRows(IReadOnlyList<double[]> rows, double[]? weights = null)
    {
        Slot[] slots = [.. Enumerable.Range(0, rows[0].Length).Select(j => new Slot($"x{j}", $"x{j}"))];
        var builder = new TableBuilder(slots.Length, long.MaxValue, 0);
        for (int i = 0; i < rows.Count; i++)
            builder.AddRow(rows[i], weights?[i] ?? 1);
        return builder.Build(slots);
    }

    /// <summary>A dense copy of one slot.</summary>
    public double[] Read(int slot)
    {
        var values = new double[RowCount];
        Values[slot].CopyTo(values);
        return values;
    }

    /// <summary>The same rows with only a run of the slots, such as the features without the label.</summary>
    public Table Slice(int first, int count) => new(Slots[first..(first + count)], Values[first..(first + count)], RowCount, Weights)
    {
        OneHotBlocks = [.. OneHotBlocks.Where(b => b.First >= first && b.First + b.Count <= first + count).Select(b => (b.First - first, b.Count))],
    };
}
