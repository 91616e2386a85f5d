using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow.Core.Tests;

/// <summary>The filters along a curve, against dense Gaussian algebra.</summary>
public class CurveAlgebraTests
{
    private const int Length = 12;

    private static readonly CurveNoise Noise = new(Draw(1, 0.3, 1, first: 0), Draw(2, 0.1, 1), Draw(3, 0.05, 0.5));

    [Fact]
    public void The_chain_has_the_covariance_of_the_worked_example()
    {
        // Length scales 2 and 4 carry 1/2 and 3/4, with steps of variance 1 and 1/2.
        var (levels, variances, covariances) = (new double[3], new double[3], new double[3]);

        new CurveNoise([0, 0.5, 0.75], [1, 1, 0.5], [1, 1, 1]).Smooth([float.NaN, float.NaN, float.NaN], new float[3], levels, variances, covariances);

        Assert.Equal([1, 5.0 / 4, 77.0 / 64, 1.0 / 2, 15.0 / 16], [.. variances, .. covariances[1..]], (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void The_integrated_score_and_the_chains_posterior_are_those_of_the_full_covariance()
    {
        float[] curve = [.. Draw(4, -2, 2).Select((value, j) => j is 0 or 5 or 6 ? float.NaN : (float)value)];
        int[] seen = [.. Enumerable.Range(0, Length).Where(j => !float.IsNaN(curve[j]))];
        Matrix<double> chain = Covariance(Noise.Carries, Noise.Steps);
        Matrix<double> total = Part(chain + Matrix<double>.Build.DenseOfDiagonalArray(Noise.Noises), seen, seen);
        Matrix<double> cross = Part(chain, [.. Enumerable.Range(0, Length)], seen);
        var values = Vector<double>.Build.DenseOfEnumerable(seen.Select(j => curve[j] - 0.5));
        float[] mean = [.. Enumerable.Repeat(0.5f, Length)];
        var (levels, variances, covariances) = (new double[Length], new double[Length], new double[Length]);

        Noise.Smooth(curve, mean, levels, variances, covariances);

        Assert.Equal(-(Math.Log(total.Determinant()) + (values * total.Solve(values))) / 2, Noise.LogLikelihood(curve, mean), 1e-9);
        Matrix<double> posterior = chain - (cross * total.Solve(cross.Transpose()));
        Assert.Equal([.. cross * total.Solve(values), .. posterior.Diagonal(), .. Enumerable.Range(1, Length - 1).Select(j => posterior[j, j - 1])], [.. levels, .. variances, .. covariances[1..]], AreClose);
    }

    [Fact]
    public void The_difference_and_the_stretches_are_those_of_enumeration()
    {
        double[] gaps = [0.2, -0.3, 0.1, 2.5, 3.1, 2.8, 3.3, 0.4, -0.2, 0.1, 0.3, -0.1];
        var prior = new DifferencePrior(6, 0.8);
        var stretches = new StretchPrior(Length);
        var gap = new MeanGap(gaps, Noise);
        var values = Vector<double>.Build.DenseOfArray(gaps);
        var sums = new double[Length];
        double evidence = 0;
        for (int mask = 0; mask < 1 << Length; mask++)
        {
            bool[] isIn = [.. Enumerable.Range(0, Length).Select(j => (mask >> j & 1) == 1)];
            var moves = isIn.Select((now, j) => prior.At(j > 0 && isIn[j - 1], now)).ToArray();
            Matrix<double> own = Covariance([.. moves.Select(move => move.Carry)], [.. moves.Select(move => move.Step)]);
            var total = (own + Covariance(Noise.Carries, Noise.Steps) + Matrix<double>.Build.DenseOfDiagonalArray(Noise.Noises)).Cholesky();
            if (mask % 97 == 0)
                Assert.Equal([.. own * total.Solve(values)], gap.DifferencesGiven(isIn, prior), AreClose);

            double chance = isIn.Skip(1).Select((now, j) => stretches.Chance(isIn[j], now)).Aggregate(isIn[0] ? stretches.First : 1 - stretches.First, (a, b) => a * b);
            double weight = chance * Math.Exp(-(total.DeterminantLn + (values * total.Solve(values))) / 2);
            evidence += weight;
            sums = [.. sums.Select((sum, j) => sum + (isIn[j] ? weight : 0))];
        }

        // The switching filter merges its histories, which costs up to 0.1 in a case as doubtful as this one.
        Assert.Equal(sums.Select(sum => sum / evidence), gap.Posterior(prior, new Rng(1)).Probabilities, (a, b) => Math.Abs(a - b) < 0.12);
    }

    private static bool AreClose(double a, double b) => Math.Abs(a - b) < 1e-9;

    private static double[] Draw(int seed, double least, double most, double? first = null) =>
        [.. Enumerable.Range(0, Length).Select(j => j == 0 && first is { } value ? value : double.Lerp(least, most, Rng.Uniform(seed, j)))];

    private static Matrix<double> Covariance(double[] carries, double[] steps)
    {
        Matrix<double> inverse = Matrix<double>.Build.Dense(Length, Length, (a, b) => a == b ? 1 : a == b + 1 ? -carries[a] : 0).Inverse();
        return inverse * Matrix<double>.Build.DenseOfDiagonalArray(steps) * inverse.Transpose();
    }

    private static Matrix<double> Part(Matrix<double> matrix, int[] rows, int[] columns) => Matrix<double>.Build.Dense(rows.Length, columns.Length, (a, b) => matrix[rows[a], columns[b]]);
}
