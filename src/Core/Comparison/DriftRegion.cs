namespace MLNet.TreeFlow;

/// <summary>A set of rows that one sample has more of than the other.</summary>
public sealed class DriftRegion
{
    internal DriftRegion(IReadOnlyList<RegionCondition> conditions, double referenceShare, double currentShare, double probability) =>
        (Conditions, ReferenceShare, CurrentShare, Probability) = (conditions, referenceShare, currentShare, probability);

    /// <summary>What a row must meet to be in the region: one condition for each column involved.</summary>
    public IReadOnlyList<RegionCondition> Conditions { get; }

    /// <summary>The share of all reference rows that are in the region, from 0 to 1.</summary>
    public double ReferenceShare { get; }

    /// <summary>The share of all current rows that are in the region, from 0 to 1.</summary>
    public double CurrentShare { get; }

    /// <summary>The probability that the samples really differ here, given that they differ somewhere.</summary>
    public double Probability { get; }

    /// <summary>The size of the difference between the two shares.</summary>
    public double EffectSize => Math.Abs(CurrentShare - ReferenceShare);

    /// <summary>For example, "Age 31 to 38: 2% of the reference, 9% now".</summary>
    public override string ToString() =>
        $"{string.Join(" and ", Conditions)}: {DriftText.Percent(ReferenceShare)} of the reference, {DriftText.Percent(CurrentShare)} now";
}

/// <summary>One column's part in a region: a range of values, some categories, or being missing.</summary>
public sealed class RegionCondition
{
    internal RegionCondition(string name) => Name = name;

    /// <summary>The column or slot, as in <see cref="ColumnDrift.Name"/>.</summary>
    public string Name { get; }

    /// <summary>
    /// The smallest value in the range, or null if the condition is not a range. It is a <see cref="double"/> for any
    /// column of numbers, and otherwise a <see cref="DateTime"/>, <see cref="DateTimeOffset"/> or <see cref="TimeSpan"/>.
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
        : $"{Name} {DriftText.Range(Lower, Upper!)}";
}
