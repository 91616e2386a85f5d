using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>A <see cref="SparseFit"/> in which rows far from the line weigh ever less.</summary>
internal static class RobustFit
{
    private const int Rounds = 3;

    /// <summary>The log-likelihood that a feature must gain.</summary>
    private const double LeastGain = 4;

    /// <summary>A row's weight is halved at this many times the median residual, which costs normal errors about 5% of their efficiency.</summary>
    private const double HalvingResidual = 3.5;

    public static (double Constant, double[] Coefficients) Solve(double[][] features, double[] target)
    {
        double[] weights = Array.ConvertAll(target, _ => 1.0);
        var residuals = new double[target.Length];
        for (int round = 1; ; round++)
        {
            var fit = new SparseFit(features, weights).Solve(target, LeastGain, residuals);
            double halving = HalvingResidual * Array.ConvertAll(residuals, Math.Abs).Median();
            if (round == Rounds || !(halving > 0))
                return fit;

            weights = Array.ConvertAll(residuals, residual => 1 / (1 + (residual / halving * (residual / halving))));
        }
    }
}
