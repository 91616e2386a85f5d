namespace MLNet.TreeFlow;

/// <summary>A cut of a box after so many bins of one side.</summary>
internal readonly record struct Split(int Axis, int Cut)
{
    public static Split Of(BoxSplit split, int bins) => new(split.Axis, (int)Math.Round(split.Share * bins));

    /// <summary>Places the cut in a box, and asks for the number of each half while the box is narrowed to it.</summary>
    public BoxSplit Walk(UnitBox bounds, int bins, Func<int, int> half)
    {
        int axis = Axis;
        double share = (double)Cut / bins;
        double position = bounds.Lower[axis] + (share * (bounds.Upper[axis] - bounds.Lower[axis]));
        int Visit(int side)
        {
            double edge = bounds.Keep(axis, side, position);
            int box = half(side);
            bounds.Keep(axis, side, edge);
            return box;
        }

        return new(axis, position, share, Visit(0), Visit(1));
    }

    public void Write(ModelWriter writer, int bins) => writer.Write((Axis * bins) + Cut);

    public static Split Read(ModelReader reader, int dimensions, int bins)
    {
        var (axis, cut) = Math.DivRem(reader.ReadInt32(0, (dimensions * bins) - 1), bins);
        ModelReader.Require(cut > 0, "a cut lies on the edge of its box");
        return new(axis, cut);
    }
}
