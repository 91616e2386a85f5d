using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Draws each group's effect, and the Pólya tree that the effects come from (Yang 2004, section 3.3.2), with its scale.</summary>
internal sealed class GroupSampler(RowsByGroup groups, ChainRows rows, double[] effects, double scale)
{
    /// <summary>The best random walk in one dimension takes steps of so many standard deviations.</summary>
    private const double WalkReach = 2.4;

    /// <summary>The mean squared slope of the standard logistic log-density.</summary>
    private const double LogisticInformation = 1.0 / 3;

    private readonly SharedShape _shape = new(Link.Location);
    private readonly StepSize _walkStep = new(WalkReach);
    private readonly StepSize _scaleStep = new(1 / Math.Sqrt(groups.Count));
    private readonly StepSize _stretchStep = new(1 / Math.Sqrt(rows.Count));
    private ErrorLaw _law = new(ParametricFamily.Logistic, Link.Location, 0, scale);
    private int _sweeps;

    public double[] Effects => effects;

    /// <summary>About the inverse variance of each effect, given all else.</summary>
    public double[] Precisions { get; } = new double[groups.Count];

    /// <summary>About how much of that comes from the tree.</summary>
    public double PriorPrecision => (effects.Average(effect => Math.Pow(PriorSlope(effect), 2)) + (LogisticInformation / Math.Pow(_law.Scale, 2))) / 2;

    public double LogPrior(double effect) => _law.LogLikelihood(_shape.Tree, effect, effect, 0);

    public double PriorSlope(double effect)
    {
        double step = ChainRows.Nudge * _law.Scale;
        return (LogPrior(effect + step) - LogPrior(effect)) / step;
    }

    /// <summary>The law of a new group's effect, measured from an origin.</summary>
    public Func<double, Tails> Freeze(double origin) => _shape.Freeze(_law, -origin);

    public void Update(Rng rng)
    {
        for (int group = 0; group < groups.Count; group++)
        {
            double trial = effects[group] + (_walkStep.Draw(rng) / Math.Sqrt(Precisions[group]));
            if (_walkStep.Accepts(Try(group, trial) + LogPrior(trial) - LogPrior(effects[group]), rng))
                Keep(group, trial);
        }

        // Each of these costs a pass over the rows, and half as many mix well enough.
        _sweeps++;
        if (_sweeps % 2 == 1)
            Jump(rng);
        else
            Stretch(rng);
        MoveScale(rng);
        _shape.DrawGivenLeaves(effects.Select(effect => (_law.DrawLeaf(_shape.Tree, effect, effect, 0, rng), 1.0)), rng);
    }

    /// <summary>Proposes each effect afresh from the tree, which lets a group cross from one camp to another.</summary>
    private void Jump(Rng rng)
    {
        for (int group = 0; group < groups.Count; group++)
        {
            double trial = _law.Quantile(_shape.Tree, rng.NextDouble());
            if (StepSize.Metropolis(Try(group, trial), rng))
                Keep(group, trial);
        }
    }

    /// <summary>Scales the effects with their law. Where the rows say little of each, the scale could hardly move without them.</summary>
    private void Stretch(Rng rng)
    {
        double factor = Math.Exp(_stretchStep.Draw(rng));
        double gain = Enumerable.Range(0, groups.Count).Sum(group => Try(group, factor * effects[group]));
        if (!_stretchStep.Accepts(gain + ErrorLaw.LogPriorOf(factor * _law.Scale) - ErrorLaw.LogPriorOf(_law.Scale), rng))
            return;
        rows.KeepAll();
        TensorPrimitives.Multiply(effects, factor, effects);
        _law = _law with { Scale = factor * _law.Scale };
    }

    private void MoveScale(Rng rng)
    {
        double LogDensity() => effects.Sum(LogPrior) + ErrorLaw.LogPriorOf(_law.Scale);
        ErrorLaw before = _law;
        double logDensity = LogDensity();
        _law = _law with { Scale = _law.Scale * Math.Exp(_scaleStep.Draw(rng)) };
        if (!_scaleStep.Accepts(LogDensity() - logDensity, rng))
            _law = before;
    }

    private double Try(int group, double effect)
    {
        double gain = 0;
        foreach (int row in groups.Members[group])
            gain += rows.Try(row, rows.Effects[row] + effect - effects[group]);
        return gain;
    }

    private void Keep(int group, double effect)
    {
        effects[group] = effect;
        foreach (int row in groups.Members[group])
            rows.Keep(row);
    }
}
