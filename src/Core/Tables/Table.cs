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

    /// <summary>How many rows of the input each row stands for, on average: above 1 once copies have been merged.</summary>
    public double CopiesOfEachRow { get; init; } = 1;

    /// <summary>Each row's group, as a number from 0, if the user has said which rows belong together.</summary>
    public int[]? Groups { get; init; }

    /// <summary>The input in words, for a message: "column 'Features'", or "the 12 columns from 'Age'".</summary>
    public string SourceName => Slots[0].Source == Slots[^1].Source
        ? $"column '{Slots[0].Source}'"
        : FormattableString.Invariant($"the {Slots.DistinctBy(slot => slot.Source).Count():N0} columns from '{Slots[0].Source}'");

    /// <summary>A dense copy of one slot.</summary>
    public double[] Read(int slot)
    {
        var values = new double[RowCount];
        Values[slot].CopyTo(values);
        return values;
    }

    /// <summary>A copy of some rows, given in increasing order, with new weights.</summary>
    public Table Take(int[] rows, double[]? weights)
    {
        var places = new int[RowCount];
        Array.Fill(places, -1);
        for (int i = 0; i < rows.Length; i++)
            places[rows[i]] = i;
        var scratchRows = new int[RowCount];
        var scratchValues = new double[RowCount];
        return this with
        {
            Values = Array.ConvertAll(Values, slot => slot.Renumber(places, scratchRows, scratchValues)),
            RowCount = rows.Length,
            Groups = Groups is null ? null : Arrays.Gather(Groups, rows),
            Weights = weights is null || Array.TrueForAll(weights, weight => weight == weights[0]) ? null : weights,
        };
    }

    /// <summary>A plain sample of weighted rows, for a method that only counts.</summary>
    public Table WithoutWeights(TrainingContext context) =>
        Weights is null ? this : Take(RowWeights.Thin(Weights, RowCount, context.Draws(SeedStream.ThinnedWeights)), null);

    /// <summary>The table without its last slot, whose values become its <see cref="Groups"/>. A row that has none is a group by itself.</summary>
    public Table GroupedByLastSlot()
    {
        var firstRows = new Dictionary<double, int>();
        int[] groups = [.. Read(Slots.Length - 1).Select((value, row) => double.IsNaN(value) || firstRows.TryAdd(value, row) ? row : firstRows[value])];
        return Slice(0, Slots.Length - 1) with { Groups = groups };
    }

    /// <summary>The same rows with only a run of the slots, such as the features without the label.</summary>
    public Table Slice(int first, int count) => this with
    {
        Slots = Slots[first..(first + count)],
        Values = Values[first..(first + count)],
        OneHotBlocks = [.. OneHotBlocks.Where(b => b.First >= first && b.First + b.Count <= first + count).Select(b => (b.First - first, b.Count))],
    };

    /// <summary>A table of the given slots, in that order. It shares their values, and has no weights or groups.</summary>
    public Table Pick(int[] slots) => new(Arrays.Gather(Slots, slots), Arrays.Gather(Values, slots), RowCount);
}
