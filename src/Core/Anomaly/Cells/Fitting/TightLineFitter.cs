using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Looks for a line in the other columns that gives a column closely, on the scale of the values or of their logarithms.</summary>
internal static class TightLineFitter
{
    /// <summary>A tight line shows in a sample, so it takes at most this many rows.</summary>
    private const int MostRows = 1024;

    /// <summary>It needs this many more whole rows than terms, or chance would make it tight.</summary>
    private const int FewestRows = 30;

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

        double[] own = Read(column);
        if (!WholeRows.IsMostlyPresent(own))
            return null;

        var terms = predictors.Select(other => (Column: other, Values: Read(other))).Where(term => WholeRows.IsMostlyPresent(term.Values)).ToArray();
        int[] whole = WholeRows.Of([own, .. terms.Select(term => term.Values)]);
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
        if (!isTight || !residuals.All(double.IsFinite) || !double.IsFinite(deviation))
            return null;

        var line = new Formula(IsProduct: false, constant, Term.Weighted(terms.Select(term => term.Column), weights));
        return new(line, RoundingShare * deviation);
    }
}
