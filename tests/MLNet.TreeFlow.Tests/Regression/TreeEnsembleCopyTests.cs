namespace MLNet.TreeFlow.Tests;

public class TreeEnsembleCopyTests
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

    private sealed class Point
    {
        [VectorType(3)]
        public float[] Features { get; set; } = [];

        public float Label { get; set; }
    }
}
