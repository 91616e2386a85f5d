using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

/// <summary>The tool knows the library's messages by their text, so each is provoked here through a command.</summary>
public sealed class WordingTests : IDisposable
{
    /// <summary>The start of a phrase of the library, a command that provokes it, and what the tool must then say.</summary>
    private static readonly (string Phrase, string Command, string Said)[] Cases =
    [
        ("Keep fewer", "anomalies wide.csv", "limit is 4,096. Choose fewer with --columns or --ignore. `treeflow screen` ranks them by a label.\n"),
        ("IgnoredRules", "rules parcels.csv --ignore-rule nonsense", "warning: --ignore-rule has \"nonsense\", but"),
        ("GroupColumnName", "fit regression steps.csv --label price --group shop -o m.zip", "error: --group is 'shop', which has the same value"),
        ("falseAlarmRate", "anomalies steps.csv --false-alarm-rate 0.0001", "warning: --false-alarm-rate is 0.0001, but"),
        (" with a weight", "anomalies three.csv", "has 3 rows, and at least 5"),
        (" and a weight", "screen three.csv --label y", "has 3 rows with a label, and at least 4"),
        ("Check the data source", "anomalies three.csv", "are needed. Supply more rows.\n"),
        ("Check the data source", "screen three.csv --label y", "are needed. Supply more rows.\n"),
        ("MemoryBudgetInBytes", "rules parcels.csv --memory 4KB", "does not fit in the bytes set aside for it (4,096), so"),
        ("Raise the budget", "rules parcels.csv --memory 4KB", "Raise --memory to use more.\n"),
        ("Raise the budget", "drift parcels.csv parcels.csv --memory 4KB", "Raise --memory to use more.\n"),
        (" Make the column Continuous", "anomalies steps.csv", "Those are learned as the nearest step.\n"),
    ];

    private readonly Workspace _space = new();

    public WordingTests()
    {
        // One column more than a joint model takes.
        const int Width = 4097;
        string header = string.Join(',', Enumerable.Range(0, Width).Select(column => $"c{column}"));
        _space.Write("wide.csv", [header, .. Enumerable.Range(0, 6).Select(row => string.Join(',', Enumerable.Repeat(row, Width)))]);
        _space.Write("three.csv", ["x,y", "1.5,a", "2.5,b", "4.5,a"]);

        // Prices are in halves but for one, and there is only one shop.
        static double Price(int row) => row == 7 ? 3.14159 : 0.5 * (row % 41);
        _space.Write("steps.csv", ["price,age,shop", .. Enumerable.Range(0, 300).Select(row => Invariant($"{Price(row)},{20 + (row % 37)},north"))]);
    }

    public static IEnumerable<object[]> Messages => Cases.Select(each => (object[])[each.Command, each.Said]);

    public void Dispose() => _space.Dispose();

    [Theory]
    [MemberData(nameof(Messages))]
    public void A_message_of_the_library_is_said_in_the_words_of_the_tool(string command, string said)
    {
        string error = _space.Run(command).Error.ReplaceLineEndings("\n");

        Assert.Contains(said, error, StringComparison.Ordinal);
        Assert.All(LibraryWording.Phrases, phrase => Assert.DoesNotContain(phrase.Library, error, StringComparison.Ordinal));
    }

    [Fact]
    public void Every_rewording_has_a_case() => Assert.All(
        LibraryWording.Phrases,
        phrase => Assert.Contains(Cases, each => phrase.Library.StartsWith(each.Phrase, StringComparison.Ordinal)));

    [Fact]
    public void The_warning_about_copied_rows_is_recognised()
    {
        string[] parcels = Workspace.Parcels(1);
        _space.Write("copies.csv", [.. parcels, .. parcels[1..], .. parcels[1..]]);

        string[] lines = _space.Succeed("rules copies.csv --ignore Id").Error.Split('\n');

        Assert.Contains(lines, line => line.StartsWith("warning: ", StringComparison.Ordinal) && LibraryWording.TellsOfCopies(line));
    }
}
