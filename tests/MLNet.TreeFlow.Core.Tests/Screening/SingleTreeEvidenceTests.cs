using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Core.Tests;

public class SingleTreeEvidenceTests
{
    private static readonly double[] Worked = [0.1, 0.2, 0.3, 0.6, 0.4, 0.7, 0.8, 0.9];
    private static readonly int[] WorkedClasses = [0, 0, 0, 0, 1, 1, 1, 1];
    private static readonly SubjectivePolyaTreeEvidence Standard = new() { Location = 0, Scale = 1, MaximumDepth = 50 };

    private static double[] Normals(double[] positions) => Array.ConvertAll(positions, u => Normal.InvCDF(0, 1, u));

    [Fact]
    public void The_subjective_test_matches_the_worked_values()
    {
        double[] levels = Standard.LogBayesFactorByLevel(Normals(Worked), WorkedClasses);
        Assert.Equal([63.0 / 40, 121.0 / 100, 361.0 / 324, 1], levels[..4].Select(Math.Exp), (x, y) => Math.Abs(x - y) < 1e-10);
        Assert.Equal(0.7530100744268, Standard.LogBayesFactor(Normals(Worked), WorkedClasses), 1e-10);
        Assert.Equal(0.5043984634565, Standard.LogBayesFactor(Normals([.. Worked, 0.15, 0.55]), [.. WorkedClasses, 2, 2]), 1e-10);
        var cauchy = Standard with { Family = ParametricFamily.Cauchy };
        Assert.Equal(0.7530100744268, cauchy.LogBayesFactor([.. Worked.Select(u => Cauchy.InvCDF(0, 1, u))], WorkedClasses), 1e-10);
    }

    [Theory]
    [InlineData(2, 1)]
    [InlineData(4, 3)]
    public void The_subjective_test_is_a_ratio_of_predictive_probabilities_in_exact_fractions(int classCount, int strength)
    {
        var (positions, classes) = ShiftedEvidenceTests.Sample(60, classCount, (rng, label) => Math.Pow(rng.NextDouble(), 1 + (0.3 * label)));
        double expected = positions.Zip(classes).GroupBy(row => row.Second, row => row.First).Sum(own => LogPredictive([.. own], strength, 6)) - LogPredictive(positions, strength, 6);
        Assert.Equal(expected, (Standard with { Concentration = strength, MaximumDepth = 6 }).LogBayesFactor(Normals(positions), classes), 1e-9);
    }

    [Fact]
    public void Each_hypothesis_of_the_subjective_test_chooses_its_own_strength()
    {
        var (positions, classes) = ShiftedEvidenceTests.Sample(200, 2, (rng, label) => (label + Math.Pow(rng.NextDouble(), 1.5)) / 2);
        double[] grid = [0.01, 0.1, 1, 10, 100, 1000];
        double expected = grid.Max(c => LogPredictive(positions[..100], c, 3) + LogPredictive(positions[100..], c, 3)) - grid.Max(c => LogPredictive(positions, c, 3));
        Assert.Equal(expected, (Standard with { Concentration = null, MaximumDepth = 3 }).LogBayesFactor(Normals(positions), classes), 1e-8);
    }

    [Fact]
    public void The_conditional_test_matches_the_worked_values()
    {
        double[] levels = new ConditionalPolyaTreeEvidence().LogBayesFactorByLevel(Worked, WorkedClasses);
        Assert.Equal([0.985751700823, 1, 1], levels.Select(Math.Exp), (x, y) => Math.Abs(x - y) < 1e-6);
        Assert.Equal(1.826610182584, Math.Exp(ConditionalNode.LogBayesFactor(1, 2, 0, 0, 2)), 1e-6);
    }

    [Theory]
    [InlineData(0.01, 6, 9, 7)]
    [InlineData(1, 40, 25, 30)]
    [InlineData(4, 300, 500, 60)]
    [InlineData(9000, 200, 200, 200)]
    public void A_conditional_factor_averages_to_one_when_the_classes_are_the_same(double a, int own, int rest, int left)
    {
        double LogNull(int x) => SpecialFunctions.BinomialLn(own, x) + SpecialFunctions.BinomialLn(rest, left - x) - SpecialFunctions.BinomialLn(own + rest, left);
        double mean = Enumerable.Range(0, Math.Min(own, left) + 1).Where(x => left - x <= rest)
            .Sum(x => Math.Exp(LogNull(x) + ConditionalNode.LogBayesFactor(a, x, own - x, left - x, rest - left + x)));
        Assert.Equal(1, mean, 1e-4);
    }

    [Fact]
    public void The_conditional_test_uses_only_ranks_and_chooses_the_best_strength()
    {
        var (values, classes) = ShiftedEvidenceTests.Sample(150, 2, (rng, label) => (1 + (2 * label)) * rng.NextNormal());
        double best = Enumerable.Range(-2, 6).Max(power => new ConditionalPolyaTreeEvidence { Concentration = Math.Pow(10, power) }.LogBayesFactor(values, classes));
        double[] levels = new ConditionalPolyaTreeEvidence { Concentration = null }.LogBayesFactorByLevel([.. values.Select(Math.Exp)], classes);
        Assert.Equal(best, levels.Sum(), 1e-9);
        Assert.Equal(levels.Max(), levels[1]);
    }

    /// <summary>Predicts each position from the earlier ones. Counts are in hundredths, so that every strength is a whole number.</summary>
    private static double LogPredictive(double[] positions, double strength, int depth)
    {
        BigInteger above = 1, below = 1;
        for (int row = 0; row < positions.Length; row++)
        {
            int Earlier(int level) => 100 * positions.Take(row).Count(u => (int)(u * (1 << level)) == (int)(positions[row] * (1 << level)));
            for (int level = 1; level <= depth; level++)
            {
                long a = (long)Math.Round(100 * strength) * level * level;
                (above, below) = (above * (a + Earlier(level)), below * ((2 * a) + Earlier(level - 1)));
            }
        }

        return BigInteger.Log(above) - BigInteger.Log(below);
    }
}
