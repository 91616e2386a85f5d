using MathNet.Numerics.Statistics;
using static MLNet.TreeFlow.Tests.Behaviour.Surviving;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Each linear method of a time to event finds the effect that it is built for.</summary>
public class LinearSurvivalTests
{
    [Fact]
    public void The_recursive_mixture_stays_put_where_most_groups_have_no_event()
    {
        var random = new Random(1);
        double[] frailties = Laws.Draw(130, each => 0.7 * each.Gaussian(), seed: 2);
        int[] groups = [.. Enumerable.Range(0, 200).Select(row => row % 130)];
        double[] times = Array.ConvertAll(groups, group => Math.Exp(0.5 + (group % 2) + frailties[group] + random.Gaussian()));
        Frame rows = Surviving.Times(Array.ConvertAll(times, time => Math.Min(time, 1.5)), Array.ConvertAll(times, time => time <= 1.5))
            .With("Treated", Array.ConvertAll(groups, group => group % 2))
            .With("Patient", groups);

        Coefficient effect = rows.FitSurvival(new() { Method = TimeToEventMethod.RecursiveMixture, GroupColumnName = "Patient" }).Model.Coefficients[^1];

        Assert.InRange(1, effect.Lower, effect.Upper);
        Assert.InRange(effect.Upper, 1, 3);
    }

    private const double Effect = 0.7;

    [Theory]
    [InlineData(TimeToEventMethod.AcceleratedFailureTime)]
    [InlineData(TimeToEventMethod.ProportionalHazards)]
    [InlineData(TimeToEventMethod.ProportionalOdds)]
    [InlineData(TimeToEventMethod.DependentTailFree)]
    [InlineData(TimeToEventMethod.RecursiveMixture)]
    public void A_method_recovers_its_own_law(TimeToEventMethod method)
    {
        // The baseline is Weibull, with S(t) = exp(−(t / 10)²).
        double TimeAt(double survival, double x)
        {
            double ratio = Math.Exp(Effect * x);
            return 10 * method switch
            {
                TimeToEventMethod.ProportionalHazards => Math.Sqrt(-Math.Log(survival) / ratio),
                TimeToEventMethod.ProportionalOdds => Math.Sqrt(Math.Log(1 + ((1 - survival) / survival / ratio))),
                _ => Math.Sqrt(-Math.Log(survival)) * ratio,
            };
        }

        var fit = Censored(1000, random => random.Gaussian(), (random, x) => TimeAt(1 - random.NextDouble(), x), meanFollowUp: 20).FitSurvival(new() { Method = method });

        Coefficient found = fit.Model.Coefficients.Single(coefficient => coefficient.Name == "X");
        Assert.Equal(Effect, found.Estimate, found.Upper - found.Lower);
        Assert.InRange(found.Upper - found.Lower, 0.05, 0.3);
        Assert.Empty(fit.Warnings);
        foreach (double x in (double[])[-1, 1])
            Assert.All((double[])[0.2, 0.5, 0.8], survival => Assert.Equal(survival, fit.At(x).Survival(TimeAt(survival, x)), 0.06));
    }

    [Fact]
    public void The_dependent_process_lets_curves_cross()
    {
        var fit = Censored(1000, random => random.Next(2), (random, x) => Math.Exp((0.5 + (0.5 * x)) * random.Gaussian()), meanFollowUp: 5)
            .FitSurvival(new() { Method = TimeToEventMethod.DependentTailFree });

        Assert.Equal(0.917 - 0.756, fit.At(0).Survival(0.5) - fit.At(1).Survival(0.5), 0.06);
        Assert.Equal(0.083 - 0.244, fit.At(0).Survival(2) - fit.At(1).Survival(2), 0.06);
    }

    [Theory]
    [InlineData(TimeToEventMethod.RecursiveMixture)]
    [InlineData(TimeToEventMethod.AcceleratedFailureTime)]
    [InlineData(TimeToEventMethod.ProportionalHazards)]
    [InlineData(TimeToEventMethod.DependentTailFree)]
    public void Repeated_events_of_one_machine_share_its_effect(TimeToEventMethod method)
    {
        double[] truth = Laws.Draw(60, random => random.Gaussian(), seed: 2);
        int[] machines = [.. Enumerable.Range(0, 480).Select(row => row % truth.Length)];
        var random = new Random(1);
        double[] gaps = [.. machines.Select(machine => Math.Exp(truth[machine] + (0.5 * random.Gaussian())))];

        var fit = Times([.. gaps.Select(gap => Math.Min(gap, 6))], gaps.Select(gap => gap <= 6).ToArray()).With("Machine", machines)
            .FitSurvival(new() { Method = method, GroupColumnName = "Machine", NumberOfIterations = 500 });

        double sign = method == TimeToEventMethod.ProportionalHazards ? -1 : 1;
        Assert.InRange(sign * Correlation.Pearson(truth, fit.Model.GroupEffects.Select(effect => effect.Estimate)), 0.93, 1);
        double Width(double machine) => Math.Log(fit.At(machine).InverseCumulativeDistribution(0.75) / fit.At(machine).InverseCumulativeDistribution(0.25));
        Assert.Equal(1.349 * 0.53, Width(Array.IndexOf(truth, truth.MinBy(Math.Abs))), 0.2);
        Assert.Equal(1.349 * Math.Sqrt(truth.Variance() + 0.25), Width(-5), 0.4);
    }

    [Fact]
    public void A_fit_that_has_not_converged_warns()
    {
        Frame rows = Censored(300, random => random.Gaussian(), (random, x) => Math.Exp(x) * random.Exponential(), meanFollowUp: 1);
        rows = Enumerable.Range(0, 12).Aggregate(rows, (table, k) => table.With($"Noise{k}", Laws.Draw(300, random => random.Gaussian(), seed: k + 2)));

        var fit = rows.FitSurvival(new() { Method = TimeToEventMethod.AcceleratedFailureTime, NumberOfIterations = 20 });

        Assert.Contains("has not converged", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }
}
