using static MLNet.TreeFlow.Core.Tests.ConditionalFits;
using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class VectorLabelTests
{
    /// <summary>A long ellipse whose angle follows the feature.</summary>
    private static double[] Turning(Rng rng)
    {
        double x = rng.NextDouble(), along = 2 * rng.NextNormal(), across = 0.6 * rng.NextNormal();
        var (sin, cos) = Math.SinCos(2 * x);
        return [x, (cos * along) - (sin * across), (sin * along) + (cos * across)];
    }

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, false)]
    [InlineData(false, true)]
    public void With_rotations_the_density_integrates_to_one_and_draws_match_it(bool chains, bool paper)
    {
        const int Draws = 10_000;
        ConditionalTreeFlowModel model = Fit(Draw(600, Turning), 2, new()
        {
            ChainLabels = chains,
            UsePaperAlgorithm = paper,
            NumberOfRotations = 3,
            NumberOfTrees = 10,
            SplitClassifiers = [SplitClassifier.LogisticRegression(3)],
        });
        Assert.Equal(3, model.Mixture.Flows.Length);
        double[] state = model.State(0.3), masses = new double[4], drawn = new double[4], label = new double[2];
        static int Quadrant(double a, double b) => (a < 0 ? 0 : 2) + (b < 0 ? 0 : 1);
        foreach (var (a, b) in WholeLine(200, 0, 2).SelectMany(_ => WholeLine(200, 0, 2), (a, b) => (a, b)))
            masses[Quadrant(a.X, b.X)] += a.Width * b.Width * Math.Exp(model.LogDensityOf(state, [a.X, b.X]));
        for (int seed = 0; seed < Draws; seed++)
        {
            model.Draw(state, seed, label);
            drawn[Quadrant(label[0], label[1])] += 1.0 / Draws;
        }

        Assert.Equal(1, masses.Sum(), 0.01);
        Assert.All(masses.Zip(drawn), quadrant => Assert.Equal(quadrant.First, quadrant.Second, 0.02));
    }

    [Fact]
    public void The_default_comes_close_to_a_known_conditional_density()
    {
        ConditionalTreeFlowModel model = Fit(Draw(2000, Turning), 2, new() { NumberOfRotations = 4 });
        double entropy = Math.Log(2 * Math.PI * Math.E * 2 * 0.6);
        Assert.InRange(-entropy - Draw(3000, Turning, seed: 2).Average(row => model.LogDensity(row.AsSpan(0, 1), row.AsSpan(1))), -0.04, 0.15);
    }

    [Fact]
    public void A_rotation_of_three_labels_is_undone_by_sampling()
    {
        var margin = new Margin(0, 1, new([]));
        var rotated = new RotatedFlow(RotatedFlow.ChooseAngles(3, 1, 2, new(1)), new([margin, margin, margin], []));
        double[] point = [0.2, 0.7, 0.9];
        rotated.FromUniform([], point);
        RotatedFlow.Rotate(rotated.Angles, point);
        Assert.All(point.Zip([0.2, 0.7, 0.9]), pair => Assert.Equal(pair.Second, StudentT2.CumulativeDistribution(pair.First), 1e-12));
    }
}
