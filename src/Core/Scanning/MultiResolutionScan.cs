using System.Runtime.InteropServices;
using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>
/// Multi-resolution scanning (Soriano 2015, chapter 2). At each box's cut the groups part differently, or alike, or alike
/// from there down. A difference is likelier below another, and otherwise half as likely at each level.
/// </summary>
internal sealed class MultiResolutionScan
{
    private const int Differ = TwoSamplePartitionModel.Differ;
    private const int Alike = 1;
    private const int Pruned = 2;
    private const int States = 3;

    /// <summary>The boxes below a cut are not followed once it is this likely that the groups are alike from there down.</summary>
    private const double SurelyPruned = 0.9;

    /// <summary>Rounding can leave a difference no chance at all, and this keeps its log odds finite.</summary>
    private const double LeastChance = 1e-15;

    private static readonly StateChain Chain = TwoSamplePrior.Chain(DyadicTree.MostDepth);

    private readonly CountTree _tree;
    private readonly TreePosterior _posterior;
    private readonly double[] _logPriorNull;

    /// <param name="tree">The boxes, with counts by group.</param>
    /// <param name="depth">The depth at which all boxes end (D).</param>
    /// <param name="score">The log likelihood of a split's counts if the groups differ there (M1), and if they do not (M0).</param>
    public MultiResolutionScan(CountTree tree, int depth, Func<int, (double Differ, double Alike)> score)
    {
        var logScores = new double[tree.SplitCount * States];
        for (int split = 0, at = 0; split < tree.SplitCount; split++, at += States)
        {
            (logScores[at + Differ], logScores[at + Alike]) = score(split);
            logScores[at + Pruned] = logScores[at + Alike];
        }

        _tree = tree;
        _posterior = new(tree, Chain, logScores);
        _logPriorNull = new double[depth + 1];
        for (int level = depth - 1; level >= 0; level--)
            _logPriorNull[level] = Math.Log(Chain.Row(level, Alike)[Pruned] + (Chain.Row(level, Alike)[Alike] * Math.Exp(2 * _logPriorNull[level + 1])));
        LogNullProbability = LogNull();
    }

    /// <summary>The log marginal likelihood, log Φ.</summary>
    public double LogEvidence => _posterior.LogEvidence;

    /// <summary>The log posterior probability that the groups differ nowhere, log Ψ.</summary>
    public double LogNullProbability { get; }

    public double LogPriorNullProbability => _logPriorNull[0];

    /// <summary>The log of the posterior odds for a difference over the prior odds.</summary>
    public double LogBayesFactor => LogOddsAgainst(LogNullProbability) - LogOddsAgainst(LogPriorNullProbability);

    /// <summary>Follows the most probable cuts from the root, and gives each with the probability that the groups differ in its box.</summary>
    /// <returns>Each cut's path from the root, as axes and sides, with its own axis.</returns>
    public IEnumerable<((int Axis, int Side)[] Path, int Axis, double Probability)> LikeliestCuts()
    {
        var open = new Stack<(int Box, double[] Parent, (int, int)[] Path)>([(_tree.Root, [0, 1, 0], [])]);
        while (open.TryPop(out var next))
        {
            var (box, parent, path) = next;
            if (box == CountTree.Leaf)
                continue;
            double ChanceOf(int state) => parent.Select((share, from) => share * Math.Exp(_posterior.LogTransition(box, from, state))).Sum();
            double[] own = [.. Enumerable.Range(0, States).Select(ChanceOf)];
            var (first, end) = _tree.SplitsOf(box);
            var (split, states) = Enumerable.Range(first, end - first)
                .Select(split => (Split: split, States: own.Select((share, state) => share * Math.Exp(_posterior.LogChoice(box, split, state))).ToArray()))
                .MaxBy(choice => choice.States.Sum());
            double total = states.Sum();
            states = Array.ConvertAll(states, share => share / total);
            BoxSplit cut = _tree.Splits[split];
            yield return (path, cut.Axis, own[Differ]);
            for (int side = 0; side < 2 && states[Pruned] < SurelyPruned; side++)
                open.Push((cut.Child(side), states, [.. path, (cut.Axis, side)]));
        }
    }

    private static double LogOddsAgainst(double logProbability) =>
        Math.Log(Math.Max(-SpecialFunctions.Expm1(logProbability), LeastChance)) - logProbability;

    /// <summary>A box with too few rows to be in the tree keeps the prior of its level.</summary>
    private double LogNull()
    {
        var logNull = new double[_tree.BoxCount];
        double Of(int box, int depth) => box == CountTree.Leaf ? _logPriorNull[depth] : logNull[box];
        List<double> ways = [];
        for (int box = 0; box < logNull.Length; box++)
        {
            int below = _tree.Depth(box) + 1;
            double alike = _posterior.LogTransition(box, Alike, Alike);
            ways.Clear();
            ways.Add(_posterior.LogTransition(box, Alike, Pruned));
            for (var (split, end) = _tree.SplitsOf(box); split < end; split++)
                ways.Add(alike + _posterior.LogChoice(box, split, Alike) + Of(_tree.Splits[split].Left, below) + Of(_tree.Splits[split].Right, below));
            logNull[box] = Softmax.LogSumExp(CollectionsMarshal.AsSpan(ways));
        }

        return Of(_tree.Root, 0);
    }
}
