using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Measures drawn rows against real ones.</summary>
internal static class DrawJudge
{
    /// <summary>The classifier needs a few rows in each of its folds. It takes no more than the second number, which bounds its time.</summary>
    private const int FewestHeldOutRows = 10;
    private const int MostHeldOutRows = 6000;
    private const int Folds = 3;

    /// <summary>Each of so many rows is compared with every value that is kept of the training rows.</summary>
    private const int MeasuredRows = 400;
    private const int MostValues = 1_000_000;

    /// <summary>The usual size of a boosted classifier, since the figure is meant to be one that anyone's would give.</summary>
    private static readonly BoosterSettings Detector = new() { Loss = BoosterLoss.Logistic, LeastLeafWeight = 2, ChargePerCategory = 0.3f };

    public static DrawMetrics Judge(TreeFlowModel model, IEnumerable<double[]> training, IEnumerable<double[]> heldOut, int seed)
    {
        var context = new TrainingContext(seed, new TreeFlowOptions());
        var rng = new Rng(seed);
        int mostRows = Math.Max(MostValues / model.Columns.Count, MeasuredRows);
        double[][] learned = Take(model, training, mostRows, rng.Fork(0));
        double[][] real = Take(model, heldOut, Math.Min(mostRows, MostHeldOutRows), rng.Fork(1));
        Check.That(learned.Length > 0, learned.Length, "trainingRows", "at least one row");
        Check.That(real.Length >= FewestHeldOutRows, real.Length, "heldOutRows", $"at least {FewestHeldOutRows} rows");

        var slots = new double[real.Length * model.SlotCount];
        model.Sample(seed, 0, slots);
        double[][] drawn = Take(model, slots.Chunk(model.SlotCount), real.Length, rng.Fork(2));

        var nearest = new NearestRow(model.Columns, learned);
        double[] Distances(double[][] rows) => context.Map(Math.Min(rows.Length, MeasuredRows), row => nearest.Distance(rows[row]));
        return new(Detect(model.Columns, [.. real, .. drawn], context), Ratio(Distances(drawn), Distances(real)));
    }

    /// <summary>A sample of some rows in random order, with one value for each column.</summary>
    private static double[][] Take(TreeFlowModel model, IEnumerable<double[]> rows, int most, Rng rng)
    {
        ColumnCoder[] coders = model.Encoding.Coders;
        double[] Values(double[] slots) => [.. coders.Select((coder, j) => model.Density.Rules.Columns[j].FromSlot(coder, coder.ValueIn(slots)))];
        List<double[]> kept = [];
        long seen = 0;
        foreach (double[] slots in rows)
        {
            seen++;
            long place = (long)(rng.NextDouble() * seen);
            if (kept.Count < most)
                kept.Add(Values(slots));
            else if (place < most)
                kept[(int)place] = Values(slots);
        }

        rng.Shuffle(CollectionsMarshal.AsSpan(kept));
        return [.. kept];
    }

    /// <summary>The cross-validated area under the ROC curve, for rows whose second half is drawn.</summary>
    private static double Detect(IReadOnlyList<ColumnDescription> columns, double[][] rows, TrainingContext context)
    {
        int half = rows.Length / 2;
        BinnedFeature[] features = context.Map(columns.Count, j =>
        {
            double[] values = Array.ConvertAll(rows, row => row[j]);
            bool isCategory = columns[j].Kind == ColumnKind.Categorical;
            FeatureBins bins = isCategory ? FeatureBins.OfCategories(values) : FeatureBins.OfNumbers(values, FeatureBins.MostBins);
            return bins.Apply(values);
        });

        return context.Map(Folds, fold =>
        {
            ILookup<bool, int> byTest = Enumerable.Range(0, rows.Length).ToLookup(row => row % half % Folds == fold);
            int[] learning = [.. byTest[false]];
            using var boosted = new BoostedRows(features, learning, Array.ConvertAll(learning, row => row < half ? 0f : 1f), null, new float[learning.Length]);
            using var booster = new HistogramBooster(boosted, Detector, new(0), context.Serial());
            BinEnsemble trees = booster.Fit();

            // The area is Mann and Whitney's share of pairs in the right order.
            double[] ranks = byTest[true].Select(row => (double)trees.Predict([.. features.Select(feature => feature.Cells[row])])).Ranks();
            int count = ranks.Length / 2;
            return (ranks[count..].Average() - ((count + 1) / 2.0)) / count;
        }).Average();
    }

    /// <summary>In a table of a few categories most rows are exactly like some other, and then only the mean says anything.</summary>
    private static double Ratio(double[] drawn, double[] real)
    {
        if (real.Median() > 0)
            return drawn.Median() / real.Median();

        // One more far row on each side keeps the ratio finite.
        double farthest = Math.Max(real.Max(), double.Epsilon);
        return (drawn.Sum() + farthest) / (real.Sum() + farthest);
    }
}
