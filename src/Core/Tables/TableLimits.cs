namespace MLNet.TreeFlow;

/// <summary>The sizes past which a joint model of a table is refused.</summary>
internal static class TableLimits
{
    public const int MostColumns = 4096;
    public const int MostCategories = 10_000;
    public const int FewestRows = 5;

    public static void RequireRows(int count)
    {
        if (count >= FewestRows)
            return;

        string rows = count == 1 ? "row" : "rows";
        throw new ArgumentException($"The training data has {count} {rows} with a weight above 0, and at least {FewestRows} are needed. "
            + "Check the data source and any filters, or supply more rows.");
    }
}
