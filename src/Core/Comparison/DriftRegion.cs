namespace MLNet.TreeFlow;

/// <summary>A set of rows that one sample has more of than the other.</summary>
public sealed class DriftRegion
{
    internal DriftRegion(IReadOnlyList<RegionCondition> conditions, double referenceShare, double currentShare, double probability)
    {
        Conditions = conditions;
        ReferenceShare = referenceShare;
        CurrentShare = currentShare;
        Probability = probability;
    }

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
