using static MathNet.Numerics.SpecialFunctions;

namespace MLNet.TreeFlow;

/// <summary>One Pólya tree for all rows. The share that goes left at level m is Beta(c m², c m²), and the concentration c is drawn too.</summary>
/// <remarks>The paper fixes the root's split at ½. Here it is free, and the median is read from the tree, which mixes far faster.</remarks>
internal sealed class SharedShape : ErrorShape
{
    /// <summary>64 leaves resolve two narrow peaks. Where each level costs a pass over the rows, 32 must do.</summary>
    private const int Depth = 6;
    private const int LinkedDepth = 5;

    /// <summary>
    /// c runs from a tree that is free to one that is all but the centring law. Its log is uniform above 1, and ever less likely
    /// below, where a small table would find spikes by chance.
    /// </summary>
    private const double LeastConcentration = 0.05;
    private const double MostConcentration = 200;

    private readonly double[] _logOdds;
    private readonly double[] _tree;
    private readonly StepSize _concentrationStep = new(1);
    private readonly StepSize[] _levelSteps = [.. Enumerable.Range(0, LinkedDepth + 1).Select(_ => new StepSize(0.1, wantedShare: 0.3))];
    private double _concentration = 5;

    public SharedShape(Link link)
    {
        _logOdds = new double[1 << (link == Link.Location ? Depth : LinkedDepth)];
        _tree = new double[2 * _logOdds.Length];
        SmoothTree.Build(_logOdds, _tree);
    }

    public SmoothTree Tree => new(_tree);

    public override SmoothTree TreeOf(int row) => Tree;

    /// <summary>The law that the tree gives as it is now, whatever it becomes.</summary>
    public Func<double, Tails> Freeze(ErrorLaw law, double effect)
    {
        double[] tree = [.. _tree];
        return value => law.TailsAt(new(tree), value, effect);
    }

    public override void Update(ChainRows rows, Rng rng, bool tunes)
    {
        if (rows.Law.Link != Link.Location)
        {
            Walk(rows, rng, tunes);
            return;
        }

        DrawGivenLeaves(rows.Values.Weights.Select((weight, row) => (rows.DrawLeaf(row, rng), weight)), rng, tunes);
        rows.Refresh();
    }

    /// <summary>The conjugate draw: first c with the splits summed out, and then each split.</summary>
    public void DrawGivenLeaves(IEnumerable<(int Leaf, double Weight)> points, Rng rng, bool tunes)
    {
        int leaves = _logOdds.Length;
        var counts = new double[2 * leaves];
        foreach (var (leaf, weight) in points)
            counts[leaves + leaf] += weight;
        for (int node = leaves - 1; node > 0; node--)
            counts[node] = counts[2 * node] + counts[(2 * node) + 1];

        MoveConcentration((node, prior) => counts[node] == 0 ? 0 : BetaLn(prior + counts[2 * node], prior + counts[(2 * node) + 1]) - BetaLn(prior, prior), rng, tunes);
        for (int node = 1; node < leaves; node++)
        {
            double prior = PriorAt(node, _concentration);
            _logOdds[node] = BetaSampler.LogGamma(rng, prior + counts[2 * node]) - BetaSampler.LogGamma(rng, prior + counts[(2 * node) + 1]);
        }

        SmoothTree.Build(_logOdds, _tree);
    }

    private static double PriorAt(int node, double concentration) => concentration * Math.Pow(SmoothTree.LevelBelow(node), 2);

    /// <summary>The log-density of the log-odds of a Beta share, without its constant.</summary>
    private static double LogPrior(double logOdds, double prior) => 2 * prior * -Math.Log(2 * Math.Cosh(logOdds / 2));

    /// <summary>Under a ratio of hazards or odds no draw is conjugate, so the splits of each level take a random step together.</summary>
    private void Walk(ChainRows rows, Rng rng, bool tunes)
    {
        for (int level = 1; level <= LinkedDepth; level++)
        {
            double[] before = [.. _logOdds];
            double logRatio = 0;
            for (int node = 1 << (level - 1); node < 1 << level; node++)
            {
                double prior = PriorAt(node, _concentration);
                _logOdds[node] += _levelSteps[level].Draw(rng);
                logRatio += LogPrior(_logOdds[node], prior) - LogPrior(before[node], prior);
            }

            SmoothTree.Build(_logOdds, _tree);
            if (_levelSteps[level].Accepts(logRatio + rows.TryAll(), rng, tunes))
                rows.KeepAll();
            else
                before.CopyTo(_logOdds, 0);
        }

        SmoothTree.Build(_logOdds, _tree);
        MoveConcentration((node, prior) => LogPrior(_logOdds[node], prior) - BetaLn(prior, prior), rng, tunes);
    }

    private void MoveConcentration(Func<int, double, double> logEvidenceAt, Rng rng, bool tunes)
    {
        double LogEvidence(double concentration) =>
            (2 * Math.Log(concentration / (1 + concentration))) + Enumerable.Range(1, _logOdds.Length - 1).Sum(node => logEvidenceAt(node, PriorAt(node, concentration)));
        double trial = _concentration * Math.Exp(_concentrationStep.Draw(rng));
        double logRatio = trial is >= LeastConcentration and <= MostConcentration ? LogEvidence(trial) - LogEvidence(_concentration) : double.NegativeInfinity;
        if (_concentrationStep.Accepts(logRatio, rng, tunes))
            _concentration = trial;
    }
}
