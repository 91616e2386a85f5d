using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>
/// Finds the features whose relation to the label stays straight to their end. The slope of the middle rows is put to the test of the
/// outer rows, which had no part in it. Where they flatten, or the farthest few are wild, the learners' compressed values serve better.
/// </summary>
internal static class TailSlopeFinder
{
    private const int FewestRows = 30;
    private const int MostRows = 20_000;
    private const int MostInputs = 48;

    /// <summary>The share of the rows at each end that are outer ones.</summary>
    private const double OuterShare = 0.2;

    /// <summary>The standard errors by which the middle rows' slope, and the outer rows', must differ from 0.</summary>
    private const double MiddleDeviate = 4;
    private const double OuterDeviate = 2;

    /// <summary>The two slopes may differ by this share, and by this many standard errors more.</summary>
    private const double Leeway = 0.2;
    private const double ChanceDeviate = 2.5;

    public static TailSlope[] Find(FeatureMatrix x, float[] y, TrainingContext context)
    {
        int rows = Math.Min(y.Length, MostRows);
        if (rows < FewestRows || !x.Roles.Contains(FeatureRole.Number))
            return [];
        static double Bounded(double value) => Math.Clamp(value, -TailSlope.LargestOverrun, TailSlope.LargestOverrun);
        double[] label = Array.ConvertAll(y[..rows], value => Bounded(value));
        int[] inputs = x.SmoothInputs(MostInputs, LocationScaleFitter.Tame(y[..rows]));
        double[][] columns = context.Map(inputs.Length, j => Array.ConvertAll(x.Column(inputs[j], rows), value =>
            x.Roles[inputs[j]] == FeatureRole.Number ? Bounded(EncodedFeature.Expand((float)value)) : value));

        // A far-off code, such as 9999, would decide the line by itself.
        double[] limits = [.. columns.Select((column, j) => x.Roles[inputs[j]] == FeatureRole.Number ? FarCodes.Limit(column) : double.PositiveInfinity)];
        int[] plain = [.. Enumerable.Range(0, rows).Where(row => columns.Zip(limits).All(column => Math.Abs(column.First[row]) < column.Second))];
        if (plain.Length < FewestRows)
            return [];
        columns = Array.ConvertAll(columns, column => Arrays.Gather(column, plain));
        label = Arrays.Gather(label, plain);
        var (constant, slopes) = RobustFit.Solve(columns, label);
        double[] residuals = Array.ConvertAll(label, value => value - constant);
        foreach (var (column, slope) in columns.Zip(slopes))
            TensorPrimitives.MultiplyAdd(column, -slope, residuals, residuals);

        int[] numbers = [.. Enumerable.Range(0, inputs.Length).Where(j => x.Roles[inputs[j]] == FeatureRole.Number)];
        IEnumerable<TailSlope> TailsOf(int j)
        {
            bool isTime = x.HasOverrun(inputs[j]);
            if (slopes[j] == 0 && !isTime)
                return [];
            IEnumerable<double[]> otherNumbers = numbers.Where(other => !x.HasOverrun(inputs[other])).Select(other => columns[other]);
            double[] rest = isTime ? WithoutCurves(residuals, columns[j], [.. otherNumbers]) : residuals;
            return [.. Test(x, inputs[j], columns[j], slopes[j], rest).Select(tail => tail with { Limit = EncodedFeature.Compress(limits[j]) })];
        }

        return [.. context.Map(numbers.Length, k => TailsOf(numbers[k])).SelectMany(found => found)];
    }

    /// <summary>
    /// Takes the curves of other numbers out of the residuals, and leaves a time's own line in. A season would otherwise bend the
    /// trend at either end, whose rows are all of the same few months.
    /// </summary>
    private static double[] WithoutCurves(double[] residuals, double[] time, double[][] others)
    {
        const int Bins = 32;
        const int Sweeps = 3;
        int[][] cells = Array.ConvertAll(others, values => Array.ConvertAll(FeatureBins.OfNumbers(values, Bins).Apply(values).Cells, cell => (int)cell));
        double[] rest = [.. residuals];
        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            foreach (int[] members in cells)
            {
                double slope = time.Covariance(rest) / time.Variance();
                double[] means = new ShrunkenMeans(members, Bins, [.. rest.Zip(time, (value, at) => (float)(value - (slope * at)))], weights: null).Overall;
                for (int row = 0; row < rest.Length; row++)
                    rest[row] -= means[members[row]];
            }
        }

        return rest;
    }

    private static List<TailSlope> Test(FeatureMatrix x, int feature, double[] values, double slope, double[] residuals)
    {
        double[] sorted = [.. values.Order()];
        double low = SortedArrayStatistics.Quantile(sorted, OuterShare);
        double high = SortedArrayStatistics.Quantile(sorted, 1 - OuterShare);
        Line Fit(Func<double, bool> includes) => Line.Of(values, residuals, slope, includes);

        // A feature that is nearly always one value has no middle, so all that the learners see uncompressed stands for it.
        Line middle = Fit(value => low < high ? value >= low && value <= high : Math.Abs(value) <= EncodedFeature.LinearRange);
        List<TailSlope> found = [];
        foreach (bool isUpper in (bool[])[false, true])
        {
            Line outer = Fit(value => isUpper ? value >= high : value <= low);
            double straightError = FarError(values, residuals, slope, isUpper, value => value);
            double compressedError = FarError(values, residuals, slope, isUpper, value => EncodedFeature.Compress(value));
            double lost = straightError - compressedError;
            if (!Agree(middle, outer) || lost > ChanceDeviate * ChanceDeviate * residuals.Variance())
                continue;
            float edge = (float)Math.Clamp(isUpper ? sorted[^1] : sorted[0], -EncodedFeature.LinearRange, EncodedFeature.LinearRange);
            bool hasOverrun = isUpper && x.HasOverrun(feature);
            double pooled = ((middle.Slope * middle.Spread) + (outer.Slope * outer.Spread)) / (middle.Spread + outer.Spread);
            found.Add(new(feature, edge, isUpper, pooled, hasOverrun));
        }

        return found;
    }

    private static bool Agree(Line middle, Line outer)
    {
        bool areReal = Math.Abs(middle.Slope) > MiddleDeviate * middle.Error && outer.Slope * Math.Sign(middle.Slope) > OuterDeviate * outer.Error;
        double allowed = (Leeway * Math.Abs(middle.Slope)) + (ChanceDeviate * double.Hypot(middle.Error, outer.Error));
        return areReal && Math.Abs(outer.Slope - middle.Slope) <= allowed;
    }

    /// <summary>The squared error of the rows past the linear range on one side, if the line saw their values otherwise.</summary>
    private static double FarError(double[] values, double[] residuals, double slope, bool isUpper, Func<double, double> seen)
    {
        double sum = 0;
        for (int row = 0; row < values.Length; row++)
        {
            if ((isUpper ? values[row] : -values[row]) > EncodedFeature.LinearRange)
                sum += Math.Pow(residuals[row] + (slope * (values[row] - seen(values[row]))), 2);
        }

        return sum;
    }

    /// <summary>A least-squares line. Its slope is NaN if the feature does not vary.</summary>
    /// <param name="Slope">The slope.</param>
    /// <param name="Error">Its standard error.</param>
    /// <param name="Spread">The feature's sum of squares.</param>
    private sealed record Line(double Slope, double Error, double Spread)
    {
        /// <summary>Fits what the other features leave of the label, which is the residuals with the feature's own part put back.</summary>
        public static Line Of(double[] values, double[] residuals, double ownSlope, Func<double, bool> includes)
        {
            int[] rows = [.. Enumerable.Range(0, values.Length).Where(row => includes(values[row]))];
            double[] xs = Arrays.Gather(values, rows);
            double[] ys = Arrays.Gather(residuals, rows);
            double variance = xs.Variance();
            double bend = xs.Covariance(ys) / variance;
            double noise = Math.Max(0, ys.Variance() - (bend * bend * variance));
            return new(ownSlope + bend, Math.Sqrt(noise / (variance * (rows.Length - 2))), variance * rows.Length);
        }
    }
}
