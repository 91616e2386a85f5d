namespace MLNet.TreeFlow;

/// <summary>One column's part in a region: a range of values, some categories, or being missing.</summary>
public sealed class RegionCondition
{
    private readonly bool _isTimeOfYear;

    internal RegionCondition(SlotPair pair)
    {
        Name = pair.Name;
        Column = pair.Column;
        _isTimeOfYear = pair.Part == TimePart.TimeOfYear;
    }

    /// <summary>What the condition is on: a column or slot, or a part of a time, such as "pickup, time of day".</summary>
    public string Name { get; }

    /// <summary>The column or slot, as in <see cref="ColumnDrift.Name"/>.</summary>
    public string Column { get; }

    /// <summary>
    /// The smallest value in the range, or null if the condition is not a range. It is a <see cref="double"/> for any
    /// column of numbers, and otherwise a <see cref="DateTime"/>, <see cref="DateTimeOffset"/> or <see cref="TimeSpan"/>.
    /// A time of day or a gap is a <see cref="TimeSpan"/>, and a time of year is a date in 2000.
    /// </summary>
    public object? Lower { get; internal init; }

    /// <summary>The largest value in the range, of the same type as <see cref="Lower"/>.</summary>
    public object? Upper { get; internal init; }

    /// <summary>The categories, commonest first, or none if the condition is not about categories.</summary>
    public IReadOnlyList<string> Categories { get; internal init; } = [];

    /// <summary>Whether the condition is that the value is missing.</summary>
    public bool IsMissing => Lower is null && Categories.Count == 0;

    /// <summary>Whether a missing value meets the condition too, besides the range or the categories. Only in a joint region.</summary>
    public bool OrMissing { get; internal init; }

    /// <summary>Whether the reference has none of the <see cref="Categories"/>.</summary>
    public bool IsNew { get; internal init; }

    /// <summary>For example, "Age 31 to 38", with the ends rounded.</summary>
    public override string ToString() => OrMissing ? $"({Text} or missing)" : Text;

    private string Text =>
        IsMissing ? $"{Name} is missing"
        : Lower is null ? $"{Name} is {DriftText.List(Categories)}{(IsNew ? " (new)" : "")}"
        : _isTimeOfYear ? FormattableString.Invariant($"{Name} {Lower:d MMMM} to {Upper:d MMMM}")
        : $"{Name} {DriftText.Range(Lower, Upper!)}";
}
