namespace MLNet.TreeFlow;

/// <summary>The training rows as a chain sees them: each one's effect, and its weighted log-likelihood there.</summary>
internal sealed class ChainRows
{
    /// <summary>A slope is a difference over this share of a scale.</summary>
    public const double Nudge = 1e-3;

    private double[] _trialEffects;
    private double[] _trialLogLikelihoods;

    public ChainRows(CensoredValues values, ErrorLaw law, ErrorShape shape, double[] effects)
    {
        Values = values;
        Law = law;
        Shape = shape;
        Effects = effects;
        LogLikelihoods = new double[Count];
        _trialEffects = new double[Count];
        _trialLogLikelihoods = new double[Count];
        Refresh();
    }

    public CensoredValues Values { get; }

    public int Count => Values.Count;

    public ErrorLaw Law { get; set; }

    public ErrorShape Shape { get; }

    public double[] Effects { get; private set; }

    public double[] LogLikelihoods { get; private set; }

    /// <summary>Computes the log-likelihoods again, after the law or the shape has changed.</summary>
    public void Refresh()
    {
        TryAll();
        KeepAll();
    }

    /// <summary>Tries another effect for a row, and returns what its log-likelihood gains.</summary>
    public double Try(int row, double effect)
    {
        _trialEffects[row] = effect;
        _trialLogLikelihoods[row] = LogLikelihood(row, effect);
        return _trialLogLikelihoods[row] - LogLikelihoods[row];
    }

    /// <summary>Tries the present law and shape on every row, and returns what the log-likelihood gains.</summary>
    public double TryAll()
    {
        double gain = 0;
        for (int row = 0; row < Count; row++)
            gain += Try(row, Effects[row]);
        return gain;
    }

    public void Keep(int row)
    {
        Effects[row] = _trialEffects[row];
        LogLikelihoods[row] = _trialLogLikelihoods[row];
    }

    /// <summary>Keeps what was last tried, which must have been tried for every row.</summary>
    public void KeepAll()
    {
        (Effects, _trialEffects) = (_trialEffects, Effects);
        (LogLikelihoods, _trialLogLikelihoods) = (_trialLogLikelihoods, LogLikelihoods);
    }

    /// <summary>The slope of a row's log-likelihood at an effect, given what it gains there.</summary>
    public double Slope(int row, double effect, double gain)
    {
        double step = Nudge * Law.EffectUnit;
        return (LogLikelihood(row, effect + step) - LogLikelihoods[row] - gain) / step;
    }

    public int DrawLeaf(int row, Rng rng) => Law.DrawLeaf(Shape.TreeOf(row), Values.Lower[row], Values.Upper[row], Effects[row], rng);

    private double LogLikelihood(int row, double effect) =>
        Values.Weights[row] * Law.LogLikelihood(Shape.TreeOf(row), Values.Lower[row], Values.Upper[row], effect);
}
