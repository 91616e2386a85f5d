using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>A first, normal law of the true values, and the grid that suits some readings.</summary>
internal sealed record GridChoice(ValueGrid Grid, double Mean, double Spread)
{
    /// <summary>
    /// A third of the edges are even, a third follow the readings, and a third the first law, which is narrow where
    /// the readings are mostly noise.
    /// </summary>
    private const int EdgesOfEachKind = 80;

    /// <summary>So many readings show where the rest lie.</summary>
    private const int MostReadings = 20_000;

    /// <summary>A true value is sought within so many typical errors beyond where any reading surely reaches.</summary>
    private const double Margin = 2;

    /// <summary>The first law is at least this share of a typical error wide, since the bins can narrow far more easily than widen.</summary>
    private const double LeastSpread = 0.3;

    /// <summary>Edges closer than this share of their size, or of the law's spread, are one.</summary>
    private const double Precision = 1e-12;
    private const double LeastGap = 1e-3;

    /// <summary>The first law only starts the recursion, so its fit takes a fixed number of steps and has no test of convergence.</summary>
    private const int Rounds = 30;

    /// <summary>Readings that are all 0 are taken to have this size, so that the grid still has a width.</summary>
    private const double LeastSize = 1e-100;

    public static GridChoice Of(Reading[] readings, bool areRates)
    {
        int stride = 1 + (readings.Length / MostReadings);
        Reading[] some = [.. readings.Where((_, i) => i % stride == 0)];
        double[] centers = [.. some.Select(reading => reading.Center).Order()];
        double size = Math.Max(Math.Max(Math.Abs(centers[0]), Math.Abs(centers[^1])), LeastSize);
        double error = Math.Max(some.Select(reading => reading.Spread).Median(), Precision / LeastGap * size);
        var (mean, spread) = FirstLaw(some, centers[centers.Length / 2], error);

        double least = Math.Min(readings.Min(reading => reading.Center + (Margin * reading.Spread)), mean - (Margin * spread)) - (Margin * error);
        double most = Math.Max(readings.Max(reading => reading.Center - (Margin * reading.Spread)), mean + (Margin * spread)) + (Margin * error);
        if (areRates)
        {
            least = Math.Max(least, 0);
            most = Math.Min(most, Reading.Certain);
        }

        IEnumerable<double> candidates = Enumerable.Range(1, EdgesOfEachKind - 1).Select(k => (double)k / EdgesOfEachKind).SelectMany(share => (double[])
            [least + (share * (most - least)), centers[(int)(share * centers.Length)], mean + (spread * ParametricFamily.Logistic.Quantile(share))]);
        double gap = Math.Max(LeastGap * Math.Min(spread, error), Precision * size);
        List<double> edges = [least];
        foreach (double edge in candidates.Order())
        {
            if (edge - edges[^1] > gap && most - edge > gap)
                edges.Add(edge);
        }

        return new(new([.. edges, most], areRates), mean, spread);
    }

    /// <summary>The normal law with the highest likelihood, by Fisher scoring.</summary>
    private static (double Mean, double Spread) FirstLaw(Reading[] readings, double mean, double error)
    {
        double variance = 1;
        for (int round = 0; round < Rounds; round++)
        {
            // In units of a typical error, whose squares cannot overflow.
            double[] weights = Array.ConvertAll(readings, reading => 1 / (variance + Math.Pow(reading.Spread / error, 2)));
            mean = readings.Zip(weights, (reading, weight) => weight * reading.Center).Sum() / weights.Sum();
            double excess = readings.Zip(weights, (reading, weight) => Math.Pow(weight * (reading.Center - mean) / error, 2) - weight).Sum();
            variance = Math.Max(variance + (excess / TensorPrimitives.SumOfSquares(weights)), LeastSpread * LeastSpread);
        }

        return (mean, Math.Sqrt(variance) * error);
    }
}
