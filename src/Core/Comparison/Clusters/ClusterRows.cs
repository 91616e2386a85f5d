using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The complete rows of two samples in the numbers that both have, standardised together and in random order.</summary>
/// <param name="Names">The columns.</param>
/// <param name="Samples">The reference's rows, and the current ones.</param>
/// <param name="Centers">What became 0 in each column.</param>
/// <param name="Spreads">What became 1.</param>
/// <param name="LeastVariances">The variance that rounding gives each standardised column.</param>
internal sealed record ClusterRows(string[] Names, double[][][] Samples, double[] Centers, double[] Spreads, double[] LeastVariances)
{
    /// <summary>A covariance in more columns than this needs more rows than a small segment has, and its centre no longer reads as a sentence.</summary>
    public const int MostColumns = 12;

    /// <summary>Each round of each fit visits every row, so a sample is cut down to this many.</summary>
    public const int MostRows = 10_000;

    /// <summary>A sample with fewer complete rows than this says too little about any cluster's share.</summary>
    private const int FewestRows = 20;

    /// <summary>This share of the values at either end is pulled in, or a few wild ones would take the clusters for themselves.</summary>
    private const double PulledShare = 0.002;

    /// <summary>No cluster is narrower than a hundredth of a column's spread, so that none collapses onto a tie.</summary>
    private const double LeastVariance = 1e-4;

    public int Width => Names.Length;

    public int Count => Samples[0].Length + Samples[1].Length;

    /// <summary>So many rows of each sample at most.</summary>
    public ClusterRows Take(int count) => this with { Samples = Array.ConvertAll(Samples, rows => rows[..Math.Min(count, rows.Length)]) };

    public static ClusterRows Of(Table reference, Table current, IReadOnlyList<SlotPair> pairs, bool areNamed, TrainingContext context)
    {
        SlotPair[] numbers = Numbers(reference, current, pairs, areNamed, context);
        double[][][] samples =
        [
            Rows(reference, [.. numbers.Select(pair => pair.Reference)], "reference", context),
            Rows(current, [.. numbers.Select(pair => pair.Current)], "current", context),
        ];
        var centers = new double[numbers.Length];
        var spreads = new double[numbers.Length];
        var leastVariances = new double[numbers.Length];
        double[][] all = [.. samples[0], .. samples[1]];
        for (int j = 0; j < numbers.Length; j++)
            (centers[j], spreads[j], leastVariances[j]) = Standardize(all, j);
        return new([.. numbers.Select(pair => pair.Name)], samples, centers, spreads, leastVariances);
    }

    private static SlotPair[] Numbers(Table reference, Table current, IReadOnlyList<SlotPair> pairs, bool areNamed, TrainingContext context)
    {
        bool IsNumber(SlotPair pair) => reference.Slots[pair.Reference].Type is SlotType.Real or SlotType.Whole;
        if (areNamed && pairs.FirstOrDefault(pair => !IsNumber(pair)) is { } other)
        {
            throw new ArgumentException($"Column '{other.Name}' does not hold numbers, and clusters are found in numbers alone. "
                + "Leave it out; CompareDistributions compares categories and times.");
        }

        bool Varies(SlotPair pair) => reference.Read(pair.Reference).Concat(current.Read(pair.Current)).Where(double.IsFinite).Distinct().Skip(1).Any();
        SlotPair[] numbers = [.. pairs.Where(pair => IsNumber(pair) && !SampleComparer.IsRowNumber(pair, reference) && Varies(pair))];
        if (numbers.Length is 0 or > MostColumns)
        {
            throw new ArgumentException(Invariant($"The samples have {numbers.Length:N0} columns of numbers that vary, ")
                + Invariant($"and clusters are found in 1 to {MostColumns}. Name the columns that describe a segment."));
        }

        if (numbers.Length < pairs.Count)
        {
            string names = string.Join(", ", pairs.Except(numbers).Take(MostColumns).Select(pair => $"'{pair.Name}'"));
            context.Warn($"Clusters are found in numbers that vary, so these are left out: {names}.");
        }

        return numbers;
    }

    private static double[][] Rows(Table table, int[] slots, string name, TrainingContext context)
    {
        table = CopiedRows.Merge(table, context, rowsName: $"{name} rows");
        double[][] columns = Array.ConvertAll(slots, table.Read);
        bool IsComplete(int row) => Array.TrueForAll(columns, column => double.IsFinite(column[row]));
        int[] complete = [.. new Rng(context.Seed).Permutation(table.RowCount).Where(IsComplete)];
        if (complete.Length < FewestRows)
        {
            throw new ArgumentException(Invariant($"The {name} data has {complete.Length} rows with a number in every column, ")
                + Invariant($"and at least {FewestRows} are needed. Add rows, or leave out the columns with many gaps."));
        }

        if (complete.Length < table.RowCount)
        {
            context.Warn(Invariant($"{table.RowCount - complete.Length:N0} of the {table.RowCount:N0} {name} rows ")
                + "have a missing or infinite number, and are left out of the clusters.");
        }

        if (complete.Length > MostRows)
            context.Warn(Invariant($"The clusters are found in a random {MostRows:N0} of the {complete.Length:N0} {name} rows."));
        return [.. complete.Take(MostRows).Select(row => Array.ConvertAll(columns, column => column[row]))];
    }

    private static (double Center, double Spread, double LeastVariance) Standardize(double[][] rows, int j)
    {
        double[] sorted = [.. rows.Select(row => row[j]).Order()];
        int pulled = (int)Math.Ceiling(PulledShare * sorted.Length);
        var (least, most) = sorted[pulled] < sorted[^(pulled + 1)] ? (sorted[pulled], sorted[^(pulled + 1)]) : (sorted[0], sorted[^1]);
        var (center, spread) = sorted.Select(value => Math.Clamp(value, least, most)).MeanStandardDeviation();
        spread = spread > 0 ? spread : 1;
        foreach (double[] row in rows)
            row[j] = (Math.Clamp(row[j], least, most) - center) / spread;

        // A cluster as narrow as a column's step would be one of its values, and no segment.
        double step = StepFinder.SizeOf(sorted);
        return (center, spread, Math.Max(Math.Pow(step / spread / 2, 2), LeastVariance));
    }
}
