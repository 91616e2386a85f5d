namespace MLNet.TreeFlow;

/// <summary>
/// A box in a mixture of densities that are flat on the leaves of different trees. Trees that agree on a split share it,
/// so a box has some mass spread evenly and any number of splits. This is the form that is saved.
/// </summary>
internal sealed class PartitionMixture
{
    /// <summary>No leaf's mass rounds to 0, which keeps its density above 0 and lets a saved mass carry a sign.</summary>
    private const float LeastMass = 1e-30f;

    private readonly List<(Split Split, PartitionMixture Left, PartitionMixture Right)> _splits = [];
    private double _flatMass;

    /// <summary>The mass as it is saved, so that a model scores the same before saving and after.</summary>
    private float FlatMass => _flatMass == 0 && _splits.Count > 0 ? 0 : Math.Max((float)_flatMass, LeastMass);

    /// <summary>Adds one tree's predictive density.</summary>
    /// <param name="tree">Boxes with one split each.</param>
    /// <param name="masses">What <see cref="TreePosterior.Masses"/> returns.</param>
    /// <param name="weight">The tree's share of the mixture.</param>
    /// <param name="bins">The grid of cuts.</param>
    /// <param name="tolerance">A box is left flat if the splits inside it move less than this share of its mass.</param>
    public void Add(CountTree tree, double[] masses, double weight, int bins, double tolerance)
    {
        var moved = new double[tree.BoxCount];
        double Moved(int box) => box == CountTree.Leaf ? 0 : moved[box];
        for (int box = 0; box < moved.Length; box++)
        {
            BoxSplit cut = tree.Splits[box];
            moved[box] = Math.Abs((masses[2 * box] * (1 - cut.Share)) - (masses[(2 * box) + 1] * cut.Share)) + Moved(cut.Left) + Moved(cut.Right);
        }

        void Place(PartitionMixture target, int box, double mass)
        {
            if (Moved(box) <= tolerance * mass)
            {
                target._flatMass += weight * mass;
                return;
            }

            BoxSplit cut = tree.Splits[box];
            var split = Split.Of(cut, bins);
            if (!target._splits.Exists(known => known.Split == split))
                target._splits.Add((split, new(), new()));
            var (_, left, right) = target._splits.Find(known => known.Split == split);
            Place(left, cut.Left, masses[2 * box]);
            Place(right, cut.Right, masses[(2 * box) + 1]);
        }

        Place(this, tree.Root, 1);
    }

    public BoxMixture ToDensity(int dimensions, int bins)
    {
        var tree = new CountTree();
        var bounds = new UnitBox(dimensions);
        List<double> masses = [];
        double total = 0;
        int Visit(PartitionMixture box, int depth)
        {
            total += box.FlatMass;
            if (box._splits.Count == 0)
                return CountTree.Leaf;
            List<BoxSplit> splits = [];
            foreach (var (split, left, right) in box._splits)
                splits.Add(split.Walk(bounds, bins, side => Visit(side == 0 ? left : right, depth + 1)));
            masses.AddRange(box._splits.SelectMany(split => new double[] { split.Left.FlatMass, split.Right.FlatMass }));
            if (box.FlatMass > 0)
            {
                // Even mass beside other splits is one more split, into two equal leaves.
                splits.Add(new(0, bounds.Middle(0), 0.5, CountTree.Leaf, CountTree.Leaf));
                masses.AddRange(box.FlatMass / 2.0, box.FlatMass / 2.0);
            }

            return tree.Add(depth, [.. splits], new double[2 * splits.Count]);
        }

        Visit(this, 0);
        return new(tree, [.. masses.Select(mass => mass / total)], dimensions);
    }

    // Half of all boxes are leaves, so the sign of the mass says whether splits follow.
    public void Write(ModelWriter writer, int bins)
    {
        writer.Write(_splits.Count == 0 ? FlatMass : -FlatMass);
        if (_splits.Count == 0)
            return;
        writer.WriteList(_splits, known =>
        {
            known.Split.Write(writer, bins);
            known.Left.Write(writer, bins);
            known.Right.Write(writer, bins);
        });
    }

    public static PartitionMixture Read(ModelReader reader, int dimensions, int bins, int depth = 0)
    {
        float mass = reader.ReadSingle(-2, 2);
        var box = new PartitionMixture { _flatMass = Math.Abs(mass) };
        if (mass > 0)
            return box;
        int count = reader.ReadInt32(1, dimensions * bins);
        ModelReader.Require(depth < ParticleSettings.MostDepth, "a tree is too deep");
        for (int i = 0; i < count; i++)
            box._splits.Add((Split.Read(reader, dimensions, bins), Read(reader, dimensions, bins, depth + 1), Read(reader, dimensions, bins, depth + 1)));
        return box;
    }
}
