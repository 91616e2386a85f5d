using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

public class TreeGrowerTests
{
    private static double LogBayesFactor(double share, double left, double right) =>
        SpecialFunctions.BetaLn(share + left, 1 - share + right) - SpecialFunctions.BetaLn(share, 1 - share) - (left * Math.Log(share)) - (right * Math.Log(1 - share));

    [Theory]
    [InlineData(16, 12)]
    [InlineData(32, 300)]
    [InlineData(64, 5_000)]
    [InlineData(128, 60_000)]
    public void Split_evidence_equals_the_beta_binomial_formula(int bins, int rows)
    {
        var rng = new Rng(bins);
        var counts = new float[bins];
        for (int i = 0; i < rows; i++)
            counts[2 + rng.Next(bins - 5)]++;
        float[] scores = [.. counts];
        SplitEvidence.For(bins).Score(scores);
        for (int cut = 1; cut < bins; cut++)
            Assert.Equal(LogBayesFactor(cut / (double)bins, counts[..cut].Sum(), counts[cut..].Sum()), scores[cut - 1], 0.02);
    }

    [Fact]
    public void The_root_is_drawn_from_its_posterior_and_shrunk_toward_uniform()
    {
        const int Bins = 16, Draws = 8000;
        float[] values = [0.02f, 0.05f, 0.1f, 0.15f, 0.2f, 0.22f, 0.3f, 0.33f, 0.4f, 0.55f, 0.6f, 0.9f];
        var residuals = new Residuals(1, values.Length, values.Length, null);
        values.CopyTo(residuals.Column(0));
        var grower = new TreeGrower(residuals, new() { Bins = Bins, LearningRate = 0.1 }, Synthetic.Context(new TreeFlowOptions()));
        TreeNode[] roots = [.. Enumerable.Range(0, Draws).Select(seed => grower.Grow([0], new(seed), new double[1]).Nodes[0])];

        int Left(double share) => values.Count(value => value <= share);
        double[] odds = [1, .. Enumerable.Range(1, Bins - 1).Select(cut => cut / (double)Bins).Select(share => Math.Exp(LogBayesFactor(share, Left(share), values.Length - Left(share))) / (Bins - 1))];
        for (int cut = 0; cut < Bins; cut++)
        {
            double expected = Draws * odds[cut] / odds.Sum();
            Assert.Equal(expected, roots.Count(root => root.LeftVolume * Bins == cut), 4 * Math.Sqrt(expected));
        }

        Assert.All(roots.Where(root => !root.IsLeaf), root => Assert.Equal((0.9 * root.LeftVolume) + (0.1 * Left(root.LeftVolume) / values.Length), root.LeftMass, 1e-6));
    }

    [Fact]
    public void Small_boxes_learn_more_slowly()
    {
        var residuals = new Residuals(1, 1000, 1000, null);
        residuals.Column(0).Fill(0.001f);
        var grower = new TreeGrower(residuals, new() { Bins = 16, LearningRate = 0.2, ScaleExponent = 0.5 }, Synthetic.Context(new TreeFlowOptions()));
        TreeNode second = grower.Grow([0], new(1), new double[1]).Nodes[1];

        // Every row is in the first sixteenth of the first sixteenth, and 1 − log₂(1/16) is 5.
        double rate = 0.2 / Math.Sqrt(5);
        Assert.Equal(((1 - rate) / 16) + rate, second.LeftMass, 1e-6);
    }
}
