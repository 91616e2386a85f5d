using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Looks for a line in the other columns that gives a column closely, on the scale of the values or of their logarithms.</summary>
internal static class TightLineFitter
{
    private const int MostRows = 1024;
    private const int FewestRows = 30;

    /// <summary>A term must be there in this share of the rows.</summary>
    private const double LeastPresentShare = 0.9;

    /// <summary>The median residual may be this share of the column's own median deviation. A looser line sees nothing that trees do not.</summary>
    private const double LoosestShare = 0.3;

    /// <summary>A residual below this share of that deviation is an error of arithmetic, whose size means nothing.</summary>
    private const double RoundingShare = 1e-5;

    /// <summary>A line for each half of the rows, or null for both if either is loose.</summary>
    public static TightLine?[] FitBoth(DetectorRows table, int column, int[] predictors, int[][] halves, Func<double, double> scale) =>
        Fit(table, column, predictors, halves[0], scale) is { } first && Fit(table, column, predictors, halves[1], scale) is { } second
            ? [first, second]
            : [null, null];

    private static TightLine? Fit(DetectorRows table, int column, int[] predictors, int[] rows, Func<double, double> scale)
    {
        rows = rows[..Math.Min(rows.Length, MostRows)];
        double[] Read(int other) => Array.ConvertAll(rows, row => scale(table[other][row]));
        bool IsPresent(double[] values) => values.Count(double.IsFinite) >= LeastPresentShare * rows.Length;

        double[] own = Read(column);
        if (!IsPresent(own))
            return null;

        (int Column, double[] Values)[] terms = [.. predictors.Select(other => (other, Read(other))).Where(term => IsPresent(term.Item2))];
        int[] whole = [.. Enumerable.Range(0, rows.Length).Where(i => double.IsFinite(own[i]) && Array.TrueForAll(terms, term => double.IsFinite(term.Values[i])))];
        if (terms.Length == 0 || whole.Length < FewestRows + terms.Length)
            return null;

        double[] target = Arrays.Gather(own, whole);
        double[][] features = Array.ConvertAll(terms, term => Arrays.Gather(term.Values, whole));
        var (constant, weights) = RobustFit.Solve(features, target);
        double[] residuals = Array.ConvertAll(target, value => value - constant);
        foreach (var (feature, weight) in features.Zip(weights))
            TensorPrimitives.MultiplyAdd(feature, -weight, residuals, residuals);

        double median = target.Median();
        double deviation = target.Select(value => Math.Abs(value - median)).Median();
        bool isTight = residuals.Select(Math.Abs).Median() < LoosestShare * deviation;
        Term[] taken = [.. terms.Zip(weights, (term, weight) => new Term(term.Column, weight)).Where(term => term.Weight != 0)];
        return isTight && residuals.All(double.IsFinite) && double.IsFinite(deviation) ? new(new(IsProduct: false, constant, taken), RoundingShare * deviation) : null;
    }
}
