using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>How one column, or one slot of a vector, differs between two samples.</summary>
public sealed class ColumnDrift
{
    internal ColumnDrift(string name) => Name = name;

    /// <summary>The column's name. A slot is <c>Column.SlotName</c> or <c>Column[3]</c>, or just its own name if its vector is the only column.</summary>
    public string Name { get; }

    /// <summary>
    /// Whether the difference is both beyond chance and large: at least <see cref="DriftOptions.MinimumEffectSize"/>, or a rare
    /// value's doubling or halving.
    /// </summary>
    public bool Drifted { get; internal init; }

    /// <summary>The probability that the column differs at all, however slightly, allowing for the number of columns compared.</summary>
    public double Probability { get; internal init; }

    /// <summary>
    /// The largest difference between the samples in the share of rows that fall in some range or set of categories, or
    /// are missing, from 0 to 1. Chance alone makes it large in small samples.
    /// </summary>
    public double EffectSize { get; internal init; }

    /// <summary>Where the samples differ, clearest first. The regions do not overlap. Empty unless <see cref="Drifted"/>.</summary>
    public IReadOnlyList<DriftRegion> Regions { get; internal init; } = [];

    /// <summary>The categories that only the current sample has, commonest first, whether or not they amount to drift.</summary>
    public IReadOnlyList<string> NewCategories { get; internal init; } = [];

    /// <summary>Where the samples differ most, if they surely do and that is too little for drift.</summary>
    internal DriftRegion? SmallChange { get; init; }

    /// <summary>The verdict, then a line for each region.</summary>
    public override string ToString() => string.Join("\n  ", [
        Invariant($"{Name}: {(Drifted ? "drifted" : "no drift")}, effect size {EffectSize:0.000}, probability {DriftText.Probability(Probability)}"),
        .. Regions.Select(region => region.ToString())]);
}
