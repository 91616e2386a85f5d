using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>A layer, and the log-density that each of its columns' regressions is estimated to gain.</summary>
internal sealed record FittedLayer(DecorrelatingLayer Layer, double[] Gains);

/// <summary>Fits a decorrelating layer, giving each column the simplest regression that narrows its distribution.</summary>
internal sealed class LayerFitter
{
    /// <summary>
    /// Noise this wide, in standard units, is added to training residuals. A column that is an exact function of others
    /// then gets a narrow density and not one that hangs on rounding.
    /// </summary>
    public const double Resolution = 2e-5;

    /// <summary>A regression that gains less log-density than this is not worth its time in scoring.</summary>
    public const double SmallestGain = 0.01;

    /// <summary>A layer's time grows with its rows and with the earlier columns that each regression sees, so both are limited.</summary>
    private const int MostRows = 8192;
    private const int MostPredictors = 16;

    /// <summary>Only enough to solve for terms that repeat one another. More would blur an exact relation.</summary>
    private const double RidgePenalty = 1e-11;

    /// <summary>The log-likelihood that each coefficient must gain. Chance alone gains about a half.</summary>
    private const int ChargePerCoefficient = 2;

    private readonly EncodedTable _table;
    private readonly PowerWarp?[] _warps;
    private readonly LayerTerms _terms;

    private LayerFitter(EncodedTable table, PowerWarp?[] warps)
    {
        _table = table;
        _warps = warps;
        _terms = new(table, warps);
    }

    /// <summary>Fits a layer to a group of dependent columns, or returns null if none of them gains from one.</summary>
    public static FittedLayer? Fit(EncodedTable table, int[] group, DependencePrior prior, FlowSettings settings, Rng rng, TrainingContext context)
    {
        // Columns of levels go first, where every other column can use them, and those with the most levels first of all.
        int[] columns = [.. group.OrderBy(j => table.Columns[j].Coder is { HasBody: false } coder ? (coder.IsOrdered ? -1 : -coder.CellCount) : 0)];
        EncodedTable sample = table.Sample(columns, MostRows);
        (double, double)[] ranges = [.. columns.Select(j => ((double)table.Columns[j].Values.Min(), (double)table.Columns[j].Values.Max()))];
        var fitter = new LayerFitter(sample, PowerWarpFitter.Fit(sample, ranges, settings.BendsColumns));
        var fits = context.Map(columns.Length, k =>
        {
            int[] earlier = [.. Enumerable.Range(0, k).OrderByDescending(other => prior.Strength(columns[k], columns[other])).Take(MostPredictors)];
            var body = fitter.FitBody(k, earlier, settings.BendsColumns, rng.Fork(k));
            var cells = CellRegressionFitter.Fit(sample, k, earlier, fitter._terms);
            return (Step: new LayerStep(columns[k], fitter._warps[k], body.Regression, cells.Regression), Gain: body.Gain + cells.Gain);
        });
        return fits.Any(fit => fit.Gain > 0) ? new(new([.. fits.Select(fit => fit.Step)]), [.. fits.Select(fit => fit.Gain)]) : null;
    }

    private (ColumnRegression? Regression, double Gain) FitBody(int place, int[] earlier, bool bends, Rng rng)
    {
        EncodedColumn column = _table.Columns[place];
        int[] rows = column.BodyRows(_table.TrainingRowCount);
        if (earlier.Length == 0 || rows.Length < 2 * LayerTerms.RowsPerTerm)
            return default;
        double[] weights = [.. rows.Select(row => (double)_table.Weight(row))];
        double[] warped = new double[rows.Length];
        double total = weights.Sum();
        double meanLogSlope = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            warped[i] = _warps[place]!.Apply(column.Values[rows[i]], out _, out double logSlope) + (Resolution * (rng.NextDouble() - 0.5));
            meanLogSlope += weights[i] * logSlope / total;
        }

        // A candidate's merit is the log-likelihood that a good margin could reach after it, less a charge for its terms.
        double plain = -Entropy([.. rows.Select(row => (double)column.Values[row])]);
        double best = plain;
        ColumnRegression? chosen = null;
        void Consider(ColumnRegression candidate, double[] residuals, double meanLogScale)
        {
            double charge = ChargePerCoefficient * (candidate.Location.Length + candidate.LogScale.Length) / total;
            double merit = meanLogSlope - meanLogScale - Entropy(residuals) - charge;
            if (merit > best + SmallestGain)
            {
                best = merit;
                chosen = candidate;
            }
        }

        foreach (int degree in bends ? (int[])[1, 3] : [1])
        {
            RegressionTerm[] terms = _terms.Of(earlier, degree, rows.Length);
            double[][] features = _terms.Features(terms, rows);
            var ridge = new Ridge(features, weights, RidgePenalty);
            var (location, residuals) = RobustFit(ridge, features, warped, weights);
            Consider(new(terms, location, []), residuals, 0);
            if (degree == 1)
                continue;
            var (logScale, fitted) = ScaleFit(ridge, residuals);
            double[] rescaled = [.. residuals.Zip(fitted, (residual, log) => residual * Math.Exp(-log))];
            Consider(new(terms, location, logScale), rescaled, TensorPrimitives.Dot(fitted, weights) / total);
        }

        return (chosen, (best - plain) * column.Coder.Mass(column.Coder.BodyCell));
    }

    // Reweighting as for Student's t keeps a few wild rows from blurring a relation that holds for the rest.
    private static (double[] Coefficients, double[] Residuals) RobustFit(Ridge ridge, double[][] features, double[] target, double[] weights)
    {
        const double LargestTarget = 1e3;
        const int Reweightings = 2;

        // A row whose residual is this many times the typical one keeps half its weight.
        const double HalvingResidual = 3;
        double[] residuals = new double[target.Length];
        double[] bounded = [.. target.Select(value => Math.Clamp(value, -LargestTarget, LargestTarget))];
        for (int pass = 0; ; pass++)
        {
            double[] coefficients = ridge.Solve(bounded, residuals);
            TensorPrimitives.Subtract(target, residuals, residuals);
            if (pass == Reweightings)
                return (coefficients, residuals);
            double scale = HalvingResidual * TypicalSize(residuals);
            ridge = new(features, [.. residuals.Zip(weights, (residual, weight) => weight / (1 + (residual * residual / (scale * scale))))], RidgePenalty);
        }
    }

    private static (double[] Coefficients, double[] Fitted) ScaleFit(Ridge ridge, double[] residuals)
    {
        // Added to each size, as a share of the typical one, so that the log of a chance zero is not extreme.
        const double SizeFloor = 0.1;
        double floor = SizeFloor * TypicalSize(residuals);
        double[] logs = [.. residuals.Select(residual => Math.Log(Math.Abs(residual) + floor))];
        double[] fitted = new double[logs.Length];
        TensorPrimitives.Subtract(logs, logs.Average(), logs);
        double[] coefficients = ridge.Solve(logs, fitted);
        TensorPrimitives.Clamp(fitted, -ColumnRegression.LargestLogScale, ColumnRegression.LargestLogScale, fitted);
        return (coefficients, fitted);
    }

    /// <summary>The median size of the first residuals, which are a random sample. It is never 0.</summary>
    private static double TypicalSize(double[] residuals)
    {
        const int SampledRows = 1024;
        return ArrayStatistics.MedianInplace([.. residuals.Take(SampledRows).Select(Math.Abs)]) + (Resolution / 10);
    }

    // Vasicek's (1976) estimate from the gaps between sorted values. It sees fine structure that a regression would smear.
    private static double Entropy(double[] values)
    {
        // Keeps the logarithm finite where values tie.
        const double LeastSpacing = 1e-12;
        double[] sorted = [.. values];
        Array.Sort(sorted);
        int gap = Math.Max(2, (int)Math.Cbrt(sorted.Length) / 3);
        int count = sorted.Length - gap;
        var spacings = new double[count];
        TensorPrimitives.Subtract(sorted.AsSpan(gap), sorted.AsSpan(0, count), spacings);
        TensorPrimitives.Add(spacings, LeastSpacing, spacings);
        TensorPrimitives.Log(spacings, spacings);
        return spacings.Average();
    }
}
