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

    /// <summary>Words that are categories, though they usually mean a missing value.</summary>
    public IReadOnlyList<string> KeptWords { get; init; } = [];

    /// <summary>The name or the number of a workbook's sheet.</summary>
    public string? Sheet { get; init; }

    /// <summary>Whether the command reads several files, so that <see cref="Sheet"/> may be meant for another of them.</summary>
    public bool MayLackSheets { get; init; }

    /// <summary>The options that a model was fitted with. They settle what this file leaves open, and never overrule what it shows.</summary>
    public ReadOptions? Usual { get; init; }

    /// <inheritdoc cref="SavedReading.ExpectedPoint"/>
    public bool ExpectedPoint { get; init; }

    /// <summary>Whether the command needs a column. One that it does not need is left undecoded, where the format allows that.</summary>
    public Func<string, bool> IsUsed { get; init; } = _ => true;
}
