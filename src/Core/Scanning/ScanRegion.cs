namespace MLNet.TreeFlow;

/// <summary>The codes of one <see cref="RankedColumn"/> from <paramref name="First"/> up to, and without, <paramref name="End"/>.</summary>
internal readonly record struct CodeRange(int Column, int First, int End)
{
    public bool Contains(byte code) => (uint)(code - First) < (uint)(End - First);
}

/// <summary>One side of a cut at which the groups part differently.</summary>
/// <param name="Ranges">A range for each column that bounds the region, in the order of the columns.</param>
/// <param name="Probability">The probability that the groups differ at the cut.</param>
internal sealed record ScanRegion(CodeRange[] Ranges, double Probability);
