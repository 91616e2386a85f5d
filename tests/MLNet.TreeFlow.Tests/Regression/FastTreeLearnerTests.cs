namespace MLNet.TreeFlow.Tests;

public class FastTreeLearnerTests
{
    [Fact]
    public void Copy_gives_FastTree_s_own_scores_on_its_thresholds_too()
    {
        var (ml, rng) = (new MLContext(1), new Rng(1));
        Point[] points = [.. Enumerable.Range(0, 300).Select(_ => new Point { Features = [5, rng.Next(8), rng.Next(8)] })];
        Array.ForEach(points, point => point.Label = point.Features[1] * point.Features[2]);
        var fitted = ml.Regression.Trainers.FastTree(numberOfTrees: 11).Fit(ml.Data.LoadFromEnumerable(points));
        TreeEnsemble copy = TreeEnsembleCopy.From(fitted.Model.TrainedTreeEnsemble, 2, 3);

        Point[] probes = [.. points.Select(point => new Point { Features = [5, point.Features[1] + 0.5f, point.Features[2]] })];
        Assert.All(fitted.Transform(ml.Data.LoadFromEnumerable(probes)).GetColumn<float>("Score"), (score, i) => Assert.Equal((2 * score) + 3, copy.Predict(probes[i].Features), 1e-3));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Learns_a_step_the_same_way_when_folds_run_together(int width)
    {
        var (rng, x) = (new Rng(1), new FeatureMatrix(300, width));
        for (int i = 0; i < x.Values.Length; i++)
            x.Values[i] = (float)rng.NextNormal();
        float[] y = [.. Enumerable.Range(0, x.RowCount).Select(row => Math.Sign(x.Row(row)[0]) + (0.05f * (float)rng.NextNormal()))];
        FittedLocationScale Fit(int threads) => LocationScaleFitter.Fit(x, y, null, true, new FastTreeLearner(), new Rng(2), new(1, new TreeFlowOptions { NumberOfThreads = threads }));
        FittedLocationScale alone = Fit(1), together = Fit(4);

        Assert.Equal(alone.Locations, together.Locations);
        Assert.Equal(alone.LogScales, together.LogScales);
        Assert.Equal(1, alone.Model.Predict([0.15f, 0, 0]).Location, 0.15);
        Assert.Equal(-1, alone.Model.Predict([-0.15f, 0, 0]).Location, 0.15);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(20, 0)]
    public void Data_with_nothing_to_split_gives_zero(int rowsThatDiffer, float label)
    {
        var x = new FeatureMatrix(40, 1);
        x.Values.AsSpan(0, rowsThatDiffer).Fill(1);
        float[] y = [.. Enumerable.Range(0, 40).Select(row => row % 2 == 0 ? label : -label)];

        Assert.Equal(0, new FastTreeLearner().Fit(x, y, null, new(5, 4, 10, 0.1, 0.7), 1).Predict([0]));
    }

    private sealed class Point
    {
        [VectorType(3)]
        public float[] Features { get; set; } = [];

        public float Label { get; set; }
    }
}
