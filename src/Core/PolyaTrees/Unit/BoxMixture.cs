namespace MLNet.TreeFlow;

/// <summary>
/// The predictive density of a <see cref="CountTree"/>: each leaf's mass, spread evenly in it. Leaves overlap where a box
/// has several splits. A shared box is kept under its first parent alone, since every parent holds all of its points.
/// </summary>
internal sealed class BoxMixture
{
    private readonly int _axes;

    // A box's splits stand together, and the root's come first.
    private readonly Step[] _steps;
    private readonly int _rootSplits;

    // At 2 × step + side, all the mass that is kept on that side.
    private readonly double[] _masses;

    /// <param name="tree">The boxes.</param>
    /// <param name="masses">What <see cref="TreePosterior.Masses"/> returns.</param>
    /// <param name="axes">The number of columns.</param>
    public BoxMixture(CountTree tree, double[] masses, int axes)
    {
        _axes = axes;
        _steps = new Step[tree.SplitCount];
        _masses = new double[2 * tree.SplitCount];
        var met = new bool[tree.BoxCount];
        int used = 0;
        (Side Side, double Mass) Place(int box, double volume)
        {
            met[box] = true;
            var (first, end) = tree.SplitsOf(box);
            int start = used;
            used += end - first;
            double total = 0;
            for (int split = first, at = start; split < end; split++, at++)
            {
                BoxSplit cut = tree.Splits[split];
                _steps[at] = new(cut.Axis, cut.Cut, Follow(0, volume * cut.Share), Follow(1, volume * (1 - cut.Share)));

                Side Follow(int side, double part)
                {
                    int child = cut.Child(side);
                    double mass = masses[(2 * split) + side];
                    Side result = default;
                    if (child == CountTree.Leaf)
                        result = new(0, 0, mass / part);
                    else if (met[child])
                        mass = 0;
                    else
                        (result, mass) = Place(child, part);
                    _masses[(2 * at) + side] = mass;
                    total += mass;
                    return result;
                }
            }

            return (new(start, end - first, 0), total);
        }

        _rootSplits = tree.Root == CountTree.Leaf ? 0 : Place(tree.Root, 1).Side.Count;
    }

    private Side Root => new(0, _rootSplits, _rootSplits == 0 ? 1 : 0);

    public double LogDensity(ReadOnlySpan<double> point) => Math.Log(Math.Max(Tails.Least, Density(Root, point)));

    /// <summary>The log of the exact mean density over a box. A side whose ends are equal is a point.</summary>
    public double LogMeanDensity(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Span<double> from = stackalloc double[_axes];
        Span<double> to = stackalloc double[_axes];
        lower.CopyTo(from);
        upper.CopyTo(to);
        return Math.Log(Math.Max(Tails.Least, Mean(Root, from, to)));
    }

    public void Sample(Rng rng, Span<double> point)
    {
        Span<double> upper = stackalloc double[_axes];
        point.Clear();
        upper.Fill(1);
        for (Side box = Root; box.Count > 0;)
        {
            int choice = rng.Choose(_masses.AsSpan(2 * box.First, 2 * box.Count));
            ref readonly Step step = ref _steps[box.First + (choice / 2)];
            bool goesLeft = choice % 2 == 0;
            if (goesLeft)
                upper[step.Axis] = step.Cut;
            else
                point[step.Axis] = step.Cut;
            box = goesLeft ? step.Left : step.Right;
        }

        for (int axis = 0; axis < _axes; axis++)
            point[axis] += (upper[axis] - point[axis]) * rng.NextDouble();
    }

    /// <summary>The CDF of a tree on one axis with one split in each box.</summary>
    public double Cdf(double unit)
    {
        double below = 0;
        double edge = 0;
        Side box = Root;
        while (box.Count > 0)
        {
            ref readonly Step step = ref _steps[box.First];
            if (unit < step.Cut)
            {
                box = step.Left;
                continue;
            }

            below += _masses[2 * box.First];
            edge = step.Cut;
            box = step.Right;
        }

        return Math.Clamp(below + (box.Density * (unit - edge)), 0, 1);
    }

    private double Density(in Side box, ReadOnlySpan<double> point)
    {
        double density = box.Density;
        foreach (ref readonly Step step in _steps.AsSpan(box.First, box.Count))
        {
            ref readonly Side side = ref point[step.Axis] < step.Cut ? ref step.Left : ref step.Right;
            density += side.Count == 0 ? side.Density : Density(side, point);
        }

        return density;
    }

    private double Mean(in Side box, Span<double> lower, Span<double> upper)
    {
        double mean = box.Density;
        foreach (ref readonly Step step in _steps.AsSpan(box.First, box.Count))
        {
            double from = lower[step.Axis];
            double to = upper[step.Axis];
            if (from >= step.Cut || to <= step.Cut)
            {
                mean += from >= step.Cut ? Mean(step.Right, lower, upper) : Mean(step.Left, lower, upper);
                continue;
            }

            upper[step.Axis] = step.Cut;
            mean += (step.Cut - from) / (to - from) * Mean(step.Left, lower, upper);
            lower[step.Axis] = step.Cut;
            upper[step.Axis] = to;
            mean += (to - step.Cut) / (to - from) * Mean(step.Right, lower, upper);
            lower[step.Axis] = from;
        }

        return mean;
    }

    /// <summary>A box with its run of steps, or a leaf with its density. A box that is kept elsewhere has neither.</summary>
    private readonly record struct Side(int First, int Count, double Density);

    private readonly struct Step(int axis, double cut, Side left, Side right)
    {
        public readonly int Axis = axis;
        public readonly double Cut = cut;
        public readonly Side Left = left;
        public readonly Side Right = right;
    }
}
