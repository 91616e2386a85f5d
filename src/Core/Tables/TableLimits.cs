namespace MLNet.TreeFlow;

/// <summary>The sizes past which a joint model of a table is refused.</summary>
internal static class TableLimits
{
    public const int MostColumns = 4096;
    public const int MostCategories = 10_000;
    public const int FewestRows = 5;
}
