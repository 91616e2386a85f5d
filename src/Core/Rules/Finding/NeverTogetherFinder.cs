using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Finds pairs of values that chance would often put in one row, and that (almost) never are.</summary>
internal static class NeverTogetherFinder
{
    /// <summary>Only a column's commonest values can be expected together often enough.</summary>
    private const int MostValues = 64;

    /// <summary>Whole numbers with more values than this are amounts, not codes.</summary>
    private const int MostWholeValues = 12;

    /// <summary>A pair must be expected in this many rows more than the log of the number of pairs, so that chance empties none.</summary>
    private const double LeastExpected = 9;

    /// <summary>It may occur in one row for each so many expected, as a slip, up to <see cref="MostSlips"/> or a tiny share of a large table.</summary>
    private const double ExpectedPerSlip = 60;
    private const int MostSlips = 5;
    private const double MostSlipShare = 0.0002;

    /// <summary>The rows that all pairs of columns may be counted on together.</summary>
    private const double MostWork = 5e8;

    public static TableRule[] Find(RuleTable table, int[] searched, CodedColumn[] coded, Func<int, int, bool> isExplained, TrainingContext context)
    {
        Dictionary<int, CodedColumn> byColumn = coded.ToDictionary(column => column.Column);
        States[] columns = [.. context.Map(searched.Length, i => StatesOf(table, searched[i], byColumn.GetValueOrDefault(searched[i]))).OfType<States>()];
        double states = columns.Sum(column => column.Count);
        double least = LeastExpected + Math.Log(1 + (states * states / 2));
        int rows = (int)Math.Min(table.RowCount, 2 * MostWork / Math.Max(1, (double)columns.Length * columns.Length));
        return
        [
            .. context.Map(columns.Length, i => columns[..i].Where(first => !isExplained(first.Coded.Column, columns[i].Coded.Column))
                // Many columns are tried on fewer rows, and only what shows there is counted on all.
                .Where(first => rows == table.RowCount || EmptyPairs(first, columns[i], rows, least / 2).Length > 0)
                .Select(first => Rule(table, first, columns[i], EmptyPairs(first, columns[i], table.RowCount, least))).OfType<TableRule>().ToArray())
                .SelectMany(rules => rules),
        ];
    }

    private static States? StatesOf(RuleTable table, int column, CodedColumn? coded)
    {
        RuleColumn own = table.Columns[column];
        if (coded is not null && (own.IsCategory || (!own.Description.IsTime && coded.Values.Length <= MostWholeValues)))
            return new(coded, IsAmount: false);
        if (own.IsDate || own.IsCategory || !table[column].Contains(0))
            return null;
        double[] areSet = Array.ConvertAll(table[column], value => double.IsNaN(value) ? value : value == 0 ? 0 : 1);
        return CodedColumn.Of(column, areSet, 2) is { } amounts ? new(amounts, IsAmount: true) : null;
    }

    private static TableRule? Rule(RuleTable table, States first, States second, (double, double)[] pairs)
    {
        if (pairs.Length == 0)
            return null;

        var rule = new NeverTogetherRule(table.Columns, [first.Coded.Column, second.Coded.Column], [first.IsAmount, second.IsAmount], pairs);
        return rule.Count(table);
    }

    /// <summary>The pairs of values that the first rows lack, those most expected first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (double, double)[] EmptyPairs(States first, States second, int rows, double leastExpected)
    {
        // The last row and column of the counts are for the rarer values.
        var counts = new int[first.Count + 1, second.Count + 1];
        int[] firstCodes = first.Coded.Codes;
        int[] secondCodes = second.Coded.Codes;
        int firstCount = first.Count;
        int secondCount = second.Count;
        for (int row = 0; row < rows; row++)
        {
            if (firstCodes[row] >= 0 && secondCodes[row] >= 0)
                counts[Math.Min(firstCodes[row], firstCount), Math.Min(secondCodes[row], secondCount)]++;
        }

        var across = new double[firstCount + 1];
        var down = new double[secondCount + 1];
        for (int a = 0; a <= firstCount; a++)
        {
            for (int b = 0; b <= secondCount; b++)
            {
                across[a] += counts[a, b];
                down[b] += counts[a, b];
            }
        }

        double total = across.Sum();
        double mostSlips = Math.Max(MostSlips, MostSlipShare * total);
        List<(double Expected, (double, double) Pair)> empty = [];
        for (int a = 0; a < firstCount; a++)
        {
            for (int b = 0; b < secondCount; b++)
            {
                double expected = across[a] * down[b] / total;
                if (expected >= leastExpected && counts[a, b] <= Math.Min(expected / ExpectedPerSlip, mostSlips))
                    empty.Add((expected, (first.Coded.Values[a], second.Coded.Values[b])));
            }
        }

        return [.. empty.OrderByDescending(cell => cell.Expected).Select(cell => cell.Pair)];
    }

    /// <summary>A column's values or, for an amount, whether they are zero.</summary>
    private sealed record States(CodedColumn Coded, bool IsAmount)
    {
        public int Count => Math.Min(Coded.Values.Length, MostValues);
    }
}
