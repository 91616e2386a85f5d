using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The draws of a linear model's chains.</summary>
/// <param name="Coefficients">The coefficients of every draw.</param>
/// <param name="Draws">An even sample of whole draws.</param>
internal sealed record Posterior(double[][] Coefficients, LinearDraw[] Draws)
{
    /// <summary>Fewer sweeps than this cannot even be checked for convergence.</summary>
    private const int FewestSweeps = 20;

    /// <summary>Two are the fewest that can be seen to disagree.</summary>
    private const int Chains = 2;

    /// <summary>A whole draw holds a law and every group's effect, so only about so many are kept.</summary>
    private const int WholeDrawsOfChain = 100;

    /// <summary>This share of the sweeps is dropped, while the chain leaves its start and its steps tune themselves.</summary>
    private const double WarmingShare = 0.3;

    /// <summary>A chain visits about so many rows in all, within these numbers of sweeps. Many rows make a posterior that is nearly normal, and easy.</summary>
    private const int RowVisits = 1_000_000;
    private const int FewestUsualSweeps = 500;
    private const int MostUsualSweeps = 3000;

    /// <summary>Chains that disagree go on for so many times as long before the user is told.</summary>
    private const int Extension = 4;

    public static void CheckSweeps(int? sweeps, string name) => Check.AtLeast(sweeps ?? FewestSweeps, FewestSweeps, name);

    public static Posterior Of(LinearProblem problem, int? wantedSweeps, TrainingContext context)
    {
        var start = ChainStart.Find(problem, context);
        var rng = new Rng(context.Seed);
        IChain[] chains = context.Map<IChain>(Chains, k => problem.Errors == ErrorKind.Recursive
            ? new RecursiveChain(problem, start, rng.Fork(k))
            : new TreeChain(problem, start, rng.Fork(k)));
        int sweeps = wantedSweeps ?? Math.Clamp(RowVisits / problem.Values.Count, FewestUsualSweeps, MostUsualSweeps);
        Posterior[] runs = Run(chains, sweeps, context);
        if (wantedSweeps is null && Worst(runs, problem).Disagreement > Convergence.Limit)
        {
            sweeps *= Extension;
            runs = Run(chains, sweeps, context);
        }

        if (Worst(runs, problem) is { Disagreement: > Convergence.Limit } worst)
        {
            context.Warn(Invariant($"The fit has not converged: after {sweeps:N0} iterations its chains disagree on '{worst.Name}' ")
                + Invariant($"(R-hat is {worst.Disagreement:F2}, and should be below {Convergence.Limit}). ")
                + "Its interval may be too narrow. Raise NumberOfIterations, or leave out features and categories that few rows bear on.");
        }

        return new([.. runs.SelectMany(run => run.Coefficients)], [.. runs.SelectMany(run => run.Draws)]);
    }

    private static Posterior[] Run(IChain[] chains, int sweeps, TrainingContext context)
    {
        int warming = (int)(WarmingShare * sweeps);
        int stride = Math.Max(1, (sweeps - warming) / WholeDrawsOfChain);
        Action done = context.StartStage("Drawing from the posterior", chains.Length * sweeps);
        return context.Map(chains.Length, k =>
        {
            List<double[]> coefficients = [];
            List<LinearDraw> draws = [];
            for (int sweep = 0; sweep < sweeps; sweep++)
            {
                context.ThrowIfCancelled();
                chains[k].Sweep();
                done();
                if (sweep < warming)
                    continue;
                LinearDraw draw = chains[k].Draw();
                coefficients.Add(draw.Coefficients);
                if (sweep % stride == 0)
                    draws.Add(draw);
            }

            return new Posterior([.. coefficients], [.. draws]);
        });
    }

    /// <summary>The coefficient on which the chains agree least. Under a ratio the intercept only trades with the tree, and is not reported.</summary>
    private static (string Name, double Disagreement) Worst(Posterior[] runs, LinearProblem problem) => Enumerable.Range(0, problem.X.Width)
        .Skip(problem.Link == Link.Location ? 0 : 1)
        .Select(j => (
            Name: j == 0 ? LinearFitter.Intercept : problem.Design.Terms[j - 1].Name,
            Disagreement: Convergence.Disagreement(runs.Select(run => Array.ConvertAll(run.Coefficients, draw => draw[j])))))
        .DefaultIfEmpty((Name: "", Disagreement: 1))
        .MaxBy(each => each.Disagreement);
}
