using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Measures drawn rows against real ones.</summary>
internal static class DrawJudge
{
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
            long place = (long)(rng.NextDouble() * ++seen);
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
            return (columns[j].Kind == ColumnKind.Categorical ? FeatureBins.OfCategories(values) : FeatureBins.OfNumbers(values, FeatureBins.MostBins)).Apply(values);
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
    private static double Ratio(double[] drawn, double[] real) =>
        real.Median() > 0 ? drawn.Median() / real.Median() : (drawn.Sum() + Math.Max(real.Max(), double.Epsilon)) / (real.Sum() + Math.Max(real.Max(), double.Epsilon));

    /// <summary>Gower's distance to the nearest of some rows: numbers as shares of their range, and 1 for a category that differs.</summary>
    private sealed class NearestRow
    {
        private readonly Func<double, float>[] _scales;
        private readonly float[][] _columns;

        public NearestRow(IReadOnlyList<ColumnDescription> columns, double[][] rows)
        {
            _scales = [.. columns.Select((column, j) => Scale(column, [.. rows.Select(row => row[j]).Where(double.IsFinite).DefaultIfEmpty()]))];
            _columns = [.. columns.Select((_, j) => Array.ConvertAll(rows, row => _scales[j](row[j])))];
        }

        public double Distance(double[] row)
        {
            using var sums = new Scratch<float>(_columns[0].Length);
            using var parts = new Scratch<float>(_columns[0].Length);
            sums.Span.Clear();
            for (int j = 0; j < row.Length; j++)
            {
                TensorPrimitives.Subtract(_columns[j], _scales[j](row[j]), parts.Span);
                TensorPrimitives.Abs<float>(parts.Span, parts.Span);
                TensorPrimitives.Min(parts.Span, 1f, parts.Span);
                TensorPrimitives.Add(sums.Span, parts.Span, sums.Span);
            }

            return TensorPrimitives.Min(sums.Span);
        }

        /// <summary>A category becomes its rank, and a missing value lies a whole unit from all others.</summary>
        private static Func<double, float> Scale(ColumnDescription column, double[] values)
        {
            const float Apart = -2;
            if (column.Kind == ColumnKind.Categorical)
            {
                var levels = new Levels([.. values.Distinct()]);
                return value => double.IsNaN(value) ? Apart : levels.IndexOf(value);
            }

            double least = values.Min();
            double range = Math.Max((values.Max() / 2) - (least / 2), double.Epsilon);
            return value => double.IsFinite(value) ? (float)Math.Clamp(((value / 2) - (least / 2)) / range, -1, 2) : Apart;
        }
    }
}
