using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>Puts one cell in words.</summary>
/// <param name="Column">The user's column.</param>
/// <param name="Part">The part of a time that the cell is, or null.</param>
/// <param name="TextOf">Puts a value in words.</param>
/// <param name="IsName">Whether the values are the names of categories, which are quoted.</param>
internal sealed record CellWords(string Column, string? Part, Func<double, string> TextOf, bool IsName)
{
    /// <summary>Turns a value into the unit that <see cref="ExpectedValues.Lower"/> promises.</summary>
    public Func<double, double> ToShown { get; init; } = value => value;

    /// <summary>What a sentence calls the cell.</summary>
    private string Subject { get; init; } = Column;

    /// <summary>One of the user's own columns. <paramref name="newText"/> is the row's text, if it is one that training never had.</summary>
    public static CellWords Of(RuleColumn column, string? newText)
    {
        IReadOnlyList<string> names = column.Description.Categories;
        if (!column.IsCategory || names.Count == 0)
            return new(column.Name, null, column.Text, IsName: false);

        string NameOf(double code) => double.IsNaN(code) ? ValueText.Missing : code >= 0 && code < names.Count ? names[(int)code] : newText ?? "a new category";
        return new(column.Name, null, NameOf, IsName: true);
    }

    /// <summary>A part of a time. A gap is found under both its times, and told in the same sentence.</summary>
    public static CellWords Of(DerivedSlot part, Func<int, string> nameOfSlot, bool fromStart)
    {
        double OnCycle(double value) => Clock.Phase(value + part.Origin, part.Cycle);
        Func<double, string> textOf = part.Part switch
        {
            TimePart.Weekday => day => Clock.Weekdays[(int)day],
            TimePart.TimeOfYear => day => DerivedSlot.DateOfYear(day).ToString("d MMMM", CultureInfo.InvariantCulture),
            _ => ValueText.Duration,
        };
        string column = nameOfSlot(fromStart ? part.OtherSlot : part.Slot);
        string? name = fromStart ? $"time until {nameOfSlot(part.Slot)}" : part.PartName(nameOfSlot);
        return new(column, name, value => double.IsNaN(value) ? ValueText.Missing : textOf(value), IsName: false)
        {
            Subject = part.Name(nameOfSlot),
            ToShown = part.Part is TimePart.TimeOfDay or TimePart.TimeOfYear ? OnCycle : value => value,
        };
    }

    /// <param name="value">The cell's value.</param>
    /// <param name="usual">What is usual there.</param>
    /// <param name="predictors">The names of the columns that this depends on most.</param>
    /// <param name="contribution">The cell's contribution.</param>
    /// <param name="broken">A rule that it breaks with the words for that, or null.</param>
    public AnomalyFinding Finding(double value, UsualValues usual, string[] predictors, double contribution, (TableRule Rule, string Text)? broken = null)
    {
        ValueBounds? range = usual.Range is var (lower, upper) ? new(ToShown(lower), ToShown(upper)) : null;
        var expected = new ExpectedValues([.. usual.Values.Select(ToShown).Select(TextOf)], range, TextOf, IsName);
        string own = TextOf(ToShown(value));
        string statement = $"{Subject} is {(IsName && !double.IsNaN(value) ? $"'{own}'" : own)}";
        string given = predictors.Length == 0 ? "" : $" for this {string.Join(" and ", predictors)}";
        string text = usual.Contains(value) ? $"{statement}, which is rare beside the row's other values"
            : expected.ToString() is { Length: > 0 } values ? $"{statement}; {values} is usual{given}"
            : $"{statement}, which is rare";
        return new(Column, own, expected, broken?.Rule.Name ?? ReasonOf(value, usual, statement), broken?.Text ?? text)
        {
            Part = Part,
            Contribution = contribution,
            Rule = broken?.Rule,
        };
    }

    private string ReasonOf(double value, UsualValues usual, string statement)
    {
        if (usual.Contains(value))
            return $"{Subject} is rare beside the row's other values";
        return value > usual.Range?.Maximum ? $"{Subject} is high" : value < usual.Range?.Minimum ? $"{Subject} is low" : statement;
    }
}
