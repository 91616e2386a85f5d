using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Where the chains of a linear model start: the best fit with no tree, under whichever centring law suits the errors best.</summary>
internal sealed record ChainStart(ErrorLaw Law, double[] Coefficients, double[] GroupEffects)
{
    /// <summary>Each reweighting takes the pull from labels that the last fit left far out.</summary>
    private const int Reweightings = 12;

    /// <summary>In a group's first effect, a row counts as at most so many scales from the group's median.</summary>
    private const double FarScales = 3;

    /// <summary>The groups' scale starts at no less than this share of an effect's unit.</summary>
    private const double SmallestGroupScale = 0.05;

    /// <summary>A slope is a difference over this share of a unit.</summary>
    private const double Nudge = 1e-4;

    /// <summary>A start may be this much log-likelihood short of the best, or stop after so many steps, since the chains go on from it.</summary>
    private const double Tolerance = 0.02;
    private const int MostSteps = 100;

    private static readonly ParametricFamily[] Families = [ParametricFamily.Normal, ParametricFamily.Logistic, ParametricFamily.StudentT];

    /// <summary>The scale of a logistic law with the effects' mean size, but not so small that they would be stuck there.</summary>
    public double GroupScale => Math.Max(GroupEffects.Average(Math.Abs) / Math.Log(4), SmallestGroupScale * Law.EffectUnit);

    public static ChainStart Find(LinearProblem problem, TrainingContext context)
    {
        ChainStart robust = Robust(problem, context);
        ChainStart best = context.Map(Families.Length, k => (robust with { Law = robust.Law with { Family = Families[k] } }).Climb(problem, context))
            .MaxBy(climbed => climbed.LogDensity).Start;
        if (problem.Link == Link.Location)
            return best;

        // A ratio acts on a law that stays in place. The logistic one has a tail from which any hazard can be reached.
        var law = new ErrorLaw(ParametricFamily.Logistic, problem.Link, best.Coefficients[0], best.Law.Scale);
        return new ChainStart(law, new double[problem.X.Width], new double[best.GroupEffects.Length]).Climb(problem, context).Start;
    }

    public double[] RowEffects(LinearProblem problem)
    {
        double OfGroup(int row) => problem.Groups is { } groups ? GroupEffects[groups.GroupOf[row]] : 0;
        return [.. Enumerable.Range(0, problem.Values.Count).Select(row => problem.X.Dot(row, Coefficients) + OfGroup(row))];
    }

    /// <summary>Least squares on each row's typical value, reweighted as Student's t would have it.</summary>
    private static ChainStart Robust(LinearProblem problem, TrainingContext context)
    {
        CensoredValues values = problem.Values;
        var start = new ChainStart(new(ParametricFamily.StudentT, Link.Location, 0, 1), new double[problem.X.Width], new double[problem.Groups?.Count ?? 0]);
        double[] Residuals() => [.. start.RowEffects(problem).Select((effect, row) => values.Typical(row) - effect)];
        for (int round = 0; round < Reweightings; round++)
        {
            context.ThrowIfCancelled();
            double[] residuals = Residuals();
            double scale = ScaleOf(residuals);
            double[] weights = [.. residuals.Select((residual, row) => values.Weights[row] / (2 + Math.Pow(residual / scale, 2)))];
            double[][] products = problem.X.Products(row => weights[row]);
            var change = new double[problem.X.Width];
            for (int row = 0; row < values.Count; row++)
                problem.X.AddRow(row, weights[row] * residuals[row], change);
            new CholeskyFactor(change.Length, (a, b) => products[a][b]).Solve(change);
            TensorPrimitives.Add(start.Coefficients, change, start.Coefficients);
        }

        // A group starts at the mean that it would have with one more row, of no effect. Far rows are pulled in first.
        double[] left = Residuals();
        double reach = FarScales * ScaleOf(left);
        foreach (var (group, members) in (problem.Groups?.Members ?? []).Index())
        {
            double median = Arrays.Gather(left, members).Median();
            start.GroupEffects[group] = members.Sum(row => Math.Clamp(left[row], median - reach, median + reach)) / (members.Length + 1);
        }

        return start with { Law = start.Law with { Scale = ScaleOf(Residuals()) } };
    }

    /// <summary>The median size, or a share of the mean size where over half of the rows lie on the line.</summary>
    private static double ScaleOf(double[] residuals)
    {
        const double LeastShareOfMean = 1e-3;
        double median = residuals.Select(Math.Abs).Median();
        return Math.Max(median > ErrorLaw.LeastScale ? median : LeastShareOfMean * residuals.Average(Math.Abs), 2 * ErrorLaw.LeastScale);
    }

    /// <summary>Maximises the likelihood over the coefficients, in units of the scale, and the log of the scale.</summary>
    private (ChainStart Start, double LogDensity) Climb(LinearProblem problem, TrainingContext context)
    {
        CensoredValues values = problem.Values;
        double unit = Law.EffectUnit;
        double total = values.Weights.Sum();
        ChainStart At(double[] point) => this with
        {
            Law = Law with { Scale = Math.Max(Law.Scale * Math.Exp(point[^1]), 2 * ErrorLaw.LeastScale) },
            Coefficients = [.. Coefficients.Select((value, j) => value + (unit * point[j]))],
        };

        double Loss(double[] point, double[] gradient)
        {
            context.ThrowIfCancelled();
            ChainStart trial = At(point);
            ErrorLaw wider = trial.Law with { Scale = trial.Law.Scale * (1 + Nudge) };
            double sum = (-problem.PriorPrecision * TensorPrimitives.SumOfSquares(trial.Coefficients) / 2) + ErrorLaw.LogPriorOf(trial.Law.Scale);
            TensorPrimitives.Multiply(trial.Coefficients, -problem.PriorPrecision * unit, gradient);
            gradient[^1] = (ErrorLaw.LogPriorOf(wider.Scale) - ErrorLaw.LogPriorOf(trial.Law.Scale)) / Nudge;
            foreach (var (row, effect) in trial.RowEffects(problem).Index())
            {
                double LogLikelihood(ErrorLaw law, double shift) =>
                    values.Weights[row] * law.LogLikelihood(SmoothTree.Flat, values.Lower[row], values.Upper[row], effect + shift);
                double here = LogLikelihood(trial.Law, 0);
                sum += here;
                problem.X.AddRow(row, (LogLikelihood(trial.Law, unit * Nudge) - here) / Nudge, gradient.AsSpan(..^1));
                gradient[^1] += (LogLikelihood(wider, 0) - here) / Nudge;
            }

            TensorPrimitives.Divide(gradient, -total, gradient);
            return -sum / total;
        }

        var best = new double[Coefficients.Length + 1];
        QuasiNewton.Minimize(Loss, best, MostSteps, Tolerance / total);
        return (At(best), -Loss(best, new double[best.Length]));
    }
}
