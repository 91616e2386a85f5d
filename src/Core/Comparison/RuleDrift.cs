using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A rule of the reference rows that current rows break.</summary>
public sealed class RuleDrift
{
    internal RuleDrift(TableRule rule) => Rule = rule;

    /// <summary>The rule, as it was found in the reference.</summary>
    public TableRule Rule { get; }

    /// <summary>The number of current rows that break it.</summary>
    public int BrokenRowCount { get; internal init; }

    /// <summary>Their share of the current rows to which the rule applies, from 0 to 1.</summary>
    public double CurrentShare { get; internal init; }

    /// <summary>Whether that is too many for chance. It then sets <see cref="DriftReport.HasDrift"/>.</summary>
    public bool Drifted { get; internal init; }

    /// <summary>For example, "total = net + tax: broken by 0% of the reference, 4% now (80 rows)".</summary>
    public override string ToString() =>
        $"{Rule.Name}: broken by {DriftText.Percent(1 - Rule.ShareKept)} of the reference, {DriftText.Percent(CurrentShare)} now "
        + Invariant($"({BrokenRowCount:N0} row{(BrokenRowCount == 1 ? "" : "s")})");
}
