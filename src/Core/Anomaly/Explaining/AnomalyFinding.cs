namespace MLNet.TreeFlow;

/// <summary>One odd cell of a row: its value, and what was expected there.</summary>
public sealed class AnomalyFinding
{
    private readonly string _text;

    internal AnomalyFinding(string column, string value, ExpectedValues expected, string reason, string text)
    {
        Column = column;
        Value = value;
        Expected = expected;
        Reason = reason;
        _text = text;
    }

    /// <summary>The name of the input column or slot.</summary>
    public string Column { get; }

    /// <summary>For a time, what is odd about it, such as "time of day" or "time since pickup". Otherwise null.</summary>
    /// <remarks><see cref="Value"/> and <see cref="Expected"/> are then those of that part.</remarks>
    public string? Part { get; internal init; }

    /// <summary>The value in words: a number, a category, a time, or "missing".</summary>
    public string Value { get; }

    /// <summary>What most training rows that are like this one have in the cell.</summary>
    public ExpectedValues Expected { get; }

    /// <summary>How much the cell makes the row odd. It is the cell's entry in <c>FeatureContributions</c>.</summary>
    public double Contribution { get; internal init; }

    /// <summary>The rule that the cell breaks, or null.</summary>
    public TableRule? Rule { get; internal init; }

    /// <summary>
    /// The finding without its numbers, such as "tip is high" or the rule's name.
    /// Group by it to count the rows that are odd in the same way.
    /// </summary>
    public string Reason { get; }

    /// <summary>For example, "tip is 44.00; 0.00 to 6.50 is usual for this fare and payment".</summary>
    public override string ToString() => _text;
}
