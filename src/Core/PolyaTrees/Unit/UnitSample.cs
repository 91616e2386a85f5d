namespace MLNet.TreeFlow;

/// <summary>Training rows in the open unit cube, in random order. Ties are already spread out.</summary>
/// <param name="Columns">Each dimension's values, all of one length.</param>
/// <param name="Groups">Each row's group, from 0 to <paramref name="GroupCount"/> − 1, or null when there are no groups.</param>
/// <param name="GroupCount">The number of groups; 0 when there are none.</param>
internal sealed record UnitSample(double[][] Columns, int[]? Groups = null, int GroupCount = 0)
{
    /// <summary>
    /// The stretch of each dimension that holds a column's body; null when that is all of it.
    /// A parametric model gets it through <see cref="StudentT2"/>.
    /// </summary>
    public (double Start, double Width)[]? Bodies { get; init; }

    public int Dimensions => Columns.Length;

    public int RowCount => Columns[0].Length;
}
