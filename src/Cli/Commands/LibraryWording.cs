namespace MLNet.TreeFlow.Cli;

/// <summary>
/// All that the tool assumes about the text of the library's messages. Those speak of weights and settings that the tool does not have.
/// <c>WordingTests</c> provokes a real message for each phrase here, so that one which the library rewords fails a test.
/// </summary>
internal static class LibraryWording
{
    /// <summary>Each phrase of the library, and what the tool says in its place.</summary>
    public static readonly IReadOnlyList<(string Library, string Tool)> Phrases =
    [
        ("Keep fewer, for example with feature selection, ProjectToPrincipalComponents, or a lower numberOfBits in OneHotHashEncoding.",
            "Choose fewer with --columns or --ignore. `treeflow screen` ranks them by a label."),
        ("IgnoredRules", "--ignore-rule"),
        ("GroupColumnName", "--group"),
        ("falseAlarmRate", "--false-alarm-rate"),
        (" with a weight above 0", ""),
        (" and a weight above 0", ""),
        ("Check the data source and any filters, or supply", "Supply"),
        ("MemoryBudgetInBytes", "the bytes set aside for it"),
        ("Raise the budget", "Raise --memory"),
        (" Make the column Continuous to keep them as they are.", ""),
    ];

    /// <summary>A warning of the library, for the command line.</summary>
    public static string Reword(string message) =>
        Phrases.Aggregate(message, (text, phrase) => text.Replace(phrase.Library, phrase.Tool, StringComparison.Ordinal));

    /// <summary>An error of the library, without the name of the parameter that .NET adds to it.</summary>
    public static string Reword(ArgumentException error) => Reword(error.Message.Replace($" (Parameter '{error.ParamName}')", "", StringComparison.Ordinal));

    /// <summary>Whether a warning is the one about rows that are copies of others.</summary>
    public static bool TellsOfCopies(string warning) => warning.Contains("exact copies", StringComparison.Ordinal);
}
