using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The learned law of the units' true rates or values, with their noise taken out. It is immutable and safe to share between threads.</summary>
public sealed class ShrinkageModel
{
    /// <summary>A reading that the grid does not resolve gets so many cells of its own, across its reach.</summary>
    private const int OwnCells = 72;

    /// <summary>More than any fit makes. A saved grid is held to it, since scoring puts its cells on the stack.</summary>
    private const int MostCells = 1024;

    /// <summary>Less than any fit leaves. A saved stray share is at least this, so that no cell is impossible.</summary>
    private const double LeastStray = 1e-20;

    private readonly ValueGrid _grid;
    private readonly double[] _masses;
    private readonly double[] _prior;
    private readonly double _stray;

    internal ShrinkageModel(ValueGrid grid, double[] masses, double stray)
    {
        _grid = grid;
        _masses = masses;
        _stray = stray;
        _prior = WithStray(masses, stray);
        Mean = TensorPrimitives.Dot(masses, grid.Values);
        StdDev = Math.Sqrt(masses.Zip(grid.Values, (mass, value) => mass * (value - Mean) * (value - Mean)).Sum());
    }

    /// <summary>The mean of the true values, which is what a unit with no trials gets.</summary>
    public double Mean { get; }

    /// <summary>How much the true values differ from unit to unit.</summary>
    public double StdDev { get; }

    internal bool AreRates => _grid.AreRates;

    /// <summary>The share of units whose true value is at most the given one.</summary>
    /// <param name="value">A rate or a value.</param>
    public double CumulativeDistribution(double value)
    {
        double place = AreRates ? Reading.AngleOf(value) : value;
        int cell = _grid.CellAt(place);
        double shareOfCell = Math.Clamp((place - _grid.Edges[cell]) / _grid.WidthOf(cell), 0, 1);
        return Math.Min(TensorPrimitives.Sum(_masses.AsSpan(0, cell)) + (_masses[cell] * shareOfCell), 1);
    }

    /// <summary>The true value that a given share of units are at or below.</summary>
    /// <param name="probability">A share above 0 and below 1.</param>
    public double InverseCumulativeDistribution(double probability)
    {
        Check.Fraction(probability, nameof(probability));
        return Quantile(_grid.Edges, _masses, probability);
    }

    /// <summary>A law's masses with a stray share spread evenly over the cells, so that none is impossible.</summary>
    internal static double[] WithStray(double[] masses, double stray) => Array.ConvertAll(masses, mass => mass + (stray / masses.Length));

    internal static ShrinkageModel Read(ModelReader reader)
    {
        const double Largest = 1e300;
        bool areRates = reader.ReadBoolean();
        double[] edges = reader.ReadDoubles(-Largest, Largest);
        double[] masses = reader.ReadDoubles(0, 1);
        bool arePaired = masses.Length is > 0 and <= MostCells && edges.Length == masses.Length + 1;
        ModelReader.Require(arePaired && Interpolation.AreKnots(edges, edges), "its cells are out of order");
        ModelReader.Require(MixtureShares.IsOne(masses.Sum()), "its law does not sum to 1");
        return new(new(edges, areRates), masses, reader.ReadDouble(LeastStray, 1));
    }

    /// <summary>Writes a unit's posterior mean, and then its quantiles at some probabilities. A unit with no reading gets the law itself.</summary>
    internal void Shrink(Reading? unit, ReadOnlySpan<double> probabilities, Span<double> results)
    {
        if (unit is not { } reading)
            Summarize(_grid.Edges, _grid.Values, _masses, probabilities, results);
        else if (_grid.Resolves(reading) && reading.Center + reading.Spread >= _grid.Edges[0] && reading.Center - reading.Spread <= _grid.Edges[^1])
            ShrinkOnGrid(reading, probabilities, results);
        else if (reading.Center + (reading.Spread / OwnCells) == reading.Center)
            results.Fill(_grid.ToValue(reading.Center));
        else
            ShrinkOnOwnCells(reading, probabilities, results);
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write(AreRates);
        writer.Write(_grid.Edges);
        writer.Write(_masses);
        writer.Write(_stray);
    }

    private void ShrinkOnGrid(Reading reading, ReadOnlySpan<double> probabilities, Span<double> results)
    {
        int first = _grid.CellAt(reading.Center - (Reading.Reach * reading.Spread));
        int count = _grid.CellAt(reading.Center + (Reading.Reach * reading.Spread)) + 1 - first;
        Span<double> weights = stackalloc double[count];
        _grid.Likelihoods(reading, first, weights);
        TensorPrimitives.Multiply(weights, _prior.AsSpan(first, count), weights);
        Summarize(_grid.Edges.AsSpan(first, count + 1), _grid.Values.AsSpan(first, count), weights, probabilities, results);
    }

    private void ShrinkOnOwnCells(Reading reading, ReadOnlySpan<double> probabilities, Span<double> results)
    {
        double from = Math.Max(reading.Center - (Reading.Reach * reading.Spread), AreRates ? 0 : double.MinValue);
        double to = Math.Min(reading.Center + (Reading.Reach * reading.Spread), AreRates ? Reading.Certain : double.MaxValue);
        Span<double> edges = stackalloc double[OwnCells + 1];
        Span<double> values = stackalloc double[OwnCells];
        Span<double> weights = stackalloc double[OwnCells];
        edges[0] = from;
        for (int cell = 0; cell < OwnCells; cell++)
        {
            edges[cell + 1] = double.Lerp(from, to, (cell + 1.0) / OwnCells);
            double middle = (edges[cell] / 2) + (edges[cell + 1] / 2);
            values[cell] = _grid.ToValue(middle);
            weights[cell] = reading.LogLikelihood(middle) + Math.Log(Math.Max(PriorBetween(edges[cell], edges[cell + 1]), Tails.Least));
        }

        Softmax.Normalize(weights);
        Summarize(edges, values, weights, probabilities, results);
    }

    /// <summary>Beyond the grid, the stray share falls as the cube of the distance, so a sure reading out there is believed.</summary>
    private double PriorBetween(double from, double to)
    {
        double[] edges = _grid.Edges;
        double range = edges[^1] - edges[0];
        double beyond = Math.Max(edges[0] - from, to - edges[^1]);
        double mass = beyond > 0 ? _stray * (to - from) / range / Math.Pow(1 + (beyond / range), 3) : 0;
        for (int cell = _grid.CellAt(from); cell < _grid.Count && edges[cell] < to; cell++)
            mass += _prior[cell] * Math.Max(0, Math.Min(to, edges[cell + 1]) - Math.Max(from, edges[cell])) / _grid.WidthOf(cell);
        return mass;
    }

    private void Summarize(
        ReadOnlySpan<double> edges, ReadOnlySpan<double> values, ReadOnlySpan<double> weights, ReadOnlySpan<double> probabilities, Span<double> results)
    {
        double total = TensorPrimitives.Sum(weights);
        results[0] = TensorPrimitives.Dot(weights, values) / total;
        for (int k = 0; k < probabilities.Length; k++)
            results[k + 1] = Quantile(edges, weights, probabilities[k] * total);
    }

    private double Quantile(ReadOnlySpan<double> edges, ReadOnlySpan<double> weights, double weightBelow)
    {
        int cell = 0;
        for (; cell < weights.Length - 1 && weights[cell] < weightBelow; cell++)
            weightBelow -= weights[cell];
        return _grid.ToValue(double.Lerp(edges[cell], edges[cell + 1], weightBelow < weights[cell] ? weightBelow / weights[cell] : 1));
    }
}
