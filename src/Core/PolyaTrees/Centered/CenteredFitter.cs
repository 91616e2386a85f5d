using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>
/// Fits a <see cref="CenteredDensity"/>. The prior is even over the concentrations and over a set of centring laws around
/// the family's best fit, so the posterior is a weighted list and needs no Markov chain.
/// </summary>
internal static class CenteredFitter
{
    /// <summary>One column's laws are a grid this many standard errors to each side.</summary>
    private const int Reach = 4;


    /// <summary>The laws for several columns. More smooth the trees' edges better, and each costs a pass over the rows.</summary>
    private const int DrawnLaws = 32;

    /// <summary>A law with no more posterior weight than this is not worth saving and scoring.</summary>
    private const double SmallestWeight = 1e-4;

    public static CenteredDensity Fit(UnitSample sample, ParametricFamily family, bool mixes, int depth, double[] concentrations, TrainingContext context)
    {
        Centering[] laws = Laws(sample, family, mixes, new Rng(context.Seed));
        Action done = context.StartStage("Weighing the centred trees", laws.Length);
        var scores = context.Map(laws.Length, k =>
        {
            var (tree, logLikelihood) = Count(sample, laws[k], depth);
            done();
            return (Family: logLikelihood, Trees: Array.ConvertAll(concentrations, concentration => logLikelihood + tree.LogEvidence(concentration)));
        });

        double[] weights = [.. scores.SelectMany(score => score.Trees)];
        double[] familyWeights = [.. scores.Select(score => score.Family)];
        double logEvidence = Softmax.Normalize(weights) - Math.Log(weights.Length);
        double logFamily = Softmax.Normalize(familyWeights) - Math.Log(familyWeights.Length);

        // Few laws keep any weight in a large sample, so counting those again is cheaper than holding every tree.
        var kept = laws.Zip(weights.Chunk(concentrations.Length), (law, shares) => (Law: law, Shares: shares))
            .Where(part => part.Shares.Sum() > SmallestWeight)
            .ToArray();
        double total = kept.Sum(part => part.Shares.Sum());
        CenteredComponent[] components = context.Map(kept.Length, k =>
            new CenteredComponent(kept[k].Law, Count(sample, kept[k].Law, depth).Tree, Array.ConvertAll(kept[k].Shares, share => share / total)));
        return new(components, concentrations, logEvidence, logEvidence - logFamily);
    }

    private static (OrthantTree Tree, double LogLikelihood) Count(UnitSample sample, Centering law, int depth)
    {
        var keys = new long[sample.RowCount];
        Span<double> point = stackalloc double[sample.Dimensions];
        double logLikelihood = 0;
        for (int row = 0; row < keys.Length; row++)
        {
            for (int j = 0; j < point.Length; j++)
                point[j] = sample.Columns[j][row];
            logLikelihood += law.ToUniform(point);
            keys[row] = OrthantTree.Key(point, depth);
        }

        return (OrthantTree.Of(sample.Dimensions, depth, keys), logLikelihood);
    }

    private static Centering[] Laws(UnitSample sample, ParametricFamily family, bool mixes, Rng rng)
    {
        int columns = sample.Dimensions;
        var best = new CenteredMargin[columns];
        var errors = new double[columns];
        for (int j = 0; j < columns; j++)
        {
            var (start, width) = sample.Bodies?[j] ?? (0, 1);
            var plain = new CenteredMargin(family, start, width, 0, 1);
            double[] values = [.. sample.Columns[j].Where(plain.InBody).Select(plain.Standard)];
            var (location, scale) = family.Fit(values);
            best[j] = plain with { Location = location, Scale = scale };
            errors[j] = 1 / Math.Sqrt(Math.Max(values.Length, 1));
        }

        CenteredMargin Moved(int j, double shift, double stretch) => best[j] with
        {
            Location = best[j].Location + (shift * errors[j] * family.StandardErrors().Location * best[j].Scale),
            Scale = best[j].Scale * Math.Exp(stretch * errors[j] * family.StandardErrors().LogScale),
        };

        Matrix<double> whitening = Whitening(sample, best);
        if (!mixes)
            return [new(best, whitening)];
        IEnumerable<int> steps = Enumerable.Range(-Reach, (2 * Reach) + 1);
        if (columns == 1)
            return [.. steps.SelectMany(_ => steps, (shift, stretch) => new Centering([Moved(0, shift, stretch)], whitening))];

        // No grid covers several columns. Draws do, each with another square root of the correlations (Müller and others 2015, §7.1).
        Centering Drawn() => new(
            [.. Enumerable.Range(0, columns).Select(j => Moved(j, rng.NextNormal(), rng.NextNormal()))],
            Matrix<double>.Build.Dense(columns, columns, (_, _) => rng.NextNormal()).QR().Q * whitening);
        return [new(best, whitening), .. Enumerable.Range(1, DrawnLaws - 1).Select(_ => Drawn())];
    }

    /// <summary>The symmetric inverse root of the normal scores' correlations, which does not depend on the order of the columns.</summary>
    private static Matrix<double> Whitening(UnitSample sample, CenteredMargin[] margins)
    {
        if (margins.Length == 1)
            return Matrix<double>.Build.DenseIdentity(1);
        double NormalScore(int row, int j) => ParametricFamily.Normal.Quantile(margins[j].Cdf(sample.Columns[j][row], out _));
        Matrix<double> scores = Matrix<double>.Build.Dense(sample.RowCount, margins.Length, NormalScore);

        // One imaginary uncorrelated row keeps the matrix invertible when a column repeats another.
        Matrix<double> products = scores.TransposeThisAndMultiply(scores) + Matrix<double>.Build.DenseIdentity(margins.Length);
        double Correlation(int i, int j) => products[i, j] / Math.Sqrt(products[i, i] * products[j, j]);
        return Matrix<double>.Build.DenseOfRowArrays(SymmetricWhitening.Of(margins.Length, Correlation, floor: 0));
    }
}
