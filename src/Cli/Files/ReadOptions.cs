using System.Text;

namespace MLNet.TreeFlow.Cli;

/// <summary>The order of the parts of a date such as 01/02/24.</summary>
internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>What the user says about a file. Whatever is left unset is worked out from the file.</summary>
internal sealed record ReadOptions
{
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark: a point or a comma.</summary>
    public char? Decimal { get; init; }

    public Encoding? Encoding { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Whether a time with an offset is read by its own clock, and not converted to UTC.</summary>
    public bool LocalTime { get; init; }

    /// <summary>The line, counted from 1, that names the columns; 0 if none does.</summary>
    public int? HeaderLine { get; init; }

    /// <summary>Words that mean a missing value, besides the usual ones.</summary>
    public IReadOnlyList<string> MissingWords { get; init; } = [];

    /// <summary>Columns that are categories whatever they look like.</summary>
    public IReadOnlyList<string> TextColumns { get; init; } = [];

    /// <summary>Columns that are numbers, even if they look like identifiers.</summary>
    public IReadOnlyList<string> NumberColumns { get; init; } = [];
}
