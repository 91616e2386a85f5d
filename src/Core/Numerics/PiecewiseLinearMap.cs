namespace MLNet.TreeFlow;

/// <summary>An increasing map of the unit interval onto itself that is straight between knots.</summary>
internal sealed class PiecewiseLinearMap
{
    private const double ShortestPiece = 1e-14;

    private readonly double[] _from;
    private readonly double[] _to;
    private readonly double[] _slopes;
    private readonly double[] _logSlopes;

    /// <summary>Joins (0, 0) to (1, 1) through increasing knots, leaving out any that rounding has run together.</summary>
    public PiecewiseLinearMap(IEnumerable<(double From, double To)> knots)
    {
        List<double> from = [0];
        List<double> to = [0];
        foreach (var (x, y) in knots)
        {
            if (x - from[^1] >= ShortestPiece && y - to[^1] >= ShortestPiece && 1 - x >= ShortestPiece && 1 - y >= ShortestPiece)
            {
                from.Add(x);
                to.Add(y);
            }
        }

        _from = [.. from, 1];
        _to = [.. to, 1];
        _slopes = new double[from.Count];
        _logSlopes = new double[from.Count];
        for (int i = 0; i < _slopes.Length; i++)
        {
            _slopes[i] = (_to[i + 1] - _to[i]) / (_from[i + 1] - _from[i]);
            _logSlopes[i] = Math.Log(_slopes[i]);
        }
    }

    public IEnumerable<(double From, double To)> Knots => _from.Zip(_to);

    public double Apply(double x, out double logSlope)
    {
        int piece = SortedSearch.LastAtOrBelow(_from.AsSpan(..^1), x);
        logSlope = _logSlopes[piece];
        return Along(piece, x);
    }

    public double Invert(double y) => Back(SortedSearch.LastAtOrBelow(_to.AsSpan(..^1), y), y);

    /// <summary>The map that applies this one and then another.</summary>
    public PiecewiseLinearMap Then(PiecewiseLinearMap next)
    {
        var knots = new List<(double, double)>(_from.Length + next._from.Length);
        for (int i = 1, j = 1; i < _to.Length && j < next._from.Length;)
        {
            if (_to[i] <= next._from[j])
                knots.Add((_from[i], next.Along(j - 1, _to[i++])));
            else
                knots.Add((Back(i - 1, next._from[j]), next._to[j++]));
        }

        return new(knots);
    }

    /// <summary>The map that applies each in turn. Joining halves keeps the work near linear in the knots.</summary>
    public static PiecewiseLinearMap Compose(ReadOnlySpan<PiecewiseLinearMap> maps) =>
        maps.Length == 1 ? maps[0] : Compose(maps[..(maps.Length / 2)]).Then(Compose(maps[(maps.Length / 2)..]));

    public void Write(ModelWriter writer)
    {
        writer.Write(_from[1..^1]);
        writer.Write(_to[1..^1]);
    }

    public static PiecewiseLinearMap Read(ModelReader reader)
    {
        double[] from = reader.ReadDoubles(0, 1);
        double[] to = reader.ReadDoubles(0, 1);
        var map = new PiecewiseLinearMap(from.Zip(to));
        ModelReader.Require(from.Length == to.Length && map._from.Length == from.Length + 2, "a map's knots are out of order");
        return map;
    }

    private double Along(int piece, double x) => _to[piece] + (_slopes[piece] * (x - _from[piece]));

    private double Back(int piece, double y) => _from[piece] + ((y - _to[piece]) / _slopes[piece]);
}
