namespace MLNet.TreeFlow.Core.Tests;

public class QuasiNewtonTests
{
    [Fact]
    public void It_finds_the_bottom_of_a_curved_valley()
    {
        double[] point = [-1.2, 1];
        QuasiNewton.Minimize(
            (p, gradient) =>
            {
                double across = p[1] - (p[0] * p[0]), along = 1 - p[0];
                (gradient[0], gradient[1]) = ((-400 * p[0] * across) - (2 * along), 200 * across);
                return (100 * across * across) + (along * along);
            },
            point,
            mostSteps: 200,
            tolerance: 1e-14);
        Assert.All(point, value => Assert.Equal(1, value, 1e-4));
    }
}
