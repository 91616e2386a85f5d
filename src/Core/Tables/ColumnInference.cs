using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>Decides a column's kind, and which of its values carry a probability of their own.</summary>
internal static class ColumnInference
{
    private const int MostRealLevels = 20;
    private const int FewLevels = 8;
    private const double SmallestAtomShare = 0.005;
    private const int FewestIdentifiers = 20;

    public static ColumnKind Kind(ColumnSource source, DistinctValues values)
    {
        if (source.Kind == ColumnKind.Categorical)
            CheckCategories(source, values);
        if (source.Kind is ColumnKind.Categorical or ColumnKind.Continuous)
            return source.Kind;

        int fraction = values.Finite.FirstOrDefault(i => values[i] != Math.Floor(values[i]), -1);
        if (fraction >= 0 && source.Kind == ColumnKind.Integer)
            throw new ArgumentException(string.Create(CultureInfo.InvariantCulture, $"The options make '{source.Name}' Integer, but it holds {values[fraction]}. Round the column, or make it Continuous."));
        return fraction < 0 && (values.FiniteCount > 0 || source.Kind == ColumnKind.Integer) ? ColumnKind.Integer : ColumnKind.Continuous;
    }

    /// <summary>Marks the levels. With <paramref name="spreadsTies"/>, a repeated number is taken for rounding and is not one.</summary>
    public static bool[] Levels(ColumnKind kind, DistinctValues values, bool spreadsTies, int mostWholeLevels)
    {
        var isLevel = new bool[values.Count];
        Array.Fill(isLevel, true);
        if (kind == ColumnKind.Categorical || (!spreadsTies && HasFewValues(kind, values, mostWholeLevels)))
            return isLevel;

        int inBody = 0;
        double fewestRepeats = Math.Max(3, SmallestAtomShare * values.RowCount);
        foreach (int i in values.Finite)
            inBody += (isLevel[i] = !spreadsTies && values.Repeats(i) >= fewestRepeats && IsAtom(values, i)) ? 0 : 1;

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
        return values.Finite.Count(i => values.Repeats(i) == 1) <= (whole ? 0.02 : 0.01) * values.RowCount;
    }

    // Rounding repeats every value in a neighbourhood alike; an atom stands far above the values on each side of it.
    private static bool IsAtom(DistinctValues values, int index)
    {
        const int Reach = 3;
        int repeats = values.Repeats(index);
        int first = Math.Max(values.FirstFinite, index - Reach), end = Math.Min(values.FirstFinite + values.FiniteCount, index + Reach + 1);
        int[] near = [.. Enumerable.Range(first, end - first).Where(i => i != index).Select(values.Repeats).Order()];
        return near.Length == 0 || repeats > (4 * near[near.Length / 2]) + 3;
    }

    /// <summary>Whether so few of a column's values repeat that they cannot be categories.</summary>
    public static bool LooksLikeIdentifier(int differentValues, int rows) => differentValues >= FewestIdentifiers && differentValues > 0.8 * rows;

    private static void CheckCategories(ColumnSource source, DistinctValues values)
    {
        // Blanks do not count, or an identifier that is often left empty would pass for categories.
        int filled = values.Finite.Sum(values.Repeats);
        if (LooksLikeIdentifier(values.FiniteCount, filled))
        {
            throw new ArgumentException(
                $"'{source.Name}' has {values.FiniteCount} different values in {filled} rows that have one, like an identifier or free text, so there is nothing to learn from it as categories. Leave it out, or turn it into numbers first.");
        }

        if (values.FiniteCount > TableLimits.MostCategories)
            throw new ArgumentException($"'{source.Name}' has {values.FiniteCount} categories, and the limit is {TableLimits.MostCategories}. Group the rare ones, lower numberOfBits if it comes from OneHotHashEncoding, or leave the column out.");
    }
}
