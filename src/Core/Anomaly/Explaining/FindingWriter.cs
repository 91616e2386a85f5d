using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Writes the findings of one row, the cell that is most to blame first.</summary>
internal sealed class FindingWriter(Detector detector, BlamedRow row, Func<int, string?> textOf)
{
    /// <summary>A rule's break is told once. Its other columns say what would have kept it.</summary>
    private readonly HashSet<TableRule> _told = [];

    /// <summary>The finding of one of the user's columns.</summary>
    public AnomalyFinding Describe(int column)
    {
        int cell = OddestPart(column);
        double contribution = row.Contributions[column];
        (TableRule Rule, string Text)? broken = BrokenRule(column);
        RuleColumn own = detector.RuleModel.Rules.Columns[column];
        DerivedSlot? part = detector.PartOf(cell);
        if (part is { Part: TimePart.Remoteness })
            return Remote(own, part.Period, row.RuleValues[column], contribution, broken);

        double value = row.Cells.Values[cell];
        var (usual, predictors) = Usual(cell, value, asksColumn: broken is null);
        if (broken is var (rule, _) && part is null)
            usual = usual.Keeping(rule, column, row.RuleValues.ToArray());
        usual = usual.Rounded(detector.Encoding.Coders[cell].Ruler);

        CellWords words = part is null
            ? CellWords.Of(own, textOf(own.Description.FirstSlot))
            : CellWords.Of(part, NameOfSlot, fromStart: detector.Sources[cell] != column);
        if (broken is not var (brokenRule, text))
            return words.Finding(value, usual, predictors, contribution);

        bool tellsRule = _told.Add(brokenRule) || usual.Contains(value) || part is not null;
        return words.Finding(value, usual, [], contribution, (brokenRule, tellsRule ? text : words.Finding(value, usual, predictors, contribution).ToString()));
    }

    /// <summary>What is usual in a cell, and the columns that this depends on. A value that fits its row may still be rare in its column.</summary>
    private (UsualValues Usual, string[] Predictors) Usual(int cell, double value, bool asksColumn)
    {
        var inColumn = UsualValues.InColumn(detector.Checks.Columns[cell], value);
        if (detector.Checks.Cells.ElementAtOrDefault(cell) is not { } check || (check.Numbers.Length == 0 && check.Column.IsNumber(value)))
            return (inColumn, []);

        var inRow = UsualValues.InRow(check, detector.Verdict.CellTails[cell], row);
        return asksColumn && inRow.Contains(value) && !inColumn.Contains(value) ? (inColumn, []) : (inRow, [.. check.Predictors.Select(NameOfCell).Distinct()]);
    }

    /// <summary>A time that is far from the training period is told as the time itself.</summary>
    private static AnomalyFinding Remote(RuleColumn own, Period period, double time, double contribution, (TableRule Rule, string Text)? broken)
    {
        double offset = own.Time?.Offset ?? 0;
        return CellWords.Of(own, null).Finding(time, new([], new(period.First - offset, period.Last - offset)), [], contribution, broken);
    }

    private int OddestPart(int column) => Enumerable.Range(0, detector.Sources.Length)
        .Where(cell => detector.Sources[cell] == column || detector.OtherSourceOf(cell) == column)
        .MaxBy(cell => row.Blames[cell]);

    private (TableRule Rule, string Text)? BrokenRule(int column)
    {
        bool IsBrokenHere(TableRule rule) => rule.Indices.Contains(column) && rule.IsKeptBy(row.RuleValues) == false;
        TableRule? rule = detector.Rules.Where(IsBrokenHere).MinBy(rule => rule.Indices.Length);
        if (rule is null)
            return null;

        string others = rule.BrokenRows == 0 ? "all" : Invariant($"{rule.CheckedRows - rule.BrokenRows:N0} of");
        return (rule, Invariant($"{rule.DescribeBreak(row.RuleValues)}, unlike {others} {rule.CheckedRows:N0} training rows"));
    }

    private string NameOfCell(int cell) => detector.PartOf(cell)?.PartName(NameOfSlot) ?? detector.Encoding.Columns[cell].Name;

    private string NameOfSlot(int slot) => detector.Columns.Last(column => column.FirstSlot <= slot).Name;
}
