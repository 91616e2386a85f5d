namespace MLNet.TreeFlow;

/// <summary>
/// Saves a tree of one group's whole counts in which every box has one split on each axis. Boxes are written depth first from the
/// root, the order in which they were built, so a shared box is written once and later named by its number.
/// </summary>
internal static class ExactTreeFormat
{
    /// <summary>Says that a child's box comes next in the file.</summary>
    private const int Follows = -2;

    public static void Write(ModelWriter writer, CountTree tree, bool midpoints)
    {
        int written = 0;
        void WriteBox(int box)
        {
            writer.Write(box < written ? box : Follows);
            if (box < written)
                return;
            for (var (split, end) = tree.SplitsOf(box); split < end; split++)
            {
                if (!midpoints)
                    writer.Write(tree.Splits[split].Cut);
                for (int side = 0; side < 2; side++)
                {
                    writer.Write((int)tree.Total(split, side));
                    WriteBox(tree.Splits[split].Child(side));
                }
            }

            written++;
        }

        WriteBox(tree.Root);
    }

    public static CountTree Read(ModelReader reader, int axes, int leafDepth, bool midpoints)
    {
        var tree = new CountTree();
        var bounds = new UnitBox(axes);
        int ReadBox(int depth)
        {
            int box = reader.ReadInt32(Follows, tree.Root);
            if (box != Follows)
            {
                ModelReader.Require(box == CountTree.Leaf || (midpoints && axes > 1 && tree.Depth(box) == depth), "a box is shared where none can be");
                return box;
            }

            ModelReader.Require(depth < leafDepth, "a tree is deeper than its depth");
            Span<BoxSplit> splits = stackalloc BoxSplit[axes];
            Span<double> counts = stackalloc double[2 * axes];
            Span<int> children = stackalloc int[2];
            for (int axis = 0; axis < axes; axis++)
            {
                double cut = midpoints ? bounds.Middle(axis) : reader.ReadDouble(0, 1);
                double share = bounds.Share(axis, cut);
                ModelReader.Require(MedianTree.Allows(share), "a cut lies outside its box");
                for (int side = 0; side < 2; side++)
                {
                    counts[(2 * axis) + side] = reader.ReadInt32(0);
                    double edge = bounds.Keep(axis, side, cut);
                    children[side] = ReadBox(depth + 1);
                    bounds.Keep(axis, side, edge);
                }

                splits[axis] = new(axis, cut, share, children[0], children[1]);
            }

            return tree.Add(depth, splits, counts);
        }

        ReadBox(0);
        return tree;
    }
}
