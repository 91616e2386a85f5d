namespace MLNet.TreeFlow;

/// <summary>One box of the best two-sample tree, and the evidence that the groups divide differently across its cut.</summary>
/// <param name="Lower">The box's lower corner in the unit cube.</param>
/// <param name="Upper">Its upper corner.</param>
/// <param name="Axis">The column that is cut.</param>
/// <param name="Cut">Where, on the unit interval. A point on the cut goes right.</param>
/// <param name="Probability">The posterior probability that the groups' left shares differ.</param>
internal sealed record TwoSampleBox(double[] Lower, double[] Upper, int Axis, double Cut, double Probability);

/// <summary>Where two samples differ, by the hidden Markov Pólya tree (Awaya and Ma 2024, section 3.2).</summary>
internal static class HiddenMarkovTwoSample
{
    /// <summary>
    /// The split boxes of the most probable tree for groups 0 and 1 of a sample, parents first. The result depends on the
    /// generator's seed, and not on what it has drawn.
    /// </summary>
    public static TwoSampleBox[] Fit(UnitSample sample, ParticleSettings settings, Rng rng, TrainingContext context)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sample.GroupCount, 2);
        var model = new TwoSamplePartitionModel(settings, sample.RowCount);
        SampledTree[] trees = PartitionSampler.Run(sample, model, settings, rng, context).Trees;
        CountTree best = trees.MaxBy(tree => tree.LogJoint)!.Tree;
        return Describe(new(best, model.Chain, Scores(best, model, settings.Bins)), sample.Dimensions);
    }

    private static SplitCounts CountsOf(CountTree tree, int split) =>
        new((int)tree.Total(split, 0), (int)tree.Total(split, 1), (int)tree.Counts(split, 0)[1], (int)tree.Counts(split, 1)[1]);

    /// <summary>Each split's log evidence in each state.</summary>
    public static double[] Scores(CountTree tree, PartitionModel model, int bins)
    {
        int states = model.Chain.States;
        var scores = new double[tree.SplitCount * states];
        for (int split = 0; split < tree.SplitCount; split++)
            model.Score(Split.Of(tree.Splits[split], bins).Cut, CountsOf(tree, split), scores.AsSpan(split * states, states));
        return scores;
    }

    private static TwoSampleBox[] Describe(TreePosterior posterior, int dimensions)
    {
        CountTree tree = posterior.Tree;
        double[] probabilities = posterior.Downward();
        List<TwoSampleBox> boxes = [];
        void Visit(int box, double[] lower, double[] upper)
        {
            if (box == CountTree.Leaf)
                return;
            BoxSplit split = tree.Splits[box];
            double probability = Math.Min(1, probabilities[(box * posterior.Chain.States) + TwoSamplePartitionModel.Differ]);
            boxes.Add(new(lower, upper, split.Axis, split.Cut, probability));
            double[] leftUpper = [.. upper];
            double[] rightLower = [.. lower];
            leftUpper[split.Axis] = split.Cut;
            rightLower[split.Axis] = split.Cut;
            Visit(split.Left, lower, leftUpper);
            Visit(split.Right, rightLower, upper);
        }

        Visit(tree.Root, new double[dimensions], [.. Enumerable.Repeat(1.0, dimensions)]);
        return [.. boxes];
    }
}
