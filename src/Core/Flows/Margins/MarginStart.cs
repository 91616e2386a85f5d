namespace MLNet.TreeFlow;

/// <summary>The shape from which a margin's trees start.</summary>
internal enum MarginStart
{
    /// <summary>Whichever of a few simple shapes fits the column best.</summary>
    BestShape,

    /// <summary>Uniform over the column's range, as in Awaya and Ma (2024).</summary>
    Box,
}
