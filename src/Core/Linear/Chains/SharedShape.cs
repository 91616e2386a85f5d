using static MathNet.Numerics.SpecialFunctions;

namespace MLNet.TreeFlow;

/// <summary>One Pólya tree for all rows. The share that goes left at level m is Beta(a, a) with a = c m² gᵐ⁻¹, and c and g are drawn too.</summary>
/// <remarks>
/// Müller and others (2015) have g = 1. A smooth law that differs from the centring one then needs a small c, whose noisy leaves hold the
/// residuals in place. They also fix the root's split at ½. Here it is free, and the median is read from the tree, which mixes far faster.
/// </remarks>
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

    /// <summary>
    /// At the least, g leaves the density no rougher than a random walk.
    /// A rougher one finds spikes by chance, and its intervals are too narrow.
    /// </summary>
    private const double LeastGrowth = 2;

    /// <summary>At the most, g makes a share's departure from ½ fall faster than its node's width, as a smooth density's does.</summary>
    private const double MostGrowth = 5;

    /// <summary>Where c starts, and the first sizes of the steps in log c, in log g and in a level's log-odds. Each size then tunes itself.</summary>
    private const double FirstConcentration = 5;
    private const double FirstConcentrationStep = 1;
    private const double FirstGrowthStep = 0.3;
    private const double FirstLevelStep = 0.1;

    /// <summary>A level's splits step together, and a walk in several dimensions is best with fewer acceptances than one in a line.</summary>
    private const double LevelAcceptance = 0.3;

    private readonly double[] _logOdds;
    private readonly double[] _tree;
    private readonly StepSize _concentrationStep = new(FirstConcentrationStep);
    private readonly StepSize[] _levelSteps = [.. Enumerable.Range(0, LinkedDepth + 1).Select(_ => new StepSize(FirstLevelStep, LevelAcceptance))];
    private readonly StepSize _growthStep = new(FirstGrowthStep);
    private Prior _prior = new(FirstConcentration, LeastGrowth);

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

    public override void Update(ChainRows rows, Rng rng)
    {
        if (rows.Law.Link != Link.Location)
        {
            Walk(rows, rng);
            return;
        }

        DrawGivenLeaves(rows.Values.Weights.Select((weight, row) => (rows.DrawLeaf(row, rng), weight)), rng);
        rows.Refresh();
    }

    /// <summary>The conjugate draw: first c with the splits summed out, and then each split.</summary>
    public void DrawGivenLeaves(IEnumerable<(int Leaf, double Weight)> points, Rng rng)
    {
        int leaves = _logOdds.Length;
        var counts = new double[2 * leaves];
        foreach (var (leaf, weight) in points)
            counts[leaves + leaf] += weight;
        for (int node = leaves - 1; node > 0; node--)
            counts[node] = counts[2 * node] + counts[(2 * node) + 1];

        MovePrior((node, prior) => counts[node] == 0 ? 0 : BetaLn(prior + counts[2 * node], prior + counts[(2 * node) + 1]) - BetaLn(prior, prior), rng);
        for (int node = 1; node < leaves; node++)
        {
            double prior = _prior.At(node);
            _logOdds[node] = BetaSampler.LogGamma(rng, prior + counts[2 * node]) - BetaSampler.LogGamma(rng, prior + counts[(2 * node) + 1]);
        }

        SmoothTree.Build(_logOdds, _tree);
    }

    /// <summary>The log-density of the log-odds of a Beta share, without its constant.</summary>
    private static double LogPrior(double logOdds, double prior) => 2 * prior * -Math.Log(2 * Math.Cosh(logOdds / 2));

    /// <summary>Under a ratio of hazards or odds no draw is conjugate, so the splits of each level take a random step together.</summary>
    private void Walk(ChainRows rows, Rng rng)
    {
        for (int level = 1; level <= LinkedDepth; level++)
        {
            double[] before = [.. _logOdds];
            double logRatio = 0;
            for (int node = 1 << (level - 1); node < 1 << level; node++)
            {
                double prior = _prior.At(node);
                _logOdds[node] += _levelSteps[level].Draw(rng);
                logRatio += LogPrior(_logOdds[node], prior) - LogPrior(before[node], prior);
            }

            SmoothTree.Build(_logOdds, _tree);
            if (_levelSteps[level].Accepts(logRatio + rows.TryAll(), rng))
                rows.KeepAll();
            else
                before.CopyTo(_logOdds, 0);
        }

        SmoothTree.Build(_logOdds, _tree);
        MovePrior((node, prior) => LogPrior(_logOdds[node], prior) - BetaLn(prior, prior), rng);
    }

    private void MovePrior(Func<int, double, double> logEvidenceAt, Rng rng)
    {
        double LogDensity(Prior prior)
        {
            if (prior is not { Concentration: >= LeastConcentration and <= MostConcentration, Growth: >= LeastGrowth and <= MostGrowth })
                return double.NegativeInfinity;
            double logPrior = 2 * Math.Log(prior.Concentration / (1 + prior.Concentration));
            return logPrior + Enumerable.Range(1, _logOdds.Length - 1).Sum(node => logEvidenceAt(node, prior.At(node)));
        }

        bool movesGrowth = rng.Next(2) == 0;
        StepSize step = movesGrowth ? _growthStep : _concentrationStep;
        double factor = Math.Exp(step.Draw(rng));
        Prior trial = movesGrowth ? _prior with { Growth = factor * _prior.Growth } : _prior with { Concentration = factor * _prior.Concentration };
        if (step.Accepts(LogDensity(trial) - LogDensity(_prior), rng))
            _prior = trial;
    }

    private readonly record struct Prior(double Concentration, double Growth)
    {
        /// <summary>The nodes at either end do without g, since a tail of another weight differs at every level.</summary>
        public double At(int node)
        {
            int level = SmoothTree.LevelBelow(node);
            bool isAtEnd = int.IsPow2(node) || int.IsPow2(node + 1);
            return Concentration * level * level * (isAtEnd ? 1 : Math.Pow(Growth, level - 1));
        }
    }
}
