namespace MLNet.TreeFlow;

/// <summary>The Gibbs sampler of Canale and Dunson (2016), Algorithm 3, with b = 1: each point draws its node, and then the nodes their weights.</summary>
internal sealed class BernsteinChain
{
    /// <summary>The paper's prior of a, the mean scale, is Gamma(5, 0.5).</summary>
    private const double PriorShape = 5;
    private const double PriorRate = 0.5;

    private readonly (double[] Kernels, int Count)[] _points;
    private readonly double[] _weights;
    private readonly double? _fixedA;
    private readonly Rng _rng;
    private double _a;

    /// <param name="points">The different points, each with the rows that it stands for.</param>
    /// <param name="depth">The finest scale.</param>
    /// <param name="fixedA">The mean scale (a), or null to draw it.</param>
    /// <param name="rng">The generator.</param>
    public BernsteinChain(IEnumerable<(double Point, int Count)> points, int depth, double? fixedA, Rng rng)
    {
        _points = [.. points.Select(each => (BernsteinTree.Kernels(each.Point, depth), each.Count))];
        _weights = new double[2 << depth];
        _fixedA = fixedA;
        _rng = rng;
        _a = fixedA ?? PriorShape / PriorRate;

        // Equal weights at each scale are the uniform density, which is the starting estimate itself.
        for (int node = 1; node < _weights.Length; node++)
            _weights[node] = 1.0 / (depth + 1) / (1 << int.Log2(node));
    }

    public double[] Polynomial => BernsteinTree.ToPolynomial(_weights);

    public void Sweep()
    {
        var stopped = new double[_weights.Length];
        var below = new double[_weights.Length + 1];
        foreach (var (kernels, count) in _points)
        {
            for (int node = 0; node < _weights.Length; node++)
                below[node + 1] = below[node] + (_weights[node] * kernels[node]);
            for (int i = 0; i < count; i++)
                stopped[SortedSearch.LastAtOrBelow(below.AsSpan(..^1), _rng.NextDouble() * below[^1])]++;
        }

        double logGoingOn = BernsteinTree.DrawWeights(stopped, _a, rootStops: true, _rng, _weights);
        _a = _fixedA ?? Math.Exp(BetaSampler.LogGamma(_rng, PriorShape + (_weights.Length / 2) - 1)) / (PriorRate - logGoingOn);
    }
}
