using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Warns of rows on which a linear model's coefficients or intervals would mislead.</summary>
internal static class LinearChecks
{
    /// <summary>With fewer rows, chance alone gives piles and lone values.</summary>
    private const int FewestRows = 30;

    /// <summary>A value that holds over this share of a term's variance decides its coefficient.</summary>
    private const double LoneShare = 0.5;

    /// <summary>A pile holds at least this share of the labels, and so many times as many as any other value.</summary>
    private const double PileShare = 0.2;
    private const int PileFactor = 3;

    /// <summary>Errors that are this much larger where a term has its say make its 95% interval hold the truth less than 88% of the time.</summary>
    private const double WiderErrors = 1.25;

    /// <summary>The chance of a needless warning of unequal errors, over all terms.</summary>
    private const double FalseAlarmChance = 0.01;

    /// <summary>Errors beyond this quantile count as at it, so that a few wild labels raise no alarm.</summary>
    private const double WildQuantile = 0.95;

    public static void WarnOfLoneValues(FittedDesign design, TrainingContext context)
    {
        if (design.Matrix.RowCount < FewestRows)
            return;
        foreach (var (j, term) in design.Terms.Index().Where(each => each.Item.Term.Code is null && each.Item.Reference.Length == 0))
        {
            double[] column = ColumnOf(design, j);
            double farthest = column.MaxBy(Math.Abs);
            if (farthest * farthest > LoneShare * TensorPrimitives.SumOfSquares(column))
            {
                double value = term.Term.Center + (farthest * term.Term.Scale);
                context.Warn(Invariant($"'{term.Name}' is {value:G6} in one row, so far from the rest that this row alone decides its coefficient. ")
                    + "Correct the value, set it to NaN, or use its logarithm.");
            }
        }
    }

    public static void WarnOfPile(double[] labels, string name, TrainingContext context)
    {
        KeyValuePair<double, int>[] commonest = [.. labels.CountBy(label => label).OrderByDescending(count => count.Value).Take(2)];
        var (value, count) = commonest[0];
        if (labels.Length < FewestRows || count < PileShare * labels.Length || count < PileFactor * commonest[1].Value)
            return;
        context.Warn(Invariant($"Label '{name}' is exactly {value} in {count:N0} of {labels.Length:N0} rows. ")
            + "That holds the line flat, so real effects may come out as 0. "
            + Invariant($"Use Regression.Trainers.TreeFlow, or classify whether the label is {value} and fit this model to the other rows."));
    }

    /// <summary>Koenker's (1981) test for each term: does an error's size go with the row's say in the coefficient?</summary>
    public static void WarnOfUnequalErrors(FittedDesign design, double[] errors, TrainingContext context)
    {
        if (errors.Length < FewestRows || design.Terms.Length == 0)
            return;
        double median = errors.Median();
        double[] sizes = Array.ConvertAll(errors, error => Math.Abs(error - median));
        TensorPrimitives.Min(sizes, sizes.Quantile(WildQuantile), sizes);
        double leastCorrelation = -ParametricFamily.Normal.Quantile(FalseAlarmChance / design.Terms.Length) / Math.Sqrt(errors.Length);
        foreach (var (j, term) in design.Terms.Index())
        {
            double[] say = Array.ConvertAll(ColumnOf(design, j), value => value * value);
            double sizeWhereItCounts = TensorPrimitives.Dot(say, sizes) / say.Sum();
            if (sizeWhereItCounts > WiderErrors * sizes.Average() && Correlation.Pearson(say, sizes) > leastCorrelation)
            {
                context.Warn($"The label's spread changes with '{term.Name}', so the intervals are too narrow. Set ShapeFollowsFeatures = true.");
                return;
            }
        }
    }

    public static void WarnOfCategoriesWithoutEvents(Table features, FittedDesign design, CensoredValues values, TrainingContext context)
    {
        int[] events = [.. values.EventRows];
        bool IsOn(int row, int term) => design.Matrix.Row(row)[term + 1] > 0;
        var categories = design.Terms.Index().Where(each => each.Item.Reference.Length > 0);
        foreach (var column in categories.GroupBy(each => (features.Slots[each.Item.Term.Slot].Source, each.Item.Reference)))
        {
            List<string> names = [.. column.Where(each => !events.Any(row => IsOn(row, each.Index))).Select(each => each.Item.Name)];
            if (events.All(row => column.Any(each => IsOn(row, each.Index))))
                names.Add($"{column.Key.Source}={column.Key.Reference}");
            if (names.Count > 0)
            {
                context.Warn($"No event came in the rows with {DesignFitter.List(names)}, "
                    + "so that effect has no finite estimate, and the other rows' curves may be bent. "
                    + "Merge the category with another, leave its rows out, or use the default method.");
            }
        }
    }

    private static double[] ColumnOf(FittedDesign design, int term) =>
        [.. Enumerable.Range(0, design.Matrix.RowCount).Select(row => design.Matrix.Row(row)[term + 1])];
}
