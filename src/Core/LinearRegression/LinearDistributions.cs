namespace MLNet.TreeFlow;

/// <summary>A linear model's predictive law in the label's own units, with the probabilities of exactly 0 and 1 where the label is a fraction.</summary>
internal sealed class LinearDistributions(LinearLaw law, LabelScale scale) : IRowDistributions
{
    /// <summary>A label that cannot occur, such as a fraction above 1, gets this instead of −∞.</summary>
    private static readonly double Impossible = Math.Log(Tails.Least);

    public int StateWidth => law.StateWidth;

    public void Prepare(ReadOnlySpan<double> features, Span<double> state)
    {
        Check.Length(features.Length, law.SlotCount, nameof(features));
        law.Prepare(features, state);
    }

    public (double Mean, double StdDev) MomentsOf(ReadOnlySpan<double> state)
    {
        var (mean, variance) = QuantileMoments.Of(new Row(this, state));
        return (mean, Math.Sqrt(variance));
    }

    public void QuantilesOf(ReadOnlySpan<double> state, ReadOnlySpan<double> probabilities, Span<double> destination)
    {
        double last = double.NegativeInfinity;
        for (int k = 0; k < probabilities.Length; k++)
        {
            last = Math.Max(last, law.Quantile(state, probabilities[k]));
            destination[k] = scale.ToLabel(last);
        }
    }

    public double CdfOf(ReadOnlySpan<double> state, double label) => label switch
    {
        double.NaN => double.NaN,
        < 0 when scale.IsFraction => 0,
        >= 1 when scale.IsFraction => 1,
        _ => Math.Min(law.TailsAt(state, scale.ToStandard(label)).Below, 1),
    };

    public double LogDensityOf(ReadOnlySpan<double> state, double label) => label switch
    {
        double.NaN => double.NaN,
        < 0 or > 1 when scale.IsFraction => Impossible,
        0 when scale.IsFraction => Math.Max(Math.Log(law.TailsAt(state, scale.ToStandard(0)).Below), Impossible),
        1 when scale.IsFraction => Math.Max(Math.Log(law.TailsAt(state, scale.ToStandard(1)).Above), Impossible),
        _ => law.DensityLn(state, scale.ToStandard(label)) - Math.Log(scale.Spread),
    };

    public double DrawOf(ReadOnlySpan<double> state, double uniform) => scale.ToLabel(law.Quantile(state, uniform));

    private readonly ref struct Row(LinearDistributions owner, ReadOnlySpan<double> state) : IQuantiles
    {
        private readonly ReadOnlySpan<double> _state = state;

        public void ToValues(Span<double> points) => owner.QuantilesOf(_state, points, points);
    }
}
