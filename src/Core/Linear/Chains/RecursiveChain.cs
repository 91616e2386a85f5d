namespace MLNet.TreeFlow;

/// <summary>
/// The regression of Li (2013), sections 5.2 and 5.4. Each unit, which is a row or a group, belongs to one of some equally likely intervals.
/// Its errors are normal about that interval's middle, with the interval's own spread.
/// </summary>
internal sealed class RecursiveChain : IChain
{
    /// <summary>Every row is weighed in every interval in each sweep, so more would cost time in proportion.</summary>
    private const int MostBins = 16;

    /// <summary>An interval's variance leans on the common one as if that came from so many rows, or a lone row could take it to 0.</summary>
    private const double PriorRows = 2;

    private readonly LinearProblem _problem;
    private readonly Rng _rng;
    private readonly int[][] _units;
    private readonly double[] _values;
    private readonly double[] _effects;
    private readonly int[] _binOfRow;
    private readonly double[] _spreads;
    private readonly double[] _masses;
    private readonly double _buffer;
    private readonly double _least;
    private readonly double _most;
    private double[] _coefficients;
    private double[] _middles = [];
    private MovingBins _bins;

    public RecursiveChain(LinearProblem problem, ChainStart start, Rng rng)
    {
        _problem = problem;
        _rng = rng;
        _units = problem.Groups?.Members ?? [.. Enumerable.Range(0, problem.Values.Count).Select(row => new[] { row })];
        _coefficients = start.Coefficients;
        _values = [.. Enumerable.Range(0, problem.Values.Count).Select(problem.Values.Typical)];
        _effects = [.. _values.Select((_, row) => problem.X.Dot(row, _coefficients))];
        _binOfRow = new int[_values.Length];
        _bins = MovingBins.Even(-start.Law.Scale, start.Law.Scale, MovingBins.CountFor(_units.Length, MostBins));
        _spreads = [.. Enumerable.Repeat(start.Law.Scale, _bins.Count)];
        _masses = new double[_bins.Count];

        // The paper leaves the outer edges free. They then run off, chasing the censored values that they themselves made up.
        // The limits stay where the start puts them: if they followed the coefficients, the two would run off together.
        double[] seen = [.. _units.Select(rows => rows.Average(Residual))];
        _buffer = (seen.Max() - seen.Min()) / _bins.Count;
        _least = seen.Min() - _buffer;
        _most = seen.Max() + _buffer;
    }

    private double[] Weights => _problem.Values.Weights;

    public void Sweep()
    {
        _middles = [.. Enumerable.Range(0, _bins.Count).Select(_bins.Middle)];
        DrawBins();
        DrawCensoredValues();
        DrawCoefficients();
        DrawSpreads();
        _bins = _bins.Recut(_masses, _buffer, _least, _most);
    }

    public LinearDraw Draw()
    {
        double[] effects = _problem.Groups is null ? [] : [.. _units.Select(rows => _middles[_binOfRow[rows[0]]])];
        double meanEffect = effects.DefaultIfEmpty().Average();
        double total = _masses.Sum();
        double CenterOf(int bin) => _coefficients[0] + (effects.Length > 0 ? meanEffect : _middles[bin]);
        var parts = _masses.Select((mass, bin) => (Share: mass / total, Center: CenterOf(bin), Spread: _spreads[bin])).ToArray();
        Tails Law(double value) =>
            parts.Aggregate(default(Tails), (sum, part) => sum + (part.Share * ParametricFamily.Normal.TailsAt((value - part.Center) / part.Spread)));

        MovingBins effectLaw = _bins.Shifted(-meanEffect);
        return new([RowLaw.Of(Law).Quantile([], 0.5), .. _coefficients.AsSpan(1)], Law)
        {
            Effects = Array.ConvertAll(effects, effect => effect - meanEffect),
            EffectLaw = effects.Length > 0 ? effectLaw.TailsAt : null,
        };
    }

    private double Residual(int row) => _values[row] - _effects[row];

    private void DrawBins()
    {
        double[] logSpreads = Array.ConvertAll(_spreads, Math.Log);
        var chances = new double[_bins.Count];
        Array.Clear(_masses);
        foreach (int[] rows in _units)
        {
            Array.Clear(chances);
            double weight = 0;
            foreach (int row in rows)
            {
                weight += Weights[row];
                for (int bin = 0; bin < chances.Length; bin++)
                {
                    double z = (Residual(row) - _middles[bin]) / _spreads[bin];
                    chances[bin] -= logSpreads[bin] + (z * z / 2);
                }
            }

            Softmax.Normalize(chances);
            int drawn = _rng.Choose(chances);
            _masses[drawn] += weight / rows.Length;
            foreach (int row in rows)
                _binOfRow[row] = drawn;
        }
    }

    private void DrawCensoredValues()
    {
        var (lower, upper, _) = _problem.Values;
        for (int row = 0; row < _values.Length; row++)
        {
            double center = _effects[row] + _middles[_binOfRow[row]];
            double spread = _spreads[_binOfRow[row]];
            _values[row] = center + (spread * TruncatedNormal.Draw((lower[row] - center) / spread, (upper[row] - center) / spread, _rng));
        }
    }

    private void DrawCoefficients()
    {
        DesignMatrix x = _problem.X;
        double Precision(int row) => Weights[row] / (_spreads[_binOfRow[row]] * _spreads[_binOfRow[row]]);
        double[][] products = x.Products(Precision);
        var factor = new CholeskyFactor(x.Width, (a, b) => products[a][b] + (a == b ? _problem.PriorPrecision : 0));
        _coefficients = new double[x.Width];
        for (int row = 0; row < _values.Length; row++)
            x.AddRow(row, Precision(row) * (_values[row] - _middles[_binOfRow[row]]), _coefficients);

        factor.SolveLower(_coefficients);
        for (int j = 0; j < x.Width; j++)
            _coefficients[j] += _rng.NextNormal();
        factor.SolveTransposed(_coefficients);
        for (int row = 0; row < _values.Length; row++)
            _effects[row] = x.Dot(row, _coefficients);
    }

    private void DrawSpreads()
    {
        var squares = new double[_bins.Count];
        var counts = new double[_bins.Count];
        foreach (var (row, bin) in _binOfRow.Index())
        {
            squares[bin] += Weights[row] * Math.Pow(Residual(row) - _middles[bin], 2);
            counts[bin] += Weights[row];
        }

        double common = squares.Sum() / counts.Sum();
        for (int bin = 0; bin < _spreads.Length; bin++)
        {
            double chiSquare = ChiSquare.Draw(_rng, counts[bin] + PriorRows);
            _spreads[bin] = Math.Max(Math.Sqrt((squares[bin] + (PriorRows * common)) / chiSquare), ErrorLaw.LeastScale);
        }
    }
}
