namespace MLNet.TreeFlow.Cli;

/// <summary>What a column of a file holds.</summary>
internal enum ColumnType
{
    Number,
    Boolean,
    Time,
    Category,
    Identifier,
    FreeText,
    Empty,
}

internal sealed record FileColumn(string Name, ColumnType Type)
{
    /// <summary>Whether any cell is missing.</summary>
    public bool HasGaps { get; init; }

    /// <summary>Whether every other cell is some spelling of true or false, such as yes or 0.</summary>
    public bool FitsBoolean { get; init; }
}
