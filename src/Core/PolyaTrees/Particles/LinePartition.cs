namespace MLNet.TreeFlow;

/// <summary>A sampled partition of one column with its counts, from which whole densities can be drawn.</summary>
internal sealed class LinePartition(CountTree tree, double weight)
{
    private readonly Lazy<TreePosterior> _posterior =
        new(() => new(tree, DensityPartitionModel.Prior, DensityPartitionModel.States.Score(tree, meanShares: false).LogScores));

    public double Weight => weight;

    public PiecewiseLinearMap DrawCdf(Rng rng, bool forBand)
    {
        List<(double, double)> knots = [];
        void Descend(int box, int parentState, double below, double mass, double start, double end, double rows)
        {
            // A band goes on halving where the partition ends, and takes the rows there to be evenly spread.
            bool leaf = box == CountTree.Leaf;
            var (state, split) = leaf ? default : _posterior.Value.Draw(box, parentState, rng);
            BoxSplit cut = leaf ? new(0, (start + end) / 2, 0.5, CountTree.Leaf, CountTree.Leaf) : tree.Splits[split];
            var (left, right) = leaf ? (rows / 2, rows / 2) : (tree.Total(split, 0), tree.Total(split, 1));
            double precision = leaf ? double.PositiveInfinity : DensityPartitionModel.States.DrawPrecision(state, cut.Share, left, right, 0, rng);
            if (forBand)
                precision = Math.Min(precision, BandPrecision.Most(start, end));
            if (double.IsInfinity(precision))
                return;
            double leftMass = mass * AdaptiveStates.DrawShare(precision, cut.Share, left, right, rng);
            Descend(cut.Left, state, below, leftMass, start, cut.Cut, left);
            knots.Add((cut.Cut, below + leftMass));
            Descend(cut.Right, state, below + leftMass, mass - leftMass, cut.Cut, end, right);
        }

        Descend(tree.Root, 0, 0, 1, 0, 1, 0);
        return new(knots);
    }

    public void Write(ModelWriter writer, int bins)
    {
        void WriteBox(int box)
        {
            writer.Write(box != CountTree.Leaf);
            if (box == CountTree.Leaf)
                return;
            Split.Of(tree.Splits[box], bins).Write(writer, bins);
            writer.Write((int)tree.Total(box, 0));
            writer.Write((int)tree.Total(box, 1));
            WriteBox(tree.Splits[box].Left);
            WriteBox(tree.Splits[box].Right);
        }

        writer.Write(weight);
        WriteBox(tree.Root);
    }

    public static LinePartition Read(ModelReader reader, int bins)
    {
        var read = new CountTree();
        var bounds = new UnitBox(1);
        int ReadBox(int depth)
        {
            if (!reader.ReadBoolean())
                return CountTree.Leaf;
            ModelReader.Require(depth < ParticleSettings.MostDepth, "a tree is too deep");
            var split = Split.Read(reader, 1, bins);
            double[] counts = [reader.ReadInt32(0), reader.ReadInt32(0)];
            return read.Add(depth, [split.Walk(bounds, bins, _ => ReadBox(depth + 1))], counts);
        }

        double share = reader.ReadDouble(0, 2);
        ReadBox(0);
        return new(read, share);
    }
}
