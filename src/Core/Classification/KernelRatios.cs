namespace MLNet.TreeFlow;

/// <summary>Ratios of kernel density estimates that share one bandwidth (Merchant 2022, equation 5.5).</summary>
internal sealed class KernelRatios : ClassRatios
{
    private readonly double[] _points;
    private readonly double[] _weights;
    private readonly double[] _totals;
    private readonly double _bandwidth;
    private readonly double _total;

    /// <param name="points">The training values, or one for each cell of them.</param>
    /// <param name="weights">For each point in turn, each class's weight.</param>
    /// <param name="bandwidth">The kernel's scale, h.</param>
    public KernelRatios(double[] points, double[] weights, double bandwidth)
    {
        _points = points;
        _weights = weights;
        _bandwidth = bandwidth;
        _totals = new double[weights.Length / points.Length];
        for (int at = 0; at < weights.Length; at++)
            _totals[at % _totals.Length] += weights[at];
        _total = _totals.Sum();
    }

    public override void Add(double value, double scale, Span<double> sums)
    {
        Span<double> densities = stackalloc double[sums.Length];
        Span<double> kernels = stackalloc double[_points.Length];
        HallKernel.Density(Math.Clamp(value, -ClassCells.LargestValue, ClassCells.LargestValue), _points, _bandwidth, kernels);
        double pooled = 0;
        for (int point = 0, at = 0; point < _points.Length; point++)
        {
            for (int group = 0; group < sums.Length; group++, at++)
            {
                densities[group] += kernels[point] * _weights[at];
                pooled += kernels[point] * _weights[at];
            }
        }

        for (int group = 0; group < sums.Length; group++)
        {
            // A class with no values has no estimate, so it takes the pooled one.
            if (densities[group] > 0)
                sums[group] += scale * Log(densities[group] / pooled * _total / _totals[group]);
        }
    }

    public override void Write(ModelWriter writer)
    {
        writer.Write(true);
        writer.Write(_points);
        writer.Write(_weights);
        writer.Write(_bandwidth);
    }
}
