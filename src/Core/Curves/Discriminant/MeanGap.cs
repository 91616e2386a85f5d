using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>The prior of the true difference within a stretch: a Gaussian chain with this variance, which carries this share from point to point.</summary>
internal readonly record struct DifferencePrior(double Variance, double Carry)
{
    /// <summary>What the difference carries to a point, and the variance that it adds there. It is 0 outside a stretch, and starts afresh in each.</summary>
    public (double Carry, double Step) At(bool wasIn, bool isIn) => !isIn ? (0, 0) : wasIn ? (Carry, Variance * (1 - (Carry * Carry))) : (0, Variance);
}

/// <summary>
/// The gap between two classes' sample means, which is their true difference in some stretches, plus the means of the chain and of the noise.
/// The mean-field updates of Yu and others (2021) stick where they start. This integrates both chains out by a switching Kalman filter (Kim 1994).
/// </summary>
/// <param name="gaps">The gap at each point; NaN where a class has no value.</param>
/// <param name="noise">The variation of the sample gap.</param>
internal sealed class MeanGap(double[] gaps, CurveNoise noise)
{
    /// <summary>The difference is averaged over so many draws of the stretches.</summary>
    private const int Paths = 24;

    /// <summary>Each variance that is tried is so many times the last.</summary>
    private const double VarianceStep = 3;

    /// <summary>The carries that are tried, from a difference that is new at each point to one that is all but constant.</summary>
    private static readonly double[] Carries = [0, 0.8, 0.97, 0.997, 0.9999];

    private readonly StretchPrior _stretches = new(gaps.Length);

    /// <summary>The prior with the highest evidence, from a difference that one point could just show up to the largest gap.</summary>
    public DifferencePrior BestPrior(TrainingContext context)
    {
        double least = noise.Noises.Zip(noise.Steps, (own, step) => own + step).Median();
        double most = Math.Max(gaps.Max(gap => double.IsNaN(gap) ? 0 : gap * gap), least);
        int count = 1 + (int)Math.Log(most / least, VarianceStep);
        IEnumerable<double> variances = Enumerable.Range(0, count).Select(k => least * Math.Pow(VarianceStep, k));
        DifferencePrior[] priors = [.. variances.SelectMany(variance => Carries.Select(carry => new DifferencePrior(variance, carry)))];
        double[] evidence = context.Map(priors.Length, k => Filter(priors[k]).LogEvidence);
        return priors[Array.IndexOf(evidence, evidence.Max())];
    }

    /// <summary>The probability that each point lies in a stretch, and the posterior mean of the difference there.</summary>
    public (double[] Probabilities, double[] Differences) Posterior(DifferencePrior prior, Rng rng)
    {
        var (_, last, cameFromIn) = Filter(prior);
        var probabilities = new double[gaps.Length];
        probabilities[^1] = last;
        for (int j = gaps.Length - 1; j > 0; j--)
            probabilities[j - 1] = double.Lerp(cameFromIn[j].IfOut, cameFromIn[j].IfIn, probabilities[j]);

        var differences = new double[gaps.Length];
        var path = new bool[gaps.Length];
        for (int draw = 0; draw < Paths; draw++)
        {
            path[^1] = rng.NextDouble() < last;
            for (int j = gaps.Length - 1; j > 0; j--)
                path[j - 1] = rng.NextDouble() < (path[j] ? cameFromIn[j].IfIn : cameFromIn[j].IfOut);
            TensorPrimitives.MultiplyAdd(DifferencesGiven(path, prior), 1.0 / Paths, differences, differences);
        }

        return (probabilities, differences);
    }

    /// <summary>The exact posterior mean of the difference, given which points lie in stretches.</summary>
    public double[] DifferencesGiven(bool[] isIn, DifferencePrior prior)
    {
        var moves = Array.ConvertAll([.. Enumerable.Range(0, gaps.Length)], j => prior.At(j > 0 && isIn[j - 1], isIn[j]));
        var predicted = new GapBelief[gaps.Length];
        GapBelief belief = default;
        for (int j = 0; j < gaps.Length; j++)
        {
            predicted[j] = belief.Next(noise.Carries[j], noise.Steps[j], moves[j].Carry, moves[j].Step);
            belief = Observe(predicted[j], j).Belief;
        }

        // De Jong's smoother: what the later points say is carried back as a pull on each part.
        var differences = new double[gaps.Length];
        double chainPull = 0;
        double pull = 0;
        for (int j = gaps.Length - 1; j >= 0; j--)
        {
            var (error, variance) = predicted[j].Surprise(gaps[j], noise.Noises[j]);
            double own = double.IsNaN(error) ? 0 : (error - (predicted[j].WithSum.Chain * chainPull) - (predicted[j].WithSum.Difference * pull)) / variance;
            differences[j] = predicted[j].Difference + (predicted[j].Covariance * (chainPull + own)) + (predicted[j].DifferenceVariance * (pull + own));
            chainPull = noise.Carries[j] * (chainPull + own);
            pull = moves[j].Carry * (pull + own);
        }

        return differences;
    }

    /// <summary>
    /// The evidence; the chance that the last point is in a stretch;
    /// and for each point, the chance that the one before was, given its own state.
    /// </summary>
    private (double LogEvidence, double Last, (double IfOut, double IfIn)[] CameFromIn) Filter(DifferencePrior prior)
    {
        var cameFromIn = new (double IfOut, double IfIn)[gaps.Length];
        GapBelief outside = default;
        GapBelief inside = default;
        double chanceIn = 0;
        double logEvidence = 0;

        // The four moves, in order: out to out, in to out, out to in, and in to in.
        Span<GapBelief> beliefs = stackalloc GapBelief[4];
        Span<double> chances = stackalloc double[4];
        for (int j = 0; j < gaps.Length; j++)
        {
            for (int move = 0; move < 4; move++)
            {
                bool wasIn = move % 2 == 1;
                bool isIn = move >= 2;
                var (carry, step) = prior.At(wasIn, isIn);
                (beliefs[move], chances[move]) = Observe((wasIn ? inside : outside).Next(noise.Carries[j], noise.Steps[j], carry, step), j);
                double chance = j > 0 ? _stretches.Chance(wasIn, isIn) : isIn ? _stretches.First : 1 - _stretches.First;
                chances[move] += Math.Log(chance * (wasIn ? chanceIn : 1 - chanceIn));
            }

            logEvidence += Softmax.Normalize(chances);
            cameFromIn[j] = (chances[1] / (chances[0] + chances[1] + Tails.Least), chances[3] / (chances[2] + chances[3] + Tails.Least));
            outside = GapBelief.Mix(beliefs[0], beliefs[1], cameFromIn[j].IfOut);
            inside = GapBelief.Mix(beliefs[2], beliefs[3], cameFromIn[j].IfIn);
            chanceIn = Math.Min(chances[2] + chances[3], 1);
        }

        return (logEvidence, chanceIn, cameFromIn);
    }

    private (GapBelief Belief, double LogLikelihood) Observe(GapBelief belief, int j)
    {
        if (double.IsNaN(gaps[j]))
            return (belief, 0);
        var (error, variance) = belief.Surprise(gaps[j], noise.Noises[j]);
        return (belief.Given(error, variance), -(Math.Log(variance) + (error * error / variance)) / 2);
    }
}
