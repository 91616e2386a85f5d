using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Warns when the rows are too few, or too much alike, for held-out ones to show how wide an interval must be.</summary>
internal static class RowIndependence
{
    /// <summary>With fewer independent rows than this, a 90% interval's ends rest on one or two of them.</summary>
    private const int FewestForIntervals = 30;

    /// <summary>Rows look grouped if this share of them, in this many sets, repeat features that chance would hardly repeat.</summary>
    private const double LeastGroupedShare = 0.3;
    private const int FewestGroups = 8;
    private const double RareChance = 0.1;

    /// <summary>A number tells groups apart if it has this many values, and each recurs this often on average.</summary>
    private const int FewestValues = 15;
    private const double LeastRecurrence = 2;

    /// <summary>Fewer such numbers that go together are more likely looked up, as a place's two coordinates are.</summary>
    private const int FewestSharedNumbers = 3;

    public static void Check(Table features, float[]? weights, string? groupColumn, TrainingContext context)
    {
        if (features.Groups is { } groups)
        {
            CheckGroups(groups.Distinct().Count(), groupColumn, context);
            return;
        }

        if ((weights?.Sum() ?? features.RowCount) < FewestForIntervals)
        {
            string weighted = features.RowCount < FewestForIntervals ? "" : Invariant($", whose weights count as {weights!.Sum():N0},");
            context.Warn(Invariant($"{features.RowCount:N0} training rows{weighted} are too few for intervals that hold as often as they say. ")
                + Invariant($"Use at least {FewestForIntervals}."));
        }

        int[] all = [.. Enumerable.Range(0, features.Slots.Length)];
        if (!WarnIfGrouped(features, all, "their features", context) && all.Length <= TableLimits.MostColumns)
        {
            int[] shared = Array.FindAll(all, slot => TellsGroupsApart(features, slot));
            if (shared.Length >= FewestSharedNumbers && shared.Length < all.Length)
                WarnIfGrouped(features, shared, $"'{features.Slots[shared[0]].Name}' and {shared.Length - 1} more features", context);
        }
    }

    private static void CheckGroups(int count, string? column, TrainingContext context)
    {
        if (count < 2)
        {
            throw new ArgumentException($"GroupColumnName is '{column}', which has the same value in every row. "
                + "Name a column with at least two groups, or leave it unset.");
        }

        if (count < FewestForIntervals)
        {
            context.Warn(Invariant($"'{column}' has {count} groups, which are too few for intervals that hold for new groups as often as they say. ")
                + Invariant($"Use at least {FewestForIntervals}."));
        }
    }

    private static bool TellsGroupsApart(Table table, int slot)
    {
        if (table.Slots[slot].Type == SlotType.Category || table.Values[slot].NonZeroCount < table.RowCount / 2)
            return false;
        using var values = new DistinctValues(table.RowCount, table.Values[slot].CopyTo);
        return values.Count >= FewestValues && table.RowCount >= LeastRecurrence * values.Count;
    }

    private static bool WarnIfGrouped(Table table, int[] slots, string what, TrainingContext context)
    {
        if (RowGroups.Of(table, slots) is not { } sets || sets.Sizes.Where(size => size > 1).Sum() < LeastGroupedShare * table.RowCount)
            return false;
        double[] expected = ChanceRepeats.Expected(table, sets);
        int[] sizes = [.. sets.Sizes.Where((size, set) => size > 1 && expected[set] < RareChance * (size - 1))];
        if (sizes.Length < FewestGroups || sizes.Sum() < LeastGroupedShare * table.RowCount)
            return false;
        context.Warn(Invariant($"{sizes.Sum():N0} of the {table.RowCount:N0} rows share {what} in {sizes.Length:N0} sets, ")
            + "so they look grouped, as one patient's visits are. "
            + "Intervals will be too narrow for a new group. If new groups will be scored, name their column in GroupColumnName.");
        return true;
    }
}
