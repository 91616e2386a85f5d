using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Moves many parameters at once, along the gradient of their log-density (Neal 2011). A rough gradient costs speed, not correctness.</summary>
internal sealed class HamiltonianStep
{
    /// <summary>Where the precision is about right, two leaps of this size cross the posterior.</summary>
    private const double FirstSize = 0.7;
    private const int Leaps = 2;
    private const double WantedShare = 0.75;

    private readonly StepSize _size = new(FirstSize, WantedShare);

    /// <summary>Returns the log-density at a point, and writes its gradient.</summary>
    public delegate double LogDensity(double[] point, double[] gradient);

    /// <summary>Moves a point or leaves it. If it moves, the target was last called there.</summary>
    /// <param name="point">The parameters.</param>
    /// <param name="target">Their log-density.</param>
    /// <param name="precision">About the inverse of their covariance.</param>
    /// <param name="reach">A factor on their standard deviations.</param>
    /// <param name="rng">The generator.</param>
    public bool Move(double[] point, LogDensity target, CholeskyFactor precision, double reach, Rng rng)
    {
        double[] momentum = [.. point.Select(_ => rng.NextNormal())];
        double[] trial = [.. point];
        var push = new double[point.Length];
        var drift = new double[point.Length];

        // A size that varies cannot fall into step with the posterior's own period.
        double size = reach * _size.Value * (0.5 + rng.NextDouble());
        double before = target(trial, push) - (TensorPrimitives.SumOfSquares(momentum) / 2);
        double logDensity = 0;
        precision.SolveLower(push);
        for (int leap = 0; leap < Leaps; leap++)
        {
            TensorPrimitives.MultiplyAdd(push, size / 2, momentum, momentum);
            momentum.CopyTo(drift, 0);
            precision.SolveTransposed(drift);
            TensorPrimitives.MultiplyAdd(drift, size, trial, trial);
            if (!Array.TrueForAll(trial, double.IsFinite))
                return _size.Accepts(double.NaN, rng);
            logDensity = target(trial, push);
            precision.SolveLower(push);
            TensorPrimitives.MultiplyAdd(push, size / 2, momentum, momentum);
        }

        double after = logDensity - (TensorPrimitives.SumOfSquares(momentum) / 2);
        if (!_size.Accepts(after - before, rng))
            return false;
        trial.CopyTo(point, 0);
        return true;
    }
}
