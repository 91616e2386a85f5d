using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

public class KernelEvidenceTests
{
    private static readonly double[] Worked = [0, 1, 2, 3, 5, 8];
    private static readonly int[] WorkedClasses = [0, 0, 0, 1, 1, 1];
    private static readonly AverageLogBayesFactorEvidence Unit = new() { Bandwidth = 1 };

    [Fact]
    public void The_kernel_is_a_density_and_its_two_forms_agree()
    {
        Assert.Equal(0.1437999854696, HallKernel.Density(0), 1e-12);
        Assert.Equal(1, 2 * Integrate.OnClosedInterval(log => Math.Exp(log) * HallKernel.Density(Math.Exp(log) - 1), 0, 12), 1e-7);
        double[] centers = [.. Enumerable.Range(0, 37).Select(i => Math.Pow(-3, i))], densities = new double[centers.Length];
        HallKernel.Density(2, centers, 0.5, densities);
        Assert.Equal(centers.Select(center => HallKernel.Density((2 - center) / 0.5)), densities, (x, y) => Math.Abs((x / y) - 1) < 1e-10);
    }

    [Fact]
    public void The_average_matches_the_worked_values_and_its_bound()
    {
        Assert.Equal(0.2688428061077, Unit.Average(Worked, WorkedClasses), 1e-11);
        Assert.Equal(0.2725425763209, HallKernel.Bandwidth(ClassColumn.Of(Worked, WorkedClasses)), 1e-11);
        Assert.Equal(0.3829357487532, new AverageLogBayesFactorEvidence().Average(Worked, WorkedClasses), 1e-11);
        Assert.Equal(3 * 0.2688428061077, Unit.LogBayesFactor(Worked, WorkedClasses), 1e-11);
        Assert.Equal(Math.Log(2.5), Unit.Average([0, 1, 2, 1e9, 1e9 + 1, 1e9 + 2], WorkedClasses), 1e-11);
    }

    [Theory]
    [InlineData(200, 3, 1e-11)]
    [InlineData(1500, 1e9, 2e-3)]
    public void Grouping_values_agrees_with_a_sum_over_all_pairs(int rows, double fineness, double tolerance)
    {
        var (values, classes) = ShiftedEvidenceTests.Sample(rows, 3, (rng, label) => Math.Round(fineness * (label + rng.NextNormal())) / fineness);
        double Density(int row, bool ownClass) =>
            Enumerable.Range(0, rows).Where(other => other != row && (!ownClass || classes[other] == classes[row])).Average(other => HallKernel.Density((values[row] - values[other]) / 0.05));
        double expected = Enumerable.Range(0, rows).Average(row => Math.Log(Density(row, true) / Density(row, false)));
        Assert.Equal(expected, new AverageLogBayesFactorEvidence { Bandwidth = 0.05 }.Average(values, classes), tolerance);
    }

    [Fact]
    public void The_p_value_is_near_the_exact_one_and_holds_its_level_with_ties()
    {
        Assert.Equal(2.0 / 20, Unit.PValue(Worked, WorkedClasses, 20_000), 0.008);
        int rejected = Enumerable.Range(0, 400).Count(seed =>
        {
            var (values, classes) = ShiftedEvidenceTests.Sample(40, 2, (rng, _) => Math.Round(3 * rng.NextNormal()), seed);
            return new AverageLogBayesFactorEvidence().PValue(values, classes, 39, seed) <= 0.1;
        });
        Assert.InRange(rejected, 20, 60);
    }

    [Fact]
    public void The_cross_validation_factor_matches_the_worked_values()
    {
        double first = 1, second = 1, pooled = 1;
        double log = CrossValidationEvidence.LogMarginal([0, 2], [1, 3], ref first) + CrossValidationEvidence.LogMarginal([4, 9], [6, 7], ref second)
            - CrossValidationEvidence.LogMarginal([0, 2, 4, 9], [1, 3, 6, 7], ref pooled);
        Assert.Equal([0.39175133, 0.82821028, 0.70323035], [first, second, pooled], (x, y) => Math.Abs(x - y) < 1e-4);
        Assert.Equal(1.76916744, log, 3e-3);
    }
}
