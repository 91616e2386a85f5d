namespace MLNet.TreeFlow;

/// <summary>
/// <see cref="NodeEvidence"/> as a ratio to the uniform, for every cut of a grid and a few precisions. The sampler asks
/// for it hundreds of times at each node of each particle, so all but the largest counts are looked up.
/// </summary>
internal sealed class CutEvidence
{
    /// <summary>The tables' memory and the time to fill them grow with this, and few boxes hold more rows.</summary>
    private const int MostTabulated = 2048;

    private readonly double[] _precisions;
    private readonly int _bins;
    private readonly int _tabulated;

    // By the number of bins that a side spans, then its count, then the precision.
    private readonly double[][] _sides;

    public CutEvidence(double[] precisions, int bins, int rows)
    {
        _precisions = precisions;
        _bins = bins;
        _tabulated = Math.Min(rows, MostTabulated);
        _sides = new double[bins + 1][];
        for (int span = 1; span <= bins; span++)
        {
            var side = new double[(_tabulated + 1) * precisions.Length];
            _sides[span] = side;
            for (int count = 0, at = 0; count < _tabulated; count++)
            {
                foreach (double precision in precisions)
                {
                    side[at + precisions.Length] = side[at] + Math.Log(precision + ((double)count * bins / span));
                    at++;
                }
            }
        }
    }

    /// <summary>Writes the log evidence at each precision for a cut after so many bins.</summary>
    public void Write(int cut, int left, int right, Span<double> logs)
    {
        for (int g = 0; g < logs.Length; g++)
            logs[g] = Side(cut, left, g) + Side(_bins - cut, right, g) - Side(_bins, left + right, g);
    }

    private double Side(int span, int count, int g) =>
        count <= _tabulated ? _sides[span][(count * _precisions.Length) + g] : LargeSide((double)span / _bins, count, g);

    private double LargeSide(double share, int count, int g) => NodeEvidence.LogRising(share * _precisions[g], count) - (count * Math.Log(share));
}
