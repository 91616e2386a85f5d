namespace MLNet.TreeFlow;

/// <summary>Which slots a linear fit reads, and how hard it is shrunk.</summary>
/// <param name="IsWide">Whether it reads every slot that it can afford, and not only the best.</param>
/// <param name="Penalty">The ridge penalty, as a multiple of the columns' total variance.</param>
internal readonly record struct LinearSetting(bool IsWide, double Penalty);

/// <summary>
/// Ridge regressions of the classes' indicators on the slots' normal scores. Unlike votes, they weigh correlated slots against each
/// other, and use a slot that says nothing alone but cancels another's noise.
/// </summary>
internal sealed class LinearDiscriminant
{
    /// <summary>The most non-zeros, times the classes, that a fit reads. Slots come first, from the best down, and then rows.</summary>
    private const long MostWork = 1 << 23;
    private const int MostSlots = 20_000;
    private const int MostRows = 40_000;

    /// <summary>The narrow fit reads the slots that may vote, up to this many.</summary>
    private const int MostNarrowSlots = 200;

    /// <summary>From the strongest down, so that each fit starts from the one before.</summary>
    private static readonly double[] Penalties = [3, 0.5, 0.05];

    private readonly ClassLabels _labels;
    private readonly float[] _weights;
    private readonly LinearTerms[] _terms;
    private readonly int _narrowCount;

    public LinearDiscriminant(Table features, ClassLabels labels, SlotRanking ranking, TrainingContext context)
    {
        double rowShare = Math.Min(1, (double)MostRows / features.RowCount);
        Slots = AffordableSlots(features, ranking, rowShare * (labels.ClassCount - 1));
        _narrowCount = Math.Min(Slots.Length, Math.Min(ranking.VoterCount, MostNarrowSlots));
        Table table = features.Pick(Slots);
        if (rowShare < 1)
        {
            int[] rows = [.. context.Draws(SeedStream.DiscriminantRows).Permutation(features.RowCount).Take(MostRows).Order()];
            table = table.Take(rows, null);
            labels = labels.Take(rows);
        }

        _labels = labels;
        _weights = labels.Weights ?? [.. Enumerable.Repeat(1f, table.RowCount)];
        _terms = new LinearTerms[Slots.Length];
        Screener.ForEachColumn(table, labels, "Ranking each slot", context, (i, column) => _terms[i] = LinearTerms.Of(column, table.Values[i], _weights));
    }

    public static LinearSetting[] Settings { get; } =
        [.. ((bool[])[false, true]).SelectMany(isWide => Penalties.Select(penalty => new LinearSetting(isWide, penalty)))];

    /// <summary>The slots that the wide fit reads. The narrow one reads the first few.</summary>
    public int[] Slots { get; }

    /// <summary>For each of some settings, the votes of the first so many <see cref="Slots"/>.</summary>
    public LinearVote[][] Fit(LinearSetting[] settings, TrainingContext context)
    {
        var votes = new LinearVote[settings.Length][];
        IGrouping<bool, int>[] widths = [.. Enumerable.Range(0, settings.Length).GroupBy(at => settings[at].IsWide)];
        context.For(widths.Length, width =>
        {
            LinearTerms[] terms = widths[width].Key ? _terms : _terms[.._narrowCount];
            var ridge = new SparseRidge([.. terms.SelectMany(slot => slot.Columns)], _weights);
            float[][]? coefficients = null;
            foreach (int at in widths[width])
            {
                coefficients = Solve(ridge, (float)(settings[at].Penalty * ridge.TotalVariance), coefficients, context);
                votes[at] = ToVotes(terms, coefficients, ridge.Means);
            }
        });
        return votes;
    }

    /// <summary>The best slots whose entries, at so much work each, come to no more than <see cref="MostWork"/>.</summary>
    private static int[] AffordableSlots(Table features, SlotRanking ranking, double workOfEntry)
    {
        List<int> slots = [];
        double work = 0;
        foreach (int slot in ranking.Slots.Take(MostSlots))
        {
            int entries = features.Slots[slot].Type == SlotType.Category ? features.RowCount : features.Values[slot].NonZeroCount;
            work += workOfEntry * entries;
            if (work > MostWork)
                break;
            slots.Add(slot);
        }

        return [.. slots];
    }

    private static LinearVote[] ToVotes(LinearTerms[] terms, float[][] coefficients, float[] means)
    {
        var votes = new LinearVote[terms.Length];
        int column = 0;
        for (int slot = 0; slot < terms.Length; slot++)
        {
            votes[slot] = terms[slot].ToVote(coefficients, means, column);
            column += terms[slot].Columns.Length;
        }

        return votes;
    }

    /// <summary>The indicators sum to 1, so the last class's coefficients are minus the sum of the others'.</summary>
    private float[][] Solve(SparseRidge ridge, float penalty, float[][]? start, TrainingContext context)
    {
        float[][] others = [.. Enumerable.Range(0, _labels.ClassCount - 1)
            .Select(group => ridge.Solve(Array.ConvertAll(_labels.Classes, own => own == group ? 1f : 0), penalty, start?[group], context))];
        return [.. others, [.. others[0].Select((_, column) => -others.Sum(coefficients => coefficients[column]))]];
    }
}
