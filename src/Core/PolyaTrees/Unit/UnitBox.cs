namespace MLNet.TreeFlow;

/// <summary>A box that a walk narrows on its way down a tree and widens on its way back. It starts as the unit cube.</summary>
internal sealed class UnitBox(int axes)
{
    public double[] Lower { get; } = new double[axes];

    public double[] Upper { get; } = [.. Enumerable.Repeat(1.0, axes)];

    /// <summary>The share of the box that lies left of a cut.</summary>
    public double Share(int axis, double cut) => (cut - Lower[axis]) / (Upper[axis] - Lower[axis]);

    public double Middle(int axis) => (Lower[axis] + Upper[axis]) / 2;

    /// <summary>Keeps side 0 (left) or 1 (right) of a cut, and returns the edge that it replaced. Passing that edge as the cut undoes it.</summary>
    public double Keep(int axis, int side, double cut)
    {
        double[] edges = side == 0 ? Upper : Lower;
        (edges[axis], cut) = (cut, edges[axis]);
        return cut;
    }
}
