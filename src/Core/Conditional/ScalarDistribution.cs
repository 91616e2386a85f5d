using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>
/// One row's predictive distribution, as a view of its state: a <see cref="BodyState"/>, the label's origin, the cells' probabilities
/// and the features. Nothing here allocates.
/// </summary>
internal readonly ref struct ScalarDistribution(ScalarModel model, ReadOnlySpan<double> state) : IQuantiles
{
    /// <summary>Where a state holds the value that the modelled label is counted from.</summary>
    public const int OriginAt = BodyState.Doubles;

    /// <summary>Where a state holds the first of the cells' probabilities.</summary>
    public const int MassesAt = OriginAt + 1;

    /// <summary>A smaller difference of two CDFs has lost too many digits, so the density stands in for it.</summary>
    private const double LeastDifference = 1e-9;

    private readonly ReadOnlySpan<double> _state = state;

    public ReadOnlySpan<double> Masses => _state.Slice(MassesAt, Coder.CellCount);

    public BodyDistribution Body => new(model.Body!, MemoryMarshal.Cast<double, BodyState>(_state)[0], model.AllFeaturesIn(_state));

    private ColumnCoder Coder => model.Coder;

    private bool IsWhole => Coder.Description.Kind == ColumnKind.Integer;

    private double Origin => _state[OriginAt];

    private double BodyMass => Coder.HasBody ? Masses[Coder.BodyCell] : 0;

    public static ref BodyState BodyIn(Span<double> state) => ref MemoryMarshal.Cast<double, BodyState>(state)[0];

    /// <summary>Completes a state whose features have been set.</summary>
    public static ScalarDistribution Prepare(ScalarModel model, Span<double> state)
    {
        Span<float> features = MemoryMarshal.Cast<double, float>(state[model.FeaturesAt..]);
        Span<double> masses = model.MassesIn(state);
        state[OriginAt] = 0;

        // A label with one cell has no model of its levels, and that cell is certain.
        masses[0] = 1;
        model.Levels?.Predict(model.Coder, features[..model.Width], masses);
        if (model.Body is { } body)
            BodyIn(state) = BodyDistribution.Prepare(body, features[..(model.Width + BodyModel.LearnedFeatures)]);
        return new(model, state);
    }

    public (double Mean, double StdDev) Moments()
    {
        // In units of the label's scale, so that no square overflows.
        var (bodyMean, bodyVariance) = Coder.HasBody ? QuantileMoments.Of(this) : default;
        double mean = BodyMass * bodyMean;
        foreach (int cell in model.SortedLevels)
            mean += Masses[cell] * InUnits(Coder.Value(cell));
        double variance = BodyMass * (bodyVariance + ((bodyMean - mean) * (bodyMean - mean)));
        foreach (int cell in model.SortedLevels)
            variance += Masses[cell] * Math.Pow(InUnits(Coder.Value(cell)) - mean, 2);
        return (Origin + FromUnits(mean), Coder.Scale * Math.Sqrt(variance));
    }

    /// <summary>The body's quantiles, for its moments.</summary>
    public void ToValues(Span<double> points)
    {
        Body.Quantiles(points);
        foreach (ref double point in points)
            point = IsWhole || Coder.Ruler.Time is not null ? InUnits(BodyValue(point)) : point;
    }

    public double DensityLn(double label)
    {
        label -= Origin;
        if (double.IsNaN(label))
            return double.NaN;

        // The coder charges for a value never seen; this row's probability replaces the cell's overall one.
        double logFactor = Coder.Encode(label, out int cell, out double standard) + Math.Log(Masses[cell] / Coder.Mass(cell));
        if (cell != Coder.BodyCell)
            return IsWhole && Coder.HasBody ? logFactor + Math.Log(1 + (BodyMass * BodyProbability(label) / Masses[cell])) : logFactor;
        if (IsWhole && BodyProbability(label) is > LeastDifference and var probability)
            return logFactor + Math.Log(probability) - Coder.LogStandardWidth(label);
        Body.Uncut(standard, out double logDensity);
        return logFactor + logDensity + (standard >= model.Body!.Low && standard <= model.Body.High ? -Math.Log(Body.Kept) : Coder.LogUnseen);
    }

    public double CumulativeDistribution(double label)
    {
        label -= Origin;
        if (double.IsNaN(label))
            return double.NaN;
        label = Coder.Ruler.Tidy(label);
        double sum = BodyMass * BodyCdf(Coder.StandardUpTo(label));
        foreach (int cell in model.SortedLevels)
            sum += Coder.Value(cell) <= label ? Masses[cell] : 0;
        return Math.Min(sum, 1);
    }

    /// <summary>The quantiles at ascending probabilities. They never decrease.</summary>
    public void Quantiles(ReadOnlySpan<double> probabilities, Span<double> destination)
    {
        QuantilesFromOrigin(probabilities, destination);
        foreach (ref double quantile in destination[..probabilities.Length])
            quantile += Origin;
    }

    public double Quantile(double probability)
    {
        double quantile = 0;
        Quantiles([probability], new(ref quantile));
        return quantile;
    }

    /// <summary>The label that a uniform number stands for. Unlike a quantile, it lies on the step of prices too.</summary>
    public double Draw(double uniform) => Origin + DrawFromOrigin(uniform);

    private void QuantilesFromOrigin(ReadOnlySpan<double> probabilities, Span<double> destination)
    {
        ReadOnlySpan<int> levels = model.SortedLevels;
        Span<double> starts = stackalloc double[levels.Length];
        double atoms = 0;
        for (int k = 0; k < levels.Length; k++)
        {
            starts[k] = atoms + (BodyMass * BodyCdf(Coder.StandardLevel(levels[k])));
            atoms += Masses[levels[k]];
        }

        // Taking out the levels' probability below each point leaves the point's place within the body.
        for (int i = 0; i < probabilities.Length; i++)
        {
            double below = 0;
            for (int k = 0; k < levels.Length; k++)
                below += Math.Clamp(probabilities[i] - starts[k], 0, Masses[levels[k]]);
            destination[i] = Coder.HasBody ? Math.Clamp((probabilities[i] - below) / BodyMass, 0, 1) : 0;
        }

        if (Coder.HasBody)
            Body.Quantiles(destination[..probabilities.Length]);
        for (int i = 0; i < probabilities.Length; i++)
        {
            int k = starts.IsEmpty ? -1 : SortedSearch.LastAtOrBelow(starts, probabilities[i]);
            bool isLevel = k >= 0 && probabilities[i] >= starts[k] && (!Coder.HasBody || probabilities[i] <= starts[k] + Masses[levels[k]]);
            destination[i] = Math.Max(isLevel ? Coder.Value(levels[k]) : BodyValue(destination[i]), i > 0 ? destination[i - 1] : double.NegativeInfinity);
        }
    }

    private double DrawFromOrigin(double uniform)
    {
        double value = 0;
        QuantilesFromOrigin([uniform], new(ref value));
        foreach (int cell in model.SortedLevels)
        {
            if (Coder.Value(cell) == value)
                return value;
        }
        double rounded = Coder.Ruler.Round(value);
        if (IsWhole || rounded == value || model.Body is not { } body)
            return value;
        double standard = Coder.Standardize(rounded);
        return (standard < body.Low ? Coder.Ruler.Ceiling(value) : standard > body.High ? Coder.Ruler.Floor(value) : rounded) + 0.0;
    }

    // Rounding must not carry a value that sits on a limit across it, least of all below zero.
    private double BodyValue(double standard)
    {
        if (IsWhole)
        {
            int inward = standard <= model.Body!.Low ? 1 : standard >= model.Body.High ? -1 : 0;
            double nudged = standard + (inward * Coder.Ruler.Step!.Size / 4 / Coder.Scale);
            return Coder.Ruler.Round(Coder.Decode(Coder.BodyCell, nudged)) + 0.0;
        }
        double value = Coder.Decode(Coder.BodyCell, standard);
        return value < 0 && standard >= Coder.Standardize(0) ? 0 : value;
    }

    // A ruler may stretch time unevenly, so moments are taken of the values and not of their positions. Dates as digits are days.
    private double InUnits(double value) =>
        Coder.Ruler.Time is { } time ? (time.ToClock(value) - time.ToClock(Coder.Value(0))) / Coder.Scale : Coder.Standardize(value);

    private double FromUnits(double units) =>
        Coder.Ruler.Time is { } time ? time.FromClock(time.ToClock(Coder.Value(0)) + (Coder.Scale * units)) : Coder.Decode(Coder.BodyCell, units);

    private double BodyCdf(double standard) => Coder.HasBody ? Body.CumulativeDistribution(standard) : 0;

    private double BodyProbability(double whole)
    {
        var (lower, upper) = Coder.StandardEdges(whole);
        return Math.Max(0, BodyCdf(upper) - BodyCdf(lower));
    }
}
