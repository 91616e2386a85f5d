using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Whether, where and by how much a current sample differs from a reference sample.</summary>
public sealed class DriftReport
{
    private const int MostLinesListed = 20;

    internal DriftReport()
    {
    }

    /// <summary>Whether any compared column drifted, or the columns did together. <see cref="SchemaChanges"/> do not count.</summary>
    public bool HasDrift => Joint.Drifted || Columns.Any(column => column.Drifted);

    /// <summary>The result for each column, or each slot of a vector, that was compared, in the order of the columns.</summary>
    public IReadOnlyList<ColumnDrift> Columns { get; internal init; } = [];

    /// <summary>The result for the compared columns taken together.</summary>
    public JointDrift Joint { get; internal init; } = new();

    /// <summary>The columns and slots that only one sample has, or whose type changed.</summary>
    public IReadOnlyList<ColumnNote> SchemaChanges { get; internal init; } = [];

    /// <summary>The columns and slots that both samples have but that could not be compared, each with the reason.</summary>
    public IReadOnlyList<ColumnNote> NotCompared { get; internal init; } = [];

    /// <summary>What else the comparison found that is not drift, such as dates that moved on to a later period.</summary>
    public IReadOnlyList<ColumnNote> Notes { get; internal init; } = [];

    /// <summary>What the comparison also logged as warnings: rows that were sampled, copied rows, pooled categories.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The number of reference rows that were compared.</summary>
    public int ReferenceRowCount { get; internal init; }

    /// <summary>The number of current rows that were compared.</summary>
    public int CurrentRowCount { get; internal init; }

    /// <summary>A summary for a person, the same in every culture, with the largest changes first.</summary>
    public override string ToString()
    {
        ColumnDrift[] drifted = [.. Columns.Where(column => column.Drifted).OrderByDescending(column => column.EffectSize)];
        string verdict = Columns.Count == 0 ? "No column could be compared"
            : Invariant($"{(drifted.Length > 0 ? Invariant($"Drift in {drifted.Length:N0} of") : Joint.Drifted ? "Drift in the joint test of" : "No drift in")} {Columns.Count:N0} column{(Columns.Count == 1 ? "" : "s")}");
        IEnumerable<ColumnNote> novel = Columns.Where(column => !column.Drifted && column.NewCategories.Count > 0)
            .Select(column => new ColumnNote(column.Name, DriftText.List(column.NewCategories)));

        // A joint region on columns that all drifted by themselves would mostly say the same again.
        DriftRegion[] further = [.. Joint.Regions.Where(region => !region.Conditions.All(condition => drifted.Any(column => column.Name == condition.Column)))];
        string[] joint = further.Length > 0 ? [Joint.Describe(further)] : [];
        string[] sampled = Joint.IsPartial ? [Invariant($"The joint test used {Joint.RowCount:N0} of the rows and {Joint.ColumnCount:N0} of the columns.")] : [];
        return string.Join('\n', [
            Invariant($"{verdict} ({ReferenceRowCount:N0} reference rows, {CurrentRowCount:N0} current)."),
            .. Lines(drifted),
            .. Lines(joint),
            .. sampled,
            .. Section("New categories, without drift:", [.. novel]),
            .. Section("Notes:", Notes),
            .. Section("Schema changes:", SchemaChanges),
            .. Section("Not compared:", NotCompared)]);
    }

    /// <summary>The same report, with what the samples' schemas showed.</summary>
    internal DriftReport WithNotes(IEnumerable<ColumnNote> schemaChanges, IEnumerable<ColumnNote> notCompared) => new()
    {
        Columns = Columns,
        Joint = Joint,
        Notes = Notes,
        Warnings = Warnings,
        SchemaChanges = [.. schemaChanges],
        NotCompared = [.. notCompared, .. NotCompared],
        ReferenceRowCount = ReferenceRowCount,
        CurrentRowCount = CurrentRowCount,
    };

    private static IEnumerable<string> Section(string title, IReadOnlyList<ColumnNote> notes) => notes.Count == 0 ? [] : Lines(notes).Prepend(title);

    private static IEnumerable<string> Lines(IReadOnlyList<object> items)
    {
        foreach (object item in items.Take(MostLinesListed))
            yield return "  " + $"{item}".Replace("\n", "\n  ", StringComparison.Ordinal);
        if (items.Count > MostLinesListed)
            yield return Invariant($"  and {items.Count - MostLinesListed:N0} more");
    }
}
