using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>How two samples differ with their columns taken together. It sees a change in how columns relate, which no column shows alone.</summary>
public sealed class JointDrift
{
    internal JointDrift()
    {
    }

    /// <summary>
    /// Whether the difference is both beyond chance and at least <see cref="DriftOptions.MinimumEffectSize"/>.
    /// A change in one column counts too.
    /// </summary>
    public bool Drifted { get; internal init; }

    /// <summary>The probability that the samples differ at all, however slightly, from even odds. It is 0 if no column varies.</summary>
    public double Probability { get; internal init; }

    /// <summary>
    /// Where the samples differ, those that no single column explains first.
    /// Regions on different columns may overlap. Empty unless <see cref="Drifted"/>.
    /// </summary>
    public IReadOnlyList<DriftRegion> Regions { get; internal init; } = [];

    /// <summary>The number of columns tested: those that vary, or a part of them if there are hundreds.</summary>
    public int ColumnCount { get; internal init; }

    /// <summary>The number of rows tested, of both samples: all, or a uniform sample of many. A region's shares are always of all rows.</summary>
    public int RowCount { get; internal init; }

    /// <summary>Whether any row, or any column that varies, was left out.</summary>
    internal bool IsPartial { get; init; }

    /// <summary>The verdict, then a line for each region.</summary>
    public override string ToString() => Describe(Regions);

    internal string Describe(IEnumerable<DriftRegion> regions) => string.Join("\n  ", [
        Invariant($"Columns together: {(Drifted ? "drifted" : "no drift")}, probability {DriftText.Probability(Probability)}"),
        .. regions.Select(region => region.ToString())]);
}
