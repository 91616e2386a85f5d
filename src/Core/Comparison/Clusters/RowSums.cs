namespace MLNet.TreeFlow;

/// <summary>The weighted sums of some rows and of their products.</summary>
internal sealed class RowSums(int width)
{
    /// <summary>A row with less weight than this changes no mean, and most rows have so little in most clusters.</summary>
    private const double LeastWeight = 1e-6;

    private readonly double[] _sums = new double[width];
    private readonly double[] _products = new double[width * width];

    public double Weight { get; private set; }

    public void Add(ReadOnlySpan<double> row, double weight)
    {
        if (weight < LeastWeight)
            return;
        Weight += weight;
        for (int a = 0; a < width; a++)
        {
            double weighted = weight * row[a];
            _sums[a] += weighted;
            for (int b = 0; b <= a; b++)
                _products[(a * width) + b] += weighted * row[b];
        }
    }

    public double Mean(int j) => Weight > 0 ? _sums[j] / Weight : 0;

    /// <summary>The sum of products about a centre, of a column and one that is not after it.</summary>
    public double Scatter(int a, int b, double[] center) =>
        _products[(a * width) + b] - (center[a] * _sums[b]) - (center[b] * _sums[a]) + (Weight * center[a] * center[b]);
}
