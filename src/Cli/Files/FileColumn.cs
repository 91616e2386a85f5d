namespace MLNet.TreeFlow.Cli;

/// <summary>What a column of a file holds.</summary>
internal enum ColumnType
{
    Number,
    Boolean,
    Time,

    /// <summary>A time of day, or a length of time.</summary>
    Clock,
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

    /// <summary>Whether it has values, and each is written exactly as an Int64 would be.</summary>
    public bool FitsInt64 { get; init; }

    /// <summary>Whether only text can hold its cells without loss: they are stored as text, or are codes, or have more digits than a double.</summary>
    public bool NeedsText { get; init; }

    /// <summary>For times, the type that holds them as they are: dates, times on a clock, or moments in UTC.</summary>
    public Type TimeType { get; init; } = typeof(DateTime);

    /// <summary>The categories of a model, which the cells are read as where only one fits.</summary>
    public KnownCategories? Categories { get; init; }
}
