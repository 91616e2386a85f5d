using System.Numerics.Tensors;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Draws from a linear model's posterior, and sums the draws up.</summary>
internal static class LinearFitter
{
    public const string Intercept = "(Intercept)";

    /// <summary>With fewer groups than this, their spread is more guessed than measured.</summary>
    private const int FewestGroups = 5;

    /// <param name="problem">The model.</param>
    /// <param name="origin">The value that is 0 in standard units.</param>
    /// <param name="unit">The distance that is 1 in them.</param>
    /// <param name="sweeps">The length of each chain, or null to choose it.</param>
    /// <param name="context">The seed, threads and warnings.</param>
    public static LinearFit Fit(LinearProblem problem, double origin, double unit, int? sweeps, TrainingContext context)
    {
        if (problem.Groups is { Count: < FewestGroups } few)
        {
            context.Warn(Invariant($"'{few.Column}' has {few.Count} groups, which say little of how a new group may differ. ")
                + Invariant($"With fewer than {FewestGroups}, consider making it a feature."));
        }

        LinearChecks.WarnOfLoneValues(problem.Design, context);
        var posterior = Posterior.Of(problem, sweeps, context);
        double size = problem.Link == Link.Location ? unit : 1;
        IEnumerable<Coefficient> slopes = problem.Design.Terms.Select((term, j) =>
            Coefficient.OfDraws(term.Name, term.Reference, posterior.Coefficients.Select(draw => draw[j + 1] * size * term.Unit / term.Term.Scale)));
        IEnumerable<Coefficient> groups = (problem.Groups?.Codes ?? []).Select((_, group) =>
            Coefficient.OfDraws(problem.Groups!.NameOf(group), "", posterior.Draws.Select(draw => draw.Effects[group] * size)));
        Rng rng = context.Draws(SeedStream.Intercepts);
        Coefficient[] intercept = problem.Link == Link.Location
            ? [Coefficient.OfDraws(Intercept, "", Intercepts(problem, posterior, rng).Select(value => origin + (unit * value)))]
            : [];
        return new(LinearLaw.Of(problem, posterior), [.. intercept, .. slopes], [.. groups]);
    }

    /// <summary>The median where every number is 0 and every category is its reference, in the average of all groups there could be.</summary>
    private static IEnumerable<double> Intercepts(LinearProblem problem, Posterior posterior, Rng rng)
    {
        double[] atZero = [1, .. problem.Design.Terms.Select(term => -term.Term.Center / term.Term.Scale)];
        return posterior.Coefficients.Select((draw, k) =>
        {
            // The draws are for the mean of the groups that were seen, which is off by their spread over the root of their number.
            double[] effects = posterior.Draws[k % posterior.Draws.Length].Effects;
            double error = effects.Length == 0 ? 0 : TensorPrimitives.Norm(effects) / Math.Sqrt(effects.Length) * StudentError(effects.Length - 1, rng);
            return TensorPrimitives.Dot(draw, atZero) + error;
        });
    }

    /// <summary>A draw of Student's t, over the root of its degrees of freedom.</summary>
    private static double StudentError(int freedom, Rng rng) => rng.NextNormal() / Math.Sqrt(ChiSquare.Draw(rng, freedom));
}
