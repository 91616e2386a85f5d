using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>One box of the best two-sample tree, and the evidence that the groups divide differently across its cut.</summary>
/// <param name="Lower">The box's lower corner in the unit cube.</param>
/// <param name="Upper">Its upper corner.</param>
/// <param name="Depth">0 for the whole cube.</param>
/// <param name="Axis">The column that is cut.</param>
/// <param name="Cut">Where, on the unit interval. A point on the cut goes right.</param>
/// <param name="Counts">The rows on each side.</param>
/// <param name="Probability">The posterior probability that the groups' left shares differ.</param>
/// <param name="EffectSize">That probability times the expected absolute log odds ratio of the shares.</param>
internal sealed record TwoSampleBox(double[] Lower, double[] Upper, int Depth, int Axis, double Cut, SplitCounts Counts, double Probability, double EffectSize);

/// <summary>Whether and where two samples differ, by the hidden Markov Pólya tree (Awaya and Ma 2024, section 3.2).</summary>
/// <param name="LogNullProbability">The log posterior probability that no box differs.</param>
/// <param name="PriorNullProbability">The same probability before the groups are seen, over the same trees. It is not one half.</param>
/// <param name="Boxes">The split boxes of the most probable tree, parents first.</param>
internal sealed record HiddenMarkovTwoSample(double LogNullProbability, double PriorNullProbability, TwoSampleBox[] Boxes)
{
    public double NullProbability => Math.Exp(LogNullProbability);

    /// <summary>Compares groups 0 and 1 of a sample. The result depends on the generator's seed, and not on what it has drawn.</summary>
    public static HiddenMarkovTwoSample Fit(UnitSample sample, ParticleSettings settings, Rng rng, TrainingContext context)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(sample.GroupCount, 2);
        var model = new TwoSamplePartitionModel(settings, sample.RowCount);
        SampledTree[] trees = PartitionSampler.Run(sample, model, settings, rng, context).Trees;
        var nulls = context.Map(trees.Length, t =>
        {
            CountTree tree = trees[t].Tree;
            double[] scores = Scores(tree, model, settings.Bins);
            double logEvidence = new TreePosterior(tree, model.Chain, scores).LogEvidence;
            return (Log: Math.Log(trees[t].Weight) + LogNull(tree, model.Chain, scores) - logEvidence,
                Prior: trees[t].Weight * Math.Exp(LogNull(tree, model.Chain, new double[scores.Length])));
        });

        CountTree best = trees.MaxBy(tree => tree.LogJoint)!.Tree;
        return new(
            Math.Min(0, Softmax.Normalize(Array.ConvertAll(nulls, one => one.Log))),
            Math.Min(1, nulls.Sum(one => one.Prior)),
            Describe(new(best, model.Chain, Scores(best, model, settings.Bins)), sample.Dimensions));
    }

    private static SplitCounts CountsOf(CountTree tree, int split) =>
        new((int)tree.Total(split, 0), (int)tree.Total(split, 1), (int)tree.Counts(split, 0)[1], (int)tree.Counts(split, 1)[1]);

    private static double[] Scores(CountTree tree, PartitionModel model, int bins)
    {
        int states = model.Chain.States;
        var scores = new double[tree.SplitCount * states];
        for (int split = 0; split < tree.SplitCount; split++)
            model.Score(Split.Of(tree.Splits[split], bins).Cut, CountsOf(tree, split), scores.AsSpan(split * states, states));
        return scores;
    }

    /// <summary>The part of the evidence that comes from assignments in which no box differs. It overwrites the scores.</summary>
    private static double LogNull(CountTree tree, StateChain chain, double[] scores)
    {
        for (int at = TwoSamplePartitionModel.Differ; at < scores.Length; at += chain.States)
            scores[at] = double.NegativeInfinity;
        return new TreePosterior(tree, chain, scores).LogEvidence;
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
            SplitCounts counts = CountsOf(tree, box);
            double probability = Math.Min(1, probabilities[(box * posterior.Chain.States) + TwoSamplePartitionModel.Differ]);
            boxes.Add(new(lower, upper, tree.Depth(box), split.Axis, split.Cut, counts, probability, probability * MeanLogOddsRatio(split.Share, counts)));
            double[] leftUpper = [.. upper], rightLower = [.. lower];
            leftUpper[split.Axis] = rightLower[split.Axis] = split.Cut;
            Visit(split.Left, lower, leftUpper);
            Visit(split.Right, rightLower, upper);
        }

        Visit(tree.Root, new double[dimensions], [.. Enumerable.Repeat(1.0, dimensions)]);
        return [.. boxes];
    }

    /// <summary>E|logit θ1 − logit θ2|, taking the difference to be normal with its exact mean and nearly exact variance.</summary>
    private static double MeanLogOddsRatio(double share, SplitCounts counts)
    {
        static double Trigamma(double x) => (1 / (x * x)) + (1 / ((x + 1) * (x + 1))) + (1 / (x + 1.5));
        double left = share * TwoSamplePartitionModel.Precision, right = TwoSamplePartitionModel.Precision - left;
        double a = left + counts.Left - counts.SecondLeft, b = right + counts.Right - counts.SecondRight, c = left + counts.SecondLeft, d = right + counts.SecondRight;
        double mean = SpecialFunctions.DiGamma(a) - SpecialFunctions.DiGamma(b) - SpecialFunctions.DiGamma(c) + SpecialFunctions.DiGamma(d);
        double scale = Math.Sqrt(2 * (Trigamma(a) + Trigamma(b) + Trigamma(c) + Trigamma(d))), z = mean / scale;
        return (scale / Constants.SqrtPi * Math.Exp(-z * z)) + (mean * SpecialFunctions.Erf(z));
    }
}
