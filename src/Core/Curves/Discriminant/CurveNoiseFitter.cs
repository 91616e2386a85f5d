namespace MLNet.TreeFlow;

/// <summary>
/// Fits a <see cref="CurveNoise"/> to curves about their classes' means: the best even one from a grid, and then
/// expectation-maximisation along the curve.
/// </summary>
internal sealed class CurveNoiseFitter(LabelledCurves data, float[][] classMeans, TrainingContext context)
{
    /// <summary>The rounds of expectation-maximisation. Each is a pass over all the curves.</summary>
    private const int Rounds = 8;

    /// <summary>The grid is judged on about so many values.</summary>
    private const int GridValues = 100_000;
    private const int FewestGridCurves = 8;

    /// <summary>Curves are summed in so many runs, whatever the number of threads.</summary>
    private const int Runs = 4;

    /// <summary>A chain that grows faster than this from point to point is an artefact of few curves.</summary>
    private const double LargestCarry = 1.05;

    /// <summary>The grid: over how many points the chain forgets, and the noise's share of the variance.</summary>
    private static readonly double[] LengthScales = [2, 5, 15, 50, 200, 1e3, 1e4, 1e6];
    private static readonly double[] NoiseShares = [1e-5, 1e-3, 0.01, 0.05, 0.15, 0.35, 0.6, 0.85, 0.99];

    public CurveNoise Fit()
    {
        Action done = context.StartStage("Learning how the curves vary", Rounds);
        int[] some = [.. Enumerable.Range(0, Math.Min(data.Curves.Length, Math.Max(FewestGridCurves, GridValues / data.Length)))];
        (double LengthScale, double NoiseShare)[] grid = [.. LengthScales.SelectMany(scale => NoiseShares.Select(share => (scale, share)))];
        CurveNoise At(int k) => CurveNoise.Even(data.Length, grid[k].LengthScale, grid[k].NoiseShare);
        double FitOf(CurveNoise even) => some.Sum(row => even.LogLikelihood(data.Curves[row], MeanOf(row)));
        double[] fits = context.Map(grid.Length, k => FitOf(At(k)));
        CurveNoise noise = At(Array.IndexOf(fits, fits.Max()));
        for (int round = 0; round < Rounds; round++)
        {
            noise = Improve(noise);
            done();
        }

        return noise;
    }

    /// <summary>
    /// The sum of some curves' squared errors at each point when it is predicted from all their other points, in units of that error's variance.
    /// </summary>
    public PointSquares Surprises(CurveNoise noise, IEnumerable<int> rows)
    {
        var squares = new PointSquares(new double[data.Length], new double[data.Length], new double[data.Length], new double[data.Length]);
        Visit(noise, rows, (row, levels, variances, _) =>
        {
            float[] mean = MeanOf(row);
            foreach (var (j, value) in data.Curves[row].Index().Where(point => !float.IsNaN(point.Item)))
            {
                double left = Math.Max(noise.Noises[j] - variances[j], noise.Noises[j] * CurveNoise.LeastVariance);
                double square = Math.Pow(value - mean[j] - levels[j], 2) / left;
                squares.Counts[j]++;
                squares.Squares[j] += square;
                squares.Fourths[j] += square * square;
                squares.Variances[j] += noise.Noises[j] * noise.Noises[j] / left;
            }
        });
        return squares;
    }

    private float[] MeanOf(int row) => classMeans[data.Classes[row]];

    private void Visit(CurveNoise noise, IEnumerable<int> rows, Action<int, double[], double[], double[]> use)
    {
        var levels = new double[data.Length];
        var variances = new double[data.Length];
        var covariances = new double[data.Length];
        foreach (int row in rows)
        {
            context.ThrowIfCancelled();
            noise.Smooth(data.Curves[row], MeanOf(row), levels, variances, covariances);
            use(row, levels, variances, covariances);
        }
    }

    private CurveNoise Improve(CurveNoise noise)
    {
        int count = data.Curves.Length;
        Moments[] runs = context.Map(Runs, run => Expect(noise, Enumerable.Range(0, count).Where(row => row % Runs == run)));
        double[] Total(Func<Moments, double[]> part) => [.. Enumerable.Range(0, data.Length).Select(j => runs.Sum(run => part(run)[j]))];
        double[] squares = Total(run => run.Squares);
        double[] products = Total(run => run.Products);
        double[] errors = [.. Total(run => run.Errors).Zip(Total(run => run.Present), (sum, present) => sum / present)];

        // The first point has no step from another, so it stays out of the windows.
        double[] Window(Func<int, double> value) => CurveTable.Smooth([double.NaN, .. Enumerable.Range(1, data.Length - 1).Select(value)], data.Radius);
        static double Carry(double product, double square) => Math.Clamp(product / square, 0, LargestCarry);
        double[] carries = [0, .. Window(j => products[j]).Zip(Window(j => squares[j - 1]), Carry).Skip(1)];
        double[] steps = [squares[0], .. Window(j => squares[j] - (2 * carries[j] * products[j]) + (carries[j] * carries[j] * squares[j - 1])).Skip(1)];
        double Variance(double mean) => double.IsNaN(mean) ? 1 : Math.Max(mean, CurveNoise.LeastVariance);
        return new(carries, Array.ConvertAll(steps, sum => Variance(sum / count)), Array.ConvertAll(CurveTable.Smooth(errors, data.Radius), Variance));
    }

    private Moments Expect(CurveNoise noise, IEnumerable<int> rows)
    {
        var sums = new Moments(new double[data.Length], new double[data.Length], new double[data.Length], new double[data.Length]);
        double lostToMeans = data.Curves.Length / (data.Curves.Length - 2.0);
        Visit(noise, rows, (row, levels, variances, covariances) =>
        {
            float[] curve = data.Curves[row];
            float[] mean = MeanOf(row);
            for (int j = 0; j < curve.Length; j++)
            {
                sums.Squares[j] += (lostToMeans * levels[j] * levels[j]) + variances[j];
                sums.Products[j] += j == 0 ? 0 : (lostToMeans * levels[j] * levels[j - 1]) + covariances[j];
                if (float.IsNaN(curve[j]))
                    continue;
                double error = (double)curve[j] - mean[j] - levels[j];
                sums.Errors[j] += (lostToMeans * error * error) + variances[j];
                sums.Present[j]++;
            }
        });
        return sums;
    }

    /// <summary>
    /// At each point, sums of the chain's expected square, of its product with the point before, and of the noise's square
    /// where there was a value.
    /// </summary>
    private sealed record Moments(double[] Squares, double[] Products, double[] Errors, double[] Present);
}
