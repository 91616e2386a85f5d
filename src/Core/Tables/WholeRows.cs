namespace MLNet.TreeFlow;

/// <summary>Chooses the columns and rows for a fit that cannot take a missing value.</summary>
internal static class WholeRows
{
    /// <summary>A column must be there in this share of the rows, since each row that lacks it is lost to the whole fit.</summary>
    private const double LeastPresentShare = 0.9;

    public static bool IsMostlyPresent(double[] values) => values.Count(double.IsFinite) >= LeastPresentShare * values.Length;

    /// <summary>The rows in which each of one or more columns is finite.</summary>
    public static int[] Of(double[][] columns) =>
        [.. Enumerable.Range(0, columns[0].Length).Where(row => Array.TrueForAll(columns, column => double.IsFinite(column[row])))];
}
