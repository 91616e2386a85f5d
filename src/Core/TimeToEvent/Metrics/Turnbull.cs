namespace MLNet.TreeFlow;

/// <summary>The share of rows that last beyond each time, where events are known only to lie in intervals (Turnbull 1976).</summary>
internal sealed class Turnbull
{
    /// <summary>Enough for the curve to settle to about a hundredth, which is finer than it is known.</summary>
    private const int Rounds = 500;

    /// <summary>Where the curve falls by more than this between two neighbouring looks, the rows do not say where it is.</summary>
    private const double LargestUnseenFall = 0.05;

    private readonly double[] _ends;
    private readonly double[] _below;

    public Turnbull(EventTime[] rows)
    {
        static double StartOf(EventTime row) => row.IsExact ? Math.BitDecrement(row.Upper) : Math.Max(row.Lower, -double.Epsilon);
        _ends = [.. rows.SelectMany(row => (double[])[StartOf(row), row.Upper]).Distinct().Order()];
        (int From, int To)[] spans = Array.ConvertAll(rows, row => (Array.BinarySearch(_ends, StartOf(row)), Array.BinarySearch(_ends, row.Upper)));
        _below = [.. _ends.Select((_, end) => end / (_ends.Length - 1.0))];
        for (int round = 0; round < Rounds; round++)
            _below = ShareOut(spans, _below);
    }

    /// <summary>NaN where the rows do not say.</summary>
    public double At(double time)
    {
        if (time < _ends[0])
            return 1;
        int end = SortedSearch.LastAtOrBelow(_ends, time);
        if (_ends[end] == time || end == _ends.Length - 1)
            return 1 - _below[end];
        double fall = _below[end + 1] - _below[end];
        return fall > LargestUnseenFall ? double.NaN : 1 - _below[end] - (fall / 2);
    }

    /// <summary>Shares each row out over the cells of its interval, in proportion to their present masses.</summary>
    private static double[] ShareOut((int From, int To)[] spans, double[] below)
    {
        var changes = new double[below.Length];
        foreach (var (from, to) in spans)
        {
            double claim = 1 / (below[to] - below[from]) / spans.Length;
            changes[from] += claim;
            changes[to] -= claim;
        }

        var next = new double[below.Length];
        double claims = 0;
        for (int cell = 0; cell + 1 < below.Length; cell++)
        {
            claims += changes[cell];
            next[cell + 1] = Math.Min(next[cell] + (claims * (below[cell + 1] - below[cell])), 1);
        }

        return next;
    }
}
