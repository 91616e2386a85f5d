using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Finds the sign of columns and the order between them. Both say that some difference never crosses 0.</summary>
internal static class BoundaryFinder
{
    /// <summary>So few breaks, as a share of the rows, are wrong rows whatever they look like.</summary>
    private const double NegligibleShare = 0.0005;

    /// <summary>More are wrong rows only if this many times as many rows lie as close on the right side. In a natural tail about as many do.</summary>
    private const int LeastContrast = 20;

    /// <summary>A natural tail has more rows on the right side than beyond it, so so many with none there are not chance.</summary>
    private const int FewestInCluster = 4;

    /// <summary>With one column shuffled, an order must break in this share of the rows, and this many times as often as it does.</summary>
    private const double LeastShuffledShare = 0.02;
    private const int LeastShuffledFactor = 10;

    /// <summary>And in so many rows more than the log of the number of pairs, so that chance keeps none of them.</summary>
    private const int LeastShuffledRows = 12;

    public static IEnumerable<TableRule> Signs(RuleTable table, int[] numbers, TrainingContext context) => context.Map(numbers.Length, i =>
    {
        int column = numbers[i];
        var (above, below) = Sides(table[column]);
        if (Math.Min(above, below) > RuleTable.MostWrongRows(table.RowCount))
            return null;

        double[] values = table[column].Contains(double.NaN) ? Array.FindAll(table[column], value => !double.IsNaN(value)) : table[column];
        bool isPositive = above >= below;
        double[] upward = isPositive ? values : Array.ConvertAll(values, value => -value);
        // A column that is one value but for a few on the other side is a flag that has been centred.
        double usual = Array.Find(upward, value => value >= 0);
        bool hasSign = !table.Columns[column].IsDate && upward.Any(value => value >= 0 && value != usual)
            && IsBoundary(upward, upward, table.Columns[column].Description.IsTime);
        return hasSign ? new SignRule(table.Columns, column, isPositive).Count(table) : null;
    }).OfType<TableRule>();

    public static OrderRule[] Orders(RuleTable table, int[] numbers, TrainingContext context) =>
    [
        .. context.Map(numbers.Length, i => numbers[..i].Select(other => Order(table, other, numbers[i], numbers.Length)).OfType<OrderRule>().ToArray())
            .SelectMany(rules => rules),
    ];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int Above, int Below) Sides(double[] values)
    {
        int above = 0;
        int below = 0;
        foreach (double value in values)
        {
            above += value > 0 ? 1 : 0;
            below += value < 0 ? 1 : 0;
        }

        return (above, below);
    }

    private static OrderRule? Order(RuleTable table, int first, int second, int columnCount)
    {
        RuleColumn a = table.Columns[first];
        RuleColumn b = table.Columns[second];
        if (a.IsDate != b.IsDate || a.Description.IsTime != b.Description.IsTime || FirstIsUpper(table[first], table[second]) is not { } firstIsUpper)
            return null;
        var rule = firstIsUpper ? new OrderRule(table.Columns, first, second) : new OrderRule(table.Columns, second, first);
        rule.Count(table);
        double least = Math.Max(LeastShuffledShare * rule.CheckedRows, LeastShuffledRows + (2 * Math.Log(columnCount)));
        if (table.Count(rule, table.RowCount, shuffled: first).Broken < Math.Max(least, LeastShuffledFactor * rule.BrokenRows))
            return null;
        double[] differences = [.. table[rule.Upper].Zip(table[rule.Lower], (upper, lower) => upper - lower).Where(difference => !double.IsNaN(difference))];

        // Where one column is 0, the other's sign keeps the order, so those rows do not show that a break is a wrong row.
        double[] telling = [.. table[rule.Upper].Zip(table[rule.Lower], (upper, lower) => upper >= lower && upper * lower == 0 ? double.NaN : upper - lower)];
        return IsBoundary(differences, telling, a.Description.IsTime) ? rule : null;
    }

    /// <summary>Null as soon as each column has been above the other too often, and if neither ever is.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool? FirstIsUpper(double[] first, double[] second)
    {
        int above = 0;
        int below = 0;
        int allowed = RuleTable.MostWrongRows(first.Length);
        for (int row = 0; row < first.Length && Math.Min(above, below) <= allowed; row++)
        {
            above += first[row] > second[row] ? 1 : 0;
            below += first[row] < second[row] ? 1 : 0;
        }

        return Math.Min(above, below) > allowed || above == below ? null : above > below;
    }

    /// <summary>Whether 0 is a limit of some values, and not just a point that their tail seldom passes.</summary>
    private static bool IsBoundary(double[] values, double[] telling, bool isTime)
    {
        double[] breaks = [.. values.Where(value => value < 0).Order()];
        if (breaks.Length > RuleTable.MostWrongRows(values.Length))
            return false;
        if (breaks.Length > NegligibleShare * values.Length)
        {
            double depth = -SortedQuantiles.Middle(breaks);
            int asClose = telling.Count(value => value >= 0 && value <= depth);

            // Breaks that have next to no rows across from them are no tail either. But one number that keeps recurring is a code, such as −1.
            bool isCode = !isTime && breaks[0] == breaks[^1];
            bool standApart = !isCode && breaks.Length >= FewestInCluster && asClose * FewestInCluster < breaks.Length;
            return standApart || asClose >= LeastContrast * breaks.Length;
        }

        return isTime || !IsChanceLimit(values);
    }

    /// <summary>Whether a symmetric bell happens to end just short of 0, so that the next table would cross it.</summary>
    private static bool IsChanceLimit(double[] values)
    {
        const int MostRows = 4096;
        const int MostTailRows = 20;
        const double LeastSkew = 0.1;
        const double FewestCrossings = 0.05;
        const double MostCrossings = 5;
        double[] sorted = [.. values.Take(MostRows).Where(double.IsFinite).Order()];
        int tail = Math.Min(sorted.Length / 10, MostTailRows);
        if (tail < 2 || sorted[0] <= 0 || sorted.Average() - SortedQuantiles.Middle(sorted) > LeastSkew * sorted.StandardDeviation())
            return false;
        // The lowest values are continued as an exponential tail. If very many should cross, the limit is hard; if next to none, it is safe.
        double decay = sorted[tail] - sorted[..tail].Average();
        double crossings = (double)tail * values.Length / sorted.Length * Math.Exp(-sorted[tail] / decay);
        return crossings is > FewestCrossings and < MostCrossings;
    }
}
