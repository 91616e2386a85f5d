using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Puts a fitted cluster in the data's own units, and in words.</summary>
internal static class ClusterWords
{
    /// <summary>A segment is named by at most so many columns: those in which it stands out most.</summary>
    private const int MostNamed = 4;

    /// <summary>A move is told in the columns that have at least this share of its largest part.</summary>
    private const double LeastShareOfMove = 0.4;

    /// <summary>A share below this is told to a tenth of a percent, since whole ones would hide its change.</summary>
    private const double SmallShare = 0.05;

    public static ClusterChange Describe(Component component, bool hasResized, bool hasMoved, ClusterRows rows)
    {
        int[] columns = [.. Enumerable.Range(0, rows.Width)];
        double[] center = Array.ConvertAll(columns, j => rows.Centers[j] + (rows.Spreads[j] * component.Means[0][j]));
        double[] shift = Array.ConvertAll(columns, j => rows.Spreads[j] * (component.Means[1][j] - component.Means[0][j]));
        double SpreadIn(int j) => rows.Spreads[j] * Math.Sqrt(component.Covariance[j][j]);
        double Move(int j) => Math.Abs(shift[j]) / SpreadIn(j);

        IEnumerable<int> named = columns.OrderByDescending(j => Math.Abs(component.Means[0][j])).Take(MostNamed).Order();
        IEnumerable<string> place = named.Select(j => $"{rows.Names[j]} {Round(center[j], SpreadIn(j))}");
        IEnumerable<string> moves = columns.Where(j => Move(j) >= LeastShareOfMove * columns.Max(Move))
            .Select(j => $"{rows.Names[j]} {Round(center[j] + shift[j], Math.Min(SpreadIn(j), Math.Abs(shift[j])))}");
        double from = component.Shares[0];
        double to = component.Shares[1];
        string size = hasResized
            ? $"{(to > from ? "grew" : "shrank")} from {Percent(from)} to {Percent(to)}"
            : $"has {Percent(from)} of the reference and {Percent(to)} of the current rows";
        string change = !hasMoved ? size : $"moved to {string.Join(", ", moves)}{(hasResized ? $", and {size}" : "")}";
        return new()
        {
            ReferenceShare = from,
            CurrentShare = to,
            Center = center.AsReadOnly(),
            Shift = shift.AsReadOnly(),
            HasResized = hasResized,
            HasMoved = hasMoved,
            Words = $"the segment around {string.Join(", ", place)} {change}",
        };
    }

    private static string Percent(double share) => Invariant($"{Math.Round(100 * share, share < SmallShare ? 1 : 0)}%");

    /// <summary>A number to the power of ten below a third of a spread.</summary>
    private static string Round(double value, double spread)
    {
        double unit = Math.Pow(10, Math.Floor(Math.Log10(spread / 3)));
        return ValueText.Number(unit > 0 ? Math.Round(value / unit) * unit : value);
    }
}
