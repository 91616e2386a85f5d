namespace MLNet.TreeFlow;

/// <summary>Decides a column's kind, and which of its values carry a probability of their own.</summary>
internal static class ColumnInference
{
    /// <summary>A column of fractions with more different values than this is a measurement, and gets a density.</summary>
    private const int MostRealLevels = 20;

    /// <summary>Whole numbers within a range this narrow are levels however seldom each occurs, as the marks of a rating are.</summary>
    private const int FewLevels = 8;

    /// <summary>Otherwise they are levels only if at most this share of the rows hold a value seen once; for fractions, half of that.</summary>
    private const double MostLoneWholeShare = 0.02;
    private const double MostLoneRealShare = 0.01;

    /// <summary>Among other numbers, a value needs this share of the rows, and so many rows, to get a probability of its own.</summary>
    private const double SmallestAtomShare = 0.005;
    private const int FewestAtomRows = 3;

    /// <summary>An identifier has at least so many different values, and they number more than this share of its rows.</summary>
    private const int FewestIdentifiers = 20;
    private const double IdentifierShare = 0.8;

    /// <summary>A column is still one of whole numbers if under this share of its rows hold a fraction.</summary>
    private const double MostFractionShare = 0.02;

    /// <summary>The kind of a column whose strays have been moved onto its step.</summary>
    public static ColumnKind Kind(ColumnSource source, DistinctValues values, Ruler ruler, TrainingContext context)
    {
        if (source.Kind == ColumnKind.Categorical)
            CheckCategories(source, values, context);
        if (source.Kind != ColumnKind.Auto)
            return source.Kind;
        if (values.FiniteCount == 0 || ruler.Step is null || !double.IsInteger(ruler.Step.At(0)) || !double.IsInteger(ruler.Step.At(1)))
            return ColumnKind.Continuous;
        int fractions = values.Finite.Where(i => !double.IsInteger(values[i])).Sum(values.Repeats);
        return fractions < MostFractionShare * values.RowCount ? ColumnKind.Integer : ColumnKind.Continuous;
    }

    /// <summary>Marks the levels. With <paramref name="spreadsTies"/>, a repeated number is taken for rounding and is not one.</summary>
    public static bool[] Levels(ColumnKind kind, DistinctValues values, Ruler ruler, bool spreadsTies, int mostWholeLevels)
    {
        var isLevel = new bool[values.Count];
        Array.Fill(isLevel, true);
        if (kind == ColumnKind.Categorical || (!spreadsTies && HasFewValues(kind, values, mostWholeLevels)))
            return isLevel;

        int inBody = 0;
        double fewestRepeats = Math.Max(FewestAtomRows, SmallestAtomShare * values.RowCount);
        foreach (int i in values.Finite)
        {
            int repeats = values.Repeats(i);
            bool isCode = repeats >= StepFinder.FewestRepeatsOfCode && !ruler.Holds(values[i]);
            isLevel[i] = isCode || (!spreadsTies && repeats >= fewestRepeats && IsAtom(values, i));
            inBody += isLevel[i] ? 0 : 1;
        }

        // One value has no spread from which to learn a density.
        if (inBody < 2)
            Array.Fill(isLevel, true);
        return isLevel;
    }

    // Values seen once estimate the chance of a new one (Good 1953). Where that is high, levels would call ordinary rows unseen.
    private static bool HasFewValues(ColumnKind kind, DistinctValues values, int mostWholeLevels)
    {
        bool whole = kind == ColumnKind.Integer;
        if (values.FiniteCount > (whole ? mostWholeLevels : MostRealLevels))
            return false;
        if (whole && values.FiniteCount > 0 && values[values.FirstFinite + values.FiniteCount - 1] - values[values.FirstFinite] < FewLevels)
            return true;
        return values.Finite.Count(i => values.Repeats(i) == 1) <= (whole ? MostLoneWholeShare : MostLoneRealShare) * values.RowCount;
    }

    // Rounding repeats every value in a neighbourhood alike; an atom stands far above the values on each side of it.
    private static bool IsAtom(DistinctValues values, int index)
    {
        const int Reach = 3;
        const int LeastFactor = 4;

        // Where the neighbours are rare, a few more repeats than that may still be chance.
        const int LuckyRepeats = 3;
        int repeats = values.Repeats(index);
        int first = Math.Max(values.FirstFinite, index - Reach);
        int end = Math.Min(values.FirstFinite + values.FiniteCount, index + Reach + 1);
        int[] near = [.. Enumerable.Range(first, end - first).Where(i => i != index).Select(values.Repeats).Order()];
        return near.Length == 0 || repeats > (LeastFactor * SortedQuantiles.Middle(near)) + LuckyRepeats;
    }

    /// <summary>Whether so few of a column's values repeat that they cannot be categories.</summary>
    public static bool LooksLikeIdentifier(int differentValues, long rows) =>
        differentValues >= FewestIdentifiers && differentValues > IdentifierShare * rows;

    private static void CheckCategories(ColumnSource source, DistinctValues values, TrainingContext context)
    {
        // Blanks do not count, or an identifier that is often left empty would pass for categories.
        int filled = values.Finite.Sum(values.Repeats);
        RefuseIdentifier(source.Name, values.FiniteCount, (long)(filled * source.Table.CopiesOfEachRow));
        if (LooksLikeIdentifier(values.FiniteCount, filled))
            context.Warn($"'{source.Name}' repeats only where whole rows are copied, like an identifier, so every new value will look odd. Leave it out.");
    }

    public static void RefuseIdentifier(string name, int differentValues, long rows)
    {
        if (LooksLikeIdentifier(differentValues, rows))
        {
            throw new ArgumentException(
                $"'{name}' has {differentValues} different values in {rows} rows that have one, like an identifier or free text, "
                + "so there is nothing to learn from it as categories. Leave it out, or turn it into numbers first.");
        }
    }
}
