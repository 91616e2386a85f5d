using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A label column as two or more classes, each with two or more rows, in increasing order of value.</summary>
/// <param name="Labels">Each row's class. Weights are scaled to add up to the effective number of rows.</param>
/// <param name="Values">Each class's value in the table: a category's code, a number, or the least number of a quantile class.</param>
internal sealed record LabelClasses(ClassLabels Labels, double[] Values)
{
    /// <summary>Scratch space for each class is taken from the stack, and a label with more is likely an identifier.</summary>
    public const int MostClasses = 1000;

    /// <summary>Where quantile classes are allowed, a number with more values than this is a quantity.</summary>
    private const int MostNumberedClasses = 32;

    /// <summary>More classes would follow a quantity more closely, and leave fewer rows in each.</summary>
    private const int MostQuantileClasses = 6;

    /// <summary>Two classes of two rows each.</summary>
    private const int FewestRows = 4;

    /// <param name="labels">A table of the label's slot alone, with no NaN.</param>
    /// <param name="quantileClasses">Whether a label that is a quantity is cut into classes of about equal weight, and not refused.</param>
    /// <param name="context">Receives a note when the label is cut.</param>
    public static LabelClasses Of(Table labels, bool quantileClasses, TrainingContext context)
    {
        Slot slot = labels.Slots[0];
        if (labels.Slots.Length > 1)
            throw new ArgumentException($"Label column '{slot.Source}' has {labels.Slots.Length} slots. Use a column with one value in each row.");
        if (labels.RowCount < FewestRows)
        {
            throw new ArgumentException($"The training data has {labels.RowCount} rows with a label and a weight above 0, "
                + $"and at least {FewestRows} are needed. Check the data source and any filters, or supply more rows.");
        }

        double[] column = labels.Read(0);
        double[] values = [.. column.Distinct().Order()];
        float[]? weights = RowWeights.Effective(labels.Weights);
        ClassLabels Group(double[] least) =>
            new([.. column.Select(value => Array.BinarySearch(least, value) is var at && at >= 0 ? at : ~at - 1)], least.Length, weights);

        ClassLabels classes = Group(values);
        bool isNumber = slot.Type != SlotType.Category;
        if (isNumber && quantileClasses && IsQuantity(values, classes) && QuantileStarts(classes) is { Count: > 1 } starts)
        {
            double[] least = [.. starts.Select(start => values[start])];
            context.Info(Invariant($"Label column '{slot.Source}' has {values.Length:N0} different numbers, ")
                + Invariant($"so it is cut into {least.Length} classes at its quantiles."));
            return new(Group(least), least);
        }

        if (isNumber && !quantileClasses && Array.FindIndex(values, value => !double.IsInteger(value)) is >= 0 and var fraction)
        {
            throw new ArgumentException(Invariant($"Label column '{slot.Source}' holds {values[fraction]:G7}, which is not a whole number. ")
                + "Use a regression trainer for a quantity, or convert the column with MapValueToKey if its values are classes.");
        }

        RequireUsable(slot, classes, values);
        return new(classes, values);
    }

    /// <summary>A class as the user knows it.</summary>
    public static string NameOf(Slot slot, double value) => slot.Type == SlotType.Category && value < slot.Categories.Count ? slot.Categories[(int)value]
        : Invariant($"{(slot.Type == SlotType.Category ? $"key {value + 1}" : value):G7}");

    private static bool IsQuantity(double[] values, ClassLabels byValue) =>
        values.Length > 2 && (values.Length > MostNumberedClasses || byValue.RowCounts.Contains(1) || !values.All(double.IsInteger));

    private static void RequireUsable(Slot slot, ClassLabels classes, double[] values)
    {
        string Name(double value) => NameOf(slot, value);
        if (values.Length == 1)
        {
            throw new ArgumentException($"Label column '{slot.Source}' has only one class, '{Name(values[0])}'. "
                + "Supply rows of at least two classes, or check how the column is loaded.");
        }

        if (values.Length > MostClasses)
        {
            throw new ArgumentException(Invariant($"Label column '{slot.Source}' has {values.Length:N0} classes, and the limit is {MostClasses:N0}. ")
                + "Group the rare ones, or check that the column is not an identifier or a quantity.");
        }

        if (Array.IndexOf(classes.RowCounts, 1) is >= 0 and var lone)
        {
            throw new ArgumentException($"Class '{Name(values[lone])}' of label column '{slot.Source}' has only one row, and each class needs at least 2. "
                + "Add rows of that class, merge it with another, or filter it out.");
        }
    }

    /// <summary>The first value of each quantile class. A tie goes whole into the class of its middle rank, and no class has one row.</summary>
    private static List<int> QuantileStarts(ClassLabels byValue)
    {
        var (weights, wanted) = WeightsToCut(byValue.Totals);
        double total = weights.Sum();
        double below = 0;
        int current = 0;
        int rowsInClass = 0;
        int rowsLeft = byValue.Classes.Length;
        List<int> starts = [0];
        for (int i = 0; i < byValue.ClassCount; i++)
        {
            int quantile = Math.Min((int)((below + (weights[i] / 2)) * wanted / total), wanted - 1);
            bool bordersTie = i > 0 && (weights[i] < byValue.Totals[i] || weights[i - 1] < byValue.Totals[i - 1]);
            if ((quantile > current || bordersTie) && rowsInClass > 1 && rowsLeft > 1)
            {
                starts.Add(i);
                rowsInClass = 0;
            }

            current = rowsInClass == 0 ? quantile : current;
            rowsInClass += byValue.RowCounts[i];
            rowsLeft -= byValue.RowCounts[i];
            below += weights[i];
        }

        return starts;
    }

    /// <summary>
    /// Each value's weight, and the number of classes. A value with much of the weight, such as a claim of 0, counts as one class's
    /// worth, so that it does not leave all other values to share one.
    /// </summary>
    private static (double[] Weights, int Classes) WeightsToCut(double[] totals)
    {
        const double HeavyShare = 1.0 / 3;

        // The classes grow as the cube root of the weight, as the bins of a histogram do.
        static int Classes(double weight) => Math.Clamp((int)Math.Cbrt(weight / 3), 2, MostQuantileClasses);
        double heavy = HeavyShare * totals.Sum();
        double rest = totals.Where(total => total <= heavy).Sum();
        int ties = totals.Count(total => total > heavy);
        if (ties == 0 || rest == 0)
            return (totals, Classes(totals.Sum()));
        int others = Math.Min(Classes(rest), MostQuantileClasses - ties);
        return (Array.ConvertAll(totals, total => total > heavy ? Math.Min(total, rest / others) : total), others + ties);
    }
}
