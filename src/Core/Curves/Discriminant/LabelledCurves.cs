using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Curves of two classes, centred at each point and in units of its spread within a class.</summary>
internal sealed class LabelledCurves
{
    /// <summary>
    /// What changes along a curve is averaged over a window with about so many values in it, but never over more than this
    /// share of the curve.
    /// </summary>
    private const int ValuesInWindow = 2000;
    private const double WidestWindow = 0.05;

    /// <summary>No point's spread is taken to be below this share of the typical one, so that a constant point cannot decide a score.</summary>
    private const double LeastSpreadShare = 1e-2;

    /// <summary>A value farther out than so many spreads counts as this far, so that it fits a float.</summary>
    private const double LargestStandard = 1e6;

    /// <summary>A point's variance differs from its neighbours' if their logs are so many standard errors apart.</summary>
    private const double FarErrors = 2.5;

    public LabelledCurves(Table table, int[] classes, TrainingContext context)
    {
        var spikes = new Spikes(table, context);
        Classes = classes;
        int length = table.Slots.Length;
        Radius = (int)Math.Min(ValuesInWindow / 2.0 / classes.Length, WidestWindow * length / 2);
        Centers = new double[length];
        var variances = new double[length];
        for (int j = 0; j < length; j++)
            (Centers[j], variances[j]) = Summarize(spikes.Point(j));
        Spreads = SpreadsOf(variances);

        Curves = [.. classes.Select(_ => new float[length])];
        for (int j = 0; j < length; j++)
        {
            foreach (var (row, value) in spikes.Point(j).Index())
                Curves[row][j] = Standardize(value, Centers[j], Spreads[j]);
        }
    }

    public int[] Classes { get; }

    public float[][] Curves { get; }

    public double[] Centers { get; }

    public double[] Spreads { get; }

    public int Radius { get; }

    public int Length => Centers.Length;

    /// <summary>An infinite value is as good as missing.</summary>
    public static float Standardize(double value, double center, double spread) =>
        double.IsFinite(value) ? (float)Math.Clamp((value - center) / spread, -LargestStandard, LargestStandard) : float.NaN;

    /// <summary>At each point, the mean of some curves and the number that have it. The mean of none is 0.</summary>
    public (float[] Means, int[] Counts) MeanOf(IEnumerable<int> rows)
    {
        var sums = new double[Length];
        var counts = new int[Length];
        foreach (float[] curve in rows.Select(row => Curves[row]))
        {
            for (int j = 0; j < curve.Length; j++)
            {
                sums[j] += float.IsNaN(curve[j]) ? 0 : curve[j];
                counts[j] += float.IsNaN(curve[j]) ? 0 : 1;
            }
        }

        return ([.. sums.Zip(counts, (sum, count) => (float)(sum / Math.Max(count, 1)))], counts);
    }

    private (double Center, double Variance) Summarize(double[] values)
    {
        Span<double> sums = stackalloc double[2];
        Span<int> counts = stackalloc int[2];
        for (int row = 0; row < values.Length; row++)
        {
            sums[Classes[row]] += double.IsNaN(values[row]) ? 0 : values[row];
            counts[Classes[row]] += double.IsNaN(values[row]) ? 0 : 1;
        }

        double squares = 0;
        for (int row = 0; row < values.Length; row++)
            squares += double.IsNaN(values[row]) ? 0 : Math.Pow(values[row] - (sums[Classes[row]] / counts[Classes[row]]), 2);
        int count = counts[0] + counts[1];
        return ((sums[0] + sums[1]) / Math.Max(count, 1), count > 2 ? squares / (count - 2) : double.NaN);
    }

    /// <summary>Each point's own spread, pulled toward its neighbours' as far as chance explains their differences.</summary>
    private double[] SpreadsOf(double[] variances)
    {
        double typical = variances.Where(variance => variance > 0).DefaultIfEmpty(1).Median();
        double least = LeastSpreadShare * LeastSpreadShare * typical;
        double[] logs = Array.ConvertAll(variances, variance => Math.Log(double.IsNaN(variance) ? typical : Math.Clamp(variance, least, double.MaxValue)));
        double[] smooth = CurveTable.Smooth(logs, Radius);
        double chance = 2.0 / (Classes.Length - 2);

        // A point that stands far out from its neighbours keeps nearly all of its difference.
        double Kept(double difference) => difference * Math.Max(0, 1 - (FarErrors * FarErrors * chance / Math.Max(difference * difference, double.Epsilon)));
        return [.. logs.Zip(smooth, (own, around) => Math.Exp((around + Kept(own - around)) / 2))];
    }
}
