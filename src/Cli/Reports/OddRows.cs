using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>One of a view's oddest rows.</summary>
/// <param name="Position">Its place in the view, from 0.</param>
/// <param name="Score">Its score.</param>
/// <param name="IsFlagged">Whether the detector flags it.</param>
internal sealed record OddRow(long Position, float Score, bool IsFlagged)
{
    private const int MostSentences = 2;

    /// <summary>Its line in its file.</summary>
    public long Line { get; init; }

    public IReadOnlyList<AnomalyFinding> Findings { get; init; } = [];

    /// <summary>The findings in words. A rule that several of them break is told once.</summary>
    public IEnumerable<string> Sentences => Findings.Select(finding => finding.ToString()).Distinct().Take(MostSentences).DefaultIfEmpty("nothing stands out");
}

/// <summary>The oddest rows of a view, explained, with how many rows it has and how many are flagged.</summary>
/// <param name="Oddest">The rows, the oddest first.</param>
/// <param name="Flagged">The flagged rows of the whole view.</param>
/// <param name="Count">All its rows.</param>
internal sealed record OddRows(OddRow[] Oddest, long Flagged, long Count)
{
    /// <summary>Rows that are odd for one reason are counted among this many of the oddest, as explaining takes a few scores for each.</summary>
    private const int CountedRows = 5000;
    private const int MostNamedLines = 5;

    /// <summary>Says that the counts of rows alike leave some flagged rows out, if they do.</summary>
    public string CountingNote => Flagged > Oddest.Length ? Invariant($" Rows alike are counted among the {Oddest.Length:N0} oddest.") : "";

    /// <summary>
    /// Scores a view, and explains at least its <paramref name="top"/> oddest rows.
    /// <paramref name="lines"/> has each row's line in its file.
    /// </summary>
    public static OddRows Find(TreeFlowAnomalyTransformer detector, IDataView data, int top, IEnumerable<long> lines)
    {
        IDataView scored = detector.Transform(data);
        var highest = new PriorityQueue<OddRow, (float Score, long Earliness)>();
        long count = 0;
        long flagged = 0;
        foreach (object?[] cells in ViewRows.Read(scored, [scored.Schema["Score"], scored.Schema["PredictedLabel"]]))
        {
            var row = new OddRow(count, (float)cells[0]!, (bool)cells[1]!);
            count++;
            flagged += row.IsFlagged ? 1 : 0;
            highest.Enqueue(row, (row.Score, -row.Position));
            if (highest.Count > Math.Max(top, CountedRows))
                highest.Dequeue();
        }

        OddRow[] inOrder = [.. highest.UnorderedItems.Select(item => item.Element).OrderBy(row => row.Position)];
        HashSet<long> positions = [.. inOrder.Select(row => row.Position)];
        IEnumerable<OddRow> explained = inOrder.Zip(LinesAt(positions, lines), detector.Explain(new RowSubset(data, positions.Contains)))
            .Select(row => row.First with { Line = row.Second, Findings = row.Third });
        return new([.. explained.OrderByDescending(row => row.Score)], flagged, count);
    }

    /// <summary>The lines of a group's other rows, or the first few of them.</summary>
    public static string OtherLines(OddRow[] group) =>
        string.Join(", ", group.Skip(1).Take(MostNamedLines).Select(row => Invariant($"{row.Line}"))) + (group.Length > MostNamedLines + 1 ? ", ..." : "");

    /// <summary>The rows in groups that have one first reason and are all flagged or all not. Each starts with its oddest.</summary>
    public OddRow[][] Groups(int count) =>
    [
        .. Oddest.GroupBy(row => row.Findings is [var first, ..] ? (first.Reason, row.IsFlagged, Alone: -1) : ("", row.IsFlagged, Alone: row.Position))
            .Take(count).Select(group => group.ToArray()),
    ];

    private static IEnumerable<long> LinesAt(HashSet<long> positions, IEnumerable<long> lines)
    {
        long position = 0;
        foreach (long line in lines)
        {
            if (positions.Contains(position))
                yield return line;
            position++;
        }
    }
}
