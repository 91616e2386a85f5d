using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Whether groups of curves have different mean curves, and where.</summary>
public sealed class CurveComparison
{
    internal CurveComparison(double probability, CurveRegion[] regions, string[] warnings)
    {
        Probability = probability;
        Regions = regions.AsReadOnly();
        Warnings = warnings.AsReadOnly();
    }

    /// <summary>The probability that the mean curves differ. Where they do not, it is above ½ in at most about 4% of samples.</summary>
    public double Probability { get; }

    /// <summary>The stretches in which they clearly differ, in order along the curve. Empty unless <see cref="Probability"/> is above ½.</summary>
    public IReadOnlyList<CurveRegion> Regions { get; }

    /// <summary>What the comparison warned of, such as rows that were left out. Each was also sent to <c>MLContext.Log</c>.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The result in a sentence.</summary>
    public override string ToString() => Probability <= 0.5
        ? Invariant($"No clear difference between the groups' curves (probability {Probability:F2}).")
        : Invariant($"The groups' curves differ (probability {Probability:F2}){(Regions.Count > 0 ? $", in {string.Join(", ", Regions)}" : "")}.");
}
