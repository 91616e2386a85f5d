using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Whether, where and by how much a current sample differs from a reference sample.</summary>
public sealed class DriftReport
{
    /// <summary>A section of the summary lists so many items and counts the rest, so that a wide table stays readable.</summary>
    private const int MostLinesListed = 20;

    internal DriftReport()
    {
    }

    /// <summary>
    /// Whether any compared column drifted, the columns did together, or a rule is broken beyond chance.
    /// <see cref="SchemaChanges"/> do not count.
    /// </summary>
    public bool HasDrift => Joint.Drifted || Columns.Any(column => column.Drifted) || BrokenRules.Any(rule => rule.Drifted);

    /// <summary>
    /// Whether there is drift, a column was lost, added or changed its type, or nothing could be compared.
    /// This is the one to guard a pipeline with.
    /// </summary>
    public bool HasAnyChange => HasDrift || SchemaChanges.Count > 0 || IncomparableColumns.Count > 0 || Columns.Count == 0;

    /// <summary>The reference's rules that current rows break: more often than chance allows, or at all if no reference row did.</summary>
    public IReadOnlyList<RuleDrift> BrokenRules { get; internal init; } = [];

    /// <summary>The columns that surely changed, but by too little to count as drift, each with where it changed most.</summary>
    public IReadOnlyList<ColumnNote> SmallChanges { get; internal init; } = [];

    /// <summary>The columns and slots that only the reference has. They are among the <see cref="SchemaChanges"/>.</summary>
    public IReadOnlyList<string> LostColumns { get; internal init; } = [];

    /// <summary>The columns whose type or slots changed so much that they could not be compared. They are among <see cref="NotCompared"/>.</summary>
    public IReadOnlyList<string> IncomparableColumns { get; internal init; } = [];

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
        string[] skipped = [.. LostColumns.Concat(NotCompared.Select(note => note.Name))];
        string unseen = HasDrift || skipped.Length == 0 ? "" : $" That leaves out {DriftText.List(skipped, "and")}.";
        IEnumerable<ColumnNote> novel = Columns.Where(column => !column.Drifted && column.NewCategories.Count > 0)
            .Select(column => new ColumnNote(column.Name, DriftText.List(column.NewCategories)));

        // A joint region on columns that all drifted by themselves would mostly say the same again.
        bool DriftedAlone(RegionCondition condition) => drifted.Any(column => column.Name == condition.Column);
        DriftRegion[] further = [.. Joint.Regions.Where(region => !region.Conditions.All(DriftedAlone))];
        string[] joint = further.Length > 0 ? [Joint.Describe(further)] : [];
        string[] sampled = Joint.IsPartial
            ? [Invariant($"The joint test used {Joint.RowCount:N0} of the rows and {Joint.ColumnCount:N0} of the columns.")]
            : [];
        return string.Join('\n', [
            Invariant($"{Verdict(drifted.Length)} ({ReferenceRowCount:N0} reference rows, {CurrentRowCount:N0} current).") + unseen,
            .. Lines(drifted),
            .. Lines(joint),
            .. sampled,
            .. Section("Broken rules:", BrokenRules),
            .. Section("Certain, but too small for drift:", SmallChanges),
            .. Section("New categories, without drift:", [.. novel]),
            .. Section("Notes:", Notes),
            .. Section("Schema changes:", SchemaChanges),
            .. Section("Not compared:", NotCompared)]);
    }

    /// <summary>The same report, with what the samples' schemas showed.</summary>
    internal DriftReport WithNotes(
        IEnumerable<ColumnNote> schemaChanges, IEnumerable<ColumnNote> notCompared, IEnumerable<string> lost, IEnumerable<string> incomparable) => new()
        {
            Columns = Columns,
            Joint = Joint,
            Notes = Notes,
            BrokenRules = BrokenRules,
            SmallChanges = SmallChanges,
            LostColumns = [.. lost],
            IncomparableColumns = [.. incomparable],
            Warnings = Warnings,
            SchemaChanges = [.. schemaChanges],
            NotCompared = [.. notCompared, .. NotCompared],
            ReferenceRowCount = ReferenceRowCount,
            CurrentRowCount = CurrentRowCount,
        };

    private static IEnumerable<string> Section(string title, IReadOnlyList<object> notes) => notes.Count == 0 ? [] : Lines(notes).Prepend(title);

    private static IEnumerable<string> Lines(IReadOnlyList<object> items)
    {
        foreach (object item in items.Take(MostLinesListed))
            yield return "  " + $"{item}".Replace("\n", "\n  ", StringComparison.Ordinal);
        if (items.Count > MostLinesListed)
            yield return Invariant($"  and {items.Count - MostLinesListed:N0} more");
    }

    private string Verdict(int driftedColumns)
    {
        if (Columns.Count == 0)
            return "No column could be compared";
        string finding = driftedColumns > 0 ? Invariant($"Drift in {driftedColumns:N0} of")
            : Joint.Drifted ? "Drift in the joint test of"
            : HasDrift ? "Drift in the rules of"
            : "No drift in";
        return Invariant($"{finding} {Columns.Count:N0} column{(Columns.Count == 1 ? "" : "s")}");
    }
}
