namespace MLNet.TreeFlow.Core.Tests;

/// <summary>Known answers for the parts of a conditional fit that a good log-likelihood would not miss.</summary>
public class GrowingTests
{
    [Fact]
    public void Each_box_learns_at_the_papers_rate_for_its_volume()
    {
        var rng = new Rng(1);
        double[] residuals = [.. Enumerable.Range(0, 4000).Select(_ => Math.Pow(rng.NextDouble(), 4))];
        var options = new ConditionalTreeFlowOptions { LearningRate = 0.2 };
        var grower = new ConditionalTreeGrower(Rows(4000, 4000), residuals, SplitClassifier.LogisticRegression(3), ConditionalSettings.Of(options), Synthetic.Context(options));

        ConditionalTree root = grower.Grow(rng);

        Assert.Equal(0.2, root.Rate, 1e-12);
        Assert.Equal(0.2 / Math.Sqrt(1 - Math.Log2(root.LeftVolume)), root.Left.Rate, 1e-12);
    }

    [Fact]
    public void Mixture_weights_are_the_shares_of_held_out_rows_that_each_component_explains()
    {
        // The first component explains every training row, but only one held-out row in four.
        bool[] isFirst = [.. Enumerable.Range(0, 4100).Select(row => row < 100 || row % 4 == 0)];
        double[][] logDensities = [Array.ConvertAll(isFirst, first => first ? 0 : -30.0), Array.ConvertAll(isFirst, first => first ? -30.0 : 0)];

        Assert.Equal(0.25, MixtureWeights.Fit(Rows(4100, 100), logDensities, MixtureRule.HeldOutLikelihood).For([0])[0], 1e-3);
        Assert.Equal(1, MixtureWeights.Fit(Rows(4100, 100), logDensities, MixtureRule.TrainingProducts).For([0])[0], 1e-9);
    }

    /// <summary>Rows whose one feature is constant.</summary>
    private static ConditionalData Rows(int count, int training) => new(new FeatureMatrix(count, 1), 0, [new float[count]], null, training);
}
