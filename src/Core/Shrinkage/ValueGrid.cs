using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Narrow cells over the true values, on the scale of <see cref="Reading"/>, with what makes a likelihood quick to compute in all of them.</summary>
internal sealed class ValueGrid
{
    /// <summary>Far smaller likelihoods would only send the exponential down its slow path.</summary>
    private const double LeastLog = -600;

    private readonly double[] _middles;
    private readonly double[] _logRates;
    private readonly double[] _logRests;

    public ValueGrid(double[] edges, bool areRates)
    {
        Edges = edges;
        AreRates = areRates;
        _middles = [.. edges.Zip(edges.Skip(1), (from, to) => (from / 2) + (to / 2))];
        _logRates = Array.ConvertAll(_middles, middle => new Reading(0, 0, 1, 0).LogLikelihood(middle));
        _logRests = Array.ConvertAll(_middles, middle => new Reading(0, 0, 0, 1).LogLikelihood(middle));
        Values = Array.ConvertAll(_middles, ToValue);
    }

    public double[] Edges { get; }

    public bool AreRates { get; }

    /// <summary>Each cell's middle, as a rate or an estimate.</summary>
    public double[] Values { get; }

    public int Count => _middles.Length;

    public double ToValue(double place) => AreRates ? Reading.RateAt(place) : place;

    public int CellAt(double place) => SortedSearch.LastAtOrBelow(Edges.AsSpan(..^1), place);

    public double WidthOf(int cell) => Edges[cell + 1] - Edges[cell];

    /// <summary>Whether the cells' middles trace a reading's likelihood.</summary>
    public bool Resolves(Reading reading) => reading.Spread >= WidthOf(CellAt(reading.Center));

    /// <summary>Writes the likelihood at the middles of a run of cells, as a share of the largest.</summary>
    public void Likelihoods(Reading reading, int first, Span<double> destination)
    {
        int count = destination.Length;
        if (AreRates)
        {
            TensorPrimitives.Multiply(_logRates.AsSpan(first, count), reading.Successes, destination);
            TensorPrimitives.MultiplyAdd(_logRests.AsSpan(first, count), reading.Failures, destination, destination);
        }
        else
        {
            TensorPrimitives.Subtract(_middles.AsSpan(first, count), reading.Center, destination);
            TensorPrimitives.Divide(destination, reading.Spread * Math.Sqrt(2), destination);
            TensorPrimitives.Multiply(destination, destination, destination);
            TensorPrimitives.Negate(destination, destination);
        }

        TensorPrimitives.Subtract(destination, TensorPrimitives.Max(destination), destination);
        TensorPrimitives.Max(destination, LeastLog, destination);
        TensorPrimitives.Exp(destination, destination);
    }

    /// <summary>The mean likelihood in every cell, up to a factor.</summary>
    public double[] MeanLikelihoods(Reading reading)
    {
        var means = new double[Count];
        if (Resolves(reading))
        {
            Likelihoods(reading, 0, means);
            return means;
        }

        double center = Math.Clamp(reading.Center, Edges[0], Edges[^1]);
        double spread = Math.Max(reading.Spread, WidthOf(CellAt(center)) / Reading.Reach);
        Tails TailsAt(int edge) => ParametricFamily.Normal.TailsAt((Edges[edge] - center) / spread);
        return [.. means.Select((_, cell) => spread * TailsAt(cell).Until(TailsAt(cell + 1)) / WidthOf(cell))];
    }
}
