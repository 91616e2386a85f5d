using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>
/// Learns the law of many units' true values by the recursion of Li (2013), section 3.2.4: share the units out over the bins, and cut the bins
/// again at the quantiles of the result. The law is the mean over the rounds.
/// </summary>
internal static class ShrinkageFitter
{
    /// <summary>
    /// Up to so many units, each draws its bin, and the rounds' differences stand for the doubt about the law.
    /// More are shared out by their chances.
    /// </summary>
    private const int MostDrawnUnits = 2000;

    /// <summary>Drawn rounds visit about so many units in all, within limits. Shared ones settle, and need fewer.</summary>
    private const int Visits = 200_000;
    private const int FewestRounds = 150;
    private const int MostRounds = 3000;

    /// <summary>This share of the rounds is dropped, while the bins leave their start.</summary>
    private const double WarmingShare = 0.2;

    /// <summary>The bins number about this multiple of the units' cube root, as a histogram's do.</summary>
    private const double BinsPerRoot = 1.5;
    private const int FewestBins = 4;
    private const int MostBins = 48;

    /// <summary>Enough halvings of an outer bin to reach one unit's share in any table.</summary>
    private const int MostHalvings = 30;

    /// <summary>Readings are merged if their errors differ by less than this in the logarithm, and their centres by less than this share of an error.</summary>
    private const double Likeness = 0.25;

    /// <summary>With fewer units than this, the law is too unsure for their intervals to be trusted.</summary>
    private const int FewestUnits = 20;

    /// <summary>The share of one unit that is spread over all values, so that none is impossible.</summary>
    private const double StrayUnits = 0.1;

    /// <summary>A unit is wild if it is surely so many typical distances from the middle one, and no more than this share of units are.</summary>
    private const double WildDistance = 100;
    private const double MostWildShare = 0.01;

    public static ShrinkageModel Fit(Table table, ReadingColumns columns, TrainingContext context)
    {
        double[] first = table.Read(0);
        double[] second = table.Read(1);
        Reading[] readings = [.. first.Select((value, row) => columns.Read([value, second[row]], row)).OfType<Reading>()];
        CheckReadings(readings, columns, context);
        readings = WithoutWild(readings, columns, context);
        var choice = GridChoice.Of(readings, columns.AreRates);
        bool draws = readings.Length <= MostDrawnUnits;
        (Reading Reading, int Count)[] kinds = draws ? [.. readings.Select(reading => (reading, 1))] : Merge(readings, choice.Grid);
        double stray = StrayUnits / readings.Length;
        double[] masses = Recur(choice, kinds, stray, draws ? new Rng(context.Seed) : null, context);
        return new(choice.Grid, masses, stray);
    }

    private static void CheckReadings(Reading[] readings, ReadingColumns columns, TrainingContext context)
    {
        if (readings.Length < TableLimits.FewestRows)
        {
            string have = readings.Length == 1 ? "has" : "have";
            string needed = columns.AreRates ? "trials" : "a finite error";
            throw new ArgumentException(Invariant($"Only {readings.Length} of the rows {have} {needed} in '{columns.Second}', ")
                + Invariant($"and at least {TableLimits.FewestRows} are needed to learn how units differ. Supply more rows."));
        }

        if (readings.Length < FewestUnits)
            context.Warn(Invariant($"{readings.Length} units say little of how units differ, so the intervals may be too narrow. Use at least {FewestUnits}."));
        if (columns.AreRates && readings.All(reading => reading.Successes <= 1) && readings.Any(reading => !double.IsInteger(reading.Successes)))
        {
            context.Warn($"'{columns.First}' holds fractions of at most 1, which look like rates, but is read as counts of successes. "
                + $"If they are rates, multiply them by '{columns.Second}' first.");
        }
    }

    /// <summary>A wild unit would stretch the grid until it no longer resolved the others. It is still scored, by the law's far tail.</summary>
    private static Reading[] WithoutWild(Reading[] readings, ReadingColumns columns, TrainingContext context)
    {
        double middle = readings.Select(reading => reading.Center).Median();
        double typical = readings.Select(reading => Math.Max(Math.Abs(reading.Center - middle), reading.Spread)).Median();
        Reading[] tame = Array.FindAll(readings, reading => Math.Abs(reading.Center - middle) <= (WildDistance * typical) + (Reading.Reach * reading.Spread));
        int wild = readings.Length - tame.Length;
        if (wild == 0 || wild > Math.Max(1, MostWildShare * readings.Length) || tame.Length < TableLimits.FewestRows)
            return readings;
        context.Warn(Invariant($"'{columns.First}' lies very far from the rest in {wild:N0} of {readings.Length:N0} units. ")
            + "The law is learned without those, and they keep their own values. Check them for errors.");
        return tame;
    }

    /// <summary>
    /// The paper's bins are equally likely. Here each outer one is halved again and again, down to one unit's share, or it would
    /// spread many units over a range that few reach, and the extremes of a ranking would be shrunk too little.
    /// </summary>
    private static MovingBins Start(GridChoice choice, int units)
    {
        int count = (int)Math.Clamp(BinsPerRoot * Math.Cbrt(units), FewestBins, MostBins);
        double[] tail = [.. Enumerable.Range(1, MostHalvings).Select(halvings => double.ScaleB(1.0 / count, -halvings)).TakeWhile(level => level * units >= 1)];
        double[] levels = [.. MovingBins.EvenLevels(count).Concat(tail).Concat(tail.Select(level => 1 - level)).Order()];
        double[] ends = choice.Grid.Edges;
        double EdgeAt(double level) => Math.Clamp(choice.Mean + (choice.Spread * ParametricFamily.Normal.Quantile(level)), ends[0], ends[^1]);
        double[] edges = Array.ConvertAll(levels, EdgeAt);
        return new([ends[0], .. edges[1..^1], ends[^1]], levels);
    }

    private static double[] Recur(GridChoice choice, (Reading Reading, int Count)[] kinds, double stray, Rng? rng, TrainingContext context)
    {
        ValueGrid grid = choice.Grid;
        (double[], double)[] likelihoods = [.. kinds.Select(kind => (grid.MeanLikelihoods(kind.Reading), (double)kind.Count))];
        int units = kinds.Sum(kind => kind.Count);
        int rounds = Math.Clamp(Visits / units, FewestRounds, MostRounds);
        int warming = (int)(WarmingShare * rounds);
        Action done = context.StartStage("Learning the law of the true values", rounds);
        MovingBins bins = Start(choice, units);
        var sums = new double[grid.Count];
        for (int round = 0; round < rounds; round++)
        {
            context.ThrowIfCancelled();
            double[] masses = bins.MassesIn(grid.Edges);
            if (round >= warming)
                TensorPrimitives.Add(sums, masses, sums);

            double[] prior = ShrinkageModel.WithStray(masses, stray);
            double[] counts = rng is null ? MixtureShares.ExpectedCounts(likelihoods, prior) : Draw(likelihoods, prior, rng);
            bins = bins.Recut(bins.Gather(grid.Edges, counts), choice.Spread / Math.Cbrt(units), grid.Edges[0], grid.Edges[^1]);
            done();
        }

        TensorPrimitives.Divide(sums, sums.Sum(), sums);
        return sums;
    }

    private static double[] Draw((double[] Likelihoods, double Weight)[] kinds, double[] prior, Rng rng)
    {
        var counts = new double[prior.Length];
        var chances = new double[prior.Length];
        foreach (var (likelihoods, _) in kinds)
        {
            TensorPrimitives.Multiply(likelihoods, prior, chances);
            counts[rng.Choose(chances)]++;
        }

        return counts;
    }

    /// <summary>Replaces readings that are nearly alike by their mean, so that a round costs the same for any number of units.</summary>
    private static (Reading Reading, int Count)[] Merge(Reading[] readings, ValueGrid grid)
    {
        var sums = new OrderedDictionary<(int Size, long Place), (double First, double Second, int Count)>();
        foreach (Reading reading in readings)
        {
            var key = KindOf(reading, grid);
            var (first, second) = grid.AreRates ? (reading.Successes, reading.Successes + reading.Failures) : (reading.Center, reading.Spread);
            var sum = sums.GetValueOrDefault(key);
            sums[key] = (sum.First + first, sum.Second + second, sum.Count + 1);
        }

        Reading ReadingOf(double first, double second) => grid.AreRates ? Reading.OfRate(first, second) : new(first, second);
        return [.. sums.Values.Select(sum => (ReadingOf(sum.First / sum.Count, sum.Second / sum.Count), sum.Count))];
    }

    /// <summary>What readings that are alike have in common. Those too sure for the grid are alike if they lie in one cell.</summary>
    private static (int Size, long Place) KindOf(Reading reading, ValueGrid grid)
    {
        if (!grid.Resolves(reading))
            return (int.MaxValue, grid.CellAt(reading.Center));
        int size = (int)Math.Round(Math.Log(reading.Spread) / Likeness);
        double width = Likeness * Math.Exp(size * Likeness);
        return (size, (long)Math.Floor((reading.Center - grid.Edges[0]) / width));
    }
}
