using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>One row's predictive distribution, as a view of its state. Nothing here allocates.</summary>
internal readonly ref struct ScalarDistribution(ScalarModel model, ReadOnlySpan<double> state)
{
    /// <summary>The state starts with the body's location, its log scale, and the flow's CDF at the body's two limits.</summary>
    public const int Header = 4;

    private const int Nodes = 32;

    // The midpoint rule after p = (1 − cos θ)/2. It is dense in the tails yet stops short of them, so the mean of a heavy tail is stable.
    private static readonly double[] NodeProbabilities = [.. Enumerable.Range(0, Nodes).Select(i => (1 - double.CosPi((i + 0.5) / Nodes)) / 2)];
    private static readonly double[] NodeWeights = [.. Enumerable.Range(0, Nodes).Select(i => double.SinPi((i + 0.5) / Nodes) * double.SinPi(0.5 / Nodes))];

    private readonly ReadOnlySpan<double> _state = state;

    private ColumnCoder Coder => model.Coder;

    private bool IsWhole => Coder.Description.Kind == ColumnKind.Integer;

    private ReadOnlySpan<double> Masses => _state.Slice(Header, Coder.CellCount);

    private ReadOnlySpan<float> Features => MemoryMarshal.Cast<double, float>(_state[(Header + Coder.CellCount)..]);

    private double BodyMass => Coder.HasBody ? Masses[Coder.BodyCell] : 0;

    /// <summary>The flow's probability between the body's limits.</summary>
    private double Kept => Math.Max(_state[3] - _state[2], 1e-300);

    /// <summary>Completes a state whose features have been set.</summary>
    public static ScalarDistribution Prepare(ScalarModel model, Span<double> state)
    {
        Span<float> features = MemoryMarshal.Cast<double, float>(state[(Header + model.Coder.CellCount)..]);
        state[Header] = 1;
        model.Levels?.Predict(model.Coder, features[..model.Width], state.Slice(Header, model.Coder.CellCount));
        var distribution = new ScalarDistribution(model, state);
        if (model.Body is not { } body)
            return distribution;

        var (location, logScale) = body.Start?.Predict(features[..model.Width]) ?? default;
        (features[model.Width], features[model.Width + 1]) = (ScalarModel.AsFeature((float)location), (float)logScale);
        (state[0], state[1]) = body.Standardizes ? (location, logScale) : default;
        state[2] = double.IsFinite(body.Low) ? distribution.Flow(body.Low, out _) : 0;
        state[3] = double.IsFinite(body.High) ? distribution.Flow(body.High, out _) : 1;
        return distribution;
    }

    public (double Mean, double StdDev) Moments()
    {
        Span<double> points = stackalloc double[Coder.HasBody ? Nodes : 0];
        NodeProbabilities.AsSpan(0, points.Length).CopyTo(points);
        BodyQuantiles(points);
        double mean = 0, variance = 0;
        for (int i = 0; i < points.Length; i++)
            mean += BodyMass * NodeWeights[i] * points[i];
        foreach (int cell in model.SortedLevels)
            mean += Masses[cell] * Coder.StandardLevel(cell);
        for (int i = 0; i < points.Length; i++)
            variance += BodyMass * NodeWeights[i] * (points[i] - mean) * (points[i] - mean);
        foreach (int cell in model.SortedLevels)
            variance += Masses[cell] * (Coder.StandardLevel(cell) - mean) * (Coder.StandardLevel(cell) - mean);
        return (Coder.Decode(Coder.BodyCell, mean), Coder.Scale * Math.Sqrt(variance));
    }

    public double DensityLn(double label)
    {
        if (double.IsNaN(label))
            return double.NaN;

        // The coder charges for a value never seen; this row's probability replaces the cell's overall one.
        double logFactor = Coder.Encode(label, out int cell, out double standard) + Math.Log(Masses[cell] / Coder.Mass(cell));
        if (cell != Coder.BodyCell)
            return IsWhole && Coder.HasBody ? logFactor + Math.Log(1 + (BodyMass * BodyProbability(label) / Masses[cell])) : logFactor;
        if (IsWhole && BodyProbability(label) is > 1e-9 and var probability)
            return logFactor + Math.Log(probability) - Coder.LogStandardWidth(label);
        Flow(standard, out double logDensity);
        return logFactor + logDensity + (standard >= model.Body!.Low && standard <= model.Body.High ? -Math.Log(Kept) : Coder.LogUnseen);
    }

    public double CumulativeDistribution(double label)
    {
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
        ReadOnlySpan<int> levels = model.SortedLevels;
        Span<double> starts = stackalloc double[levels.Length];
        double atoms = 0;
        for (int k = 0; k < levels.Length; atoms += Masses[levels[k++]])
            starts[k] = atoms + (BodyMass * BodyCdf(Coder.StandardLevel(levels[k])));

        // Taking out the levels' probability below each point leaves the point's place within the body.
        for (int i = 0; i < probabilities.Length; i++)
        {
            double below = 0;
            for (int k = 0; k < levels.Length; k++)
                below += Math.Clamp(probabilities[i] - starts[k], 0, Masses[levels[k]]);
            destination[i] = Coder.HasBody ? Math.Clamp((probabilities[i] - below) / BodyMass, 0, 1) : 0;
        }

        BodyQuantiles(destination[..probabilities.Length]);
        for (int i = 0; i < probabilities.Length; i++)
        {
            int k = starts.IsEmpty ? -1 : SortedSearch.LastAtOrBelow(starts, probabilities[i]);
            bool isLevel = k >= 0 && probabilities[i] >= starts[k] && (!Coder.HasBody || probabilities[i] <= starts[k] + Masses[levels[k]]);
            destination[i] = Math.Max(isLevel ? Coder.Value(levels[k]) : BodyValue(destination[i]), i > 0 ? destination[i - 1] : double.NegativeInfinity);
        }
    }

    public double Quantile(double probability)
    {
        double quantile = 0;
        Quantiles([probability], new(ref quantile));
        return quantile;
    }

    /// <summary>The label that a uniform number stands for. Unlike a quantile, it lies on the step of prices too.</summary>
    public double Draw(double uniform)
    {
        double value = Quantile(uniform);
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

    private double Flow(double standard, out double logDensity)
    {
        double point = (standard - _state[0]) * Math.Exp(-_state[1]);
        logDensity = model.Body!.Flow.Forward(Features, new(ref point)) - _state[1];
        return point;
    }

    private double BodyCdf(double standard) =>
        model.Body is not { } body || standard <= body.Low ? 0 : standard >= body.High ? 1 : Math.Clamp((Flow(standard, out _) - _state[2]) / Kept, 0, 1);

    private double BodyProbability(double whole)
    {
        var (lower, upper) = Coder.StandardEdges(whole);
        return Math.Max(0, BodyCdf(upper) - BodyCdf(lower));
    }

    /// <summary>Turns ascending probabilities within the body into standardised values.</summary>
    private void BodyQuantiles(Span<double> points)
    {
        if (model.Body is not { } body)
            return;
        foreach (ref double point in points)
            point = _state[2] + (Kept * point);
        body.Flow.Quantiles(Features, points);
        double scale = Math.Exp(_state[1]);
        foreach (ref double point in points)
            point = Math.Clamp(_state[0] + (scale * point), body.Low, body.High);
    }
}
