namespace MLNet.TreeFlow.Core.Tests;

public class HistogramBoosterTests
{
    [Theory]
    [InlineData(false, 1, 37)]
    [InlineData(false, 7, 1000)]
    [InlineData(true, 3, 203)]
    [InlineData(true, 9, 1500)]
    public void Boosting_agrees_with_a_plain_implementation(bool isLogistic, int width, int rowCount)
    {
        var (features, targets, weights) = Problem(width, rowCount, isLogistic);
        var settings = new BoosterSettings { Loss = isLogistic ? BoosterLoss.Logistic : BoosterLoss.Squared, MostTrees = 4, MostLeaves = 5, LearningRate = 0.5f, LeastLeafWeight = 2.01f };
        var plain = new double[rowCount];
        for (int tree = 0; tree < settings.MostTrees; tree++)
            AddPlainTree(features, targets, weights, plain, settings);

        var (trees, scores) = Fit(features, targets, weights, settings);

        Assert.Equal(plain, scores.Select(score => (double)score), (a, b) => Math.Abs(a - b) < 1e-3);
        Assert.Equal(scores, scores.Select((_, row) => trees.Predict([.. features.Select(feature => feature.Cells[row])])), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Fact]
    public void One_cut_parts_any_two_sets_of_categories()
    {
        double[] codes = [.. Enumerable.Range(0, 2000).Select(row => (double)(row % 100))];
        float[] targets = [.. codes.Select(code => code % 3 == 0 ? 1f : -1f)];

        float[] scores = Fit([FeatureBins.OfCategories(codes).Apply(codes)], targets, null, new() { MostTrees = 1, MostLeaves = 2, LearningRate = 1 }).Scores;

        Assert.Equal(targets, scores, (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public void The_trees_are_the_same_on_any_number_of_threads()
    {
        var (features, targets, weights) = Problem(8, 40_000, isLogistic: true);
        var settings = new BoosterSettings { Loss = BoosterLoss.Logistic, MostTrees = 3, FeatureShare = 0.7 };

        Assert.Equal(Fit(features, targets, weights, settings, threads: 1).Scores, Fit(features, targets, weights, settings, threads: 3).Scores);
    }

    [Fact]
    public void Held_out_rows_stop_it_on_noise()
    {
        var (features, _, _) = Problem(5, 2000, isLogistic: false);
        float[] noise = [.. Synthetic.Draw(2000, rng => [rng.NextNormal()], seed: 5).Select(row => (float)row[0])];
        using var training = new BoostedRows(features, [.. Enumerable.Range(0, 1000)], noise.AsMemory(..1000), null, new float[1000]);
        using var heldOut = new BoostedRows(features, [.. Enumerable.Range(1000, 1000)], noise.AsMemory(1000..), null, new float[1000]);
        using var booster = new HistogramBooster(training, new(), new(1), Synthetic.Context(new TreeFlowOptions()));

        int kept = booster.Fit(heldOut).TreeCount;

        Assert.InRange(kept, 0, 9);
        Assert.Equal(kept + new BoosterSettings().Patience, booster.Trees.Count);
    }

    private static (BinEnsemble Trees, float[] Scores) Fit(BinnedFeature[] features, float[] targets, float[] weights, BoosterSettings settings, int threads = 2)
    {
        using var rows = new BoostedRows(features, [.. Enumerable.Range(0, targets.Length)], targets, weights, new float[targets.Length]);
        using var booster = new HistogramBooster(rows, settings, new(1), Synthetic.Context(new TreeFlowOptions { NumberOfThreads = threads }));
        return (booster.Fit(), rows.Scores.ToArray());
    }

    /// <summary>A curved target, whose first feature is often missing.</summary>
    private static (BinnedFeature[] Features, float[] Targets, float[] Weights) Problem(int width, int rowCount, bool isLogistic)
    {
        var rng = new Rng(width);
        double[][] columns = [.. Enumerable.Range(0, width).Select(j => Enumerable.Range(0, rowCount).Select(_ => j == 0 && rng.Next(5) == 0 ? double.NaN : rng.NextNormal()).ToArray())];
        double[] means = [.. Enumerable.Range(0, rowCount).Select(row => columns.Sum(column => double.IsNaN(column[row]) ? 1 : Math.Sin(2 * column[row])))];
        return (
            [.. columns.Select((column, j) => FeatureBins.OfNumbers(column, 5 + (9 * j)).Apply(column))],
            [.. means.Select(mean => isLogistic ? (mean + rng.NextNormal() > 0 ? 1f : 0f) : (float)(mean + rng.NextNormal()))],
            [.. means.Select(_ => 0.5f + (float)rng.NextDouble())]);
    }

    /// <summary>Tries every cut of every leaf on the rows themselves, with the missing values on either side.</summary>
    private static void AddPlainTree(BinnedFeature[] features, float[] targets, float[] weights, double[] scores, BoosterSettings settings)
    {
        bool isLogistic = settings.Loss == BoosterLoss.Logistic;
        double[] means = [.. scores.Select(score => isLogistic ? 1 / (1 + Math.Exp(-score)) : score)];
        double Gradient(int[] rows) => rows.Sum(row => weights[row] * (means[row] - targets[row]));
        double Curvature(int[] rows) => rows.Sum(row => weights[row] * (isLogistic ? means[row] * (1 - means[row]) : 1));
        double Merit(int[] rows) => Math.Pow(Gradient(rows), 2) / (Curvature(rows) + settings.Shrinkage);

        List<int[]> leaves = [[.. Enumerable.Range(0, scores.Length)]];
        while (leaves.Count < settings.MostLeaves)
        {
            var cuts = (
                from leaf in leaves
                from feature in features
                from last in Enumerable.Range(0, feature.Bins.Count)
                from missingGoesRight in (bool[])[true, false]
                let right = leaf.Where(row => feature.Cells[row] > last || (missingGoesRight && feature.Cells[row] == 0)).ToArray()
                let left = leaf.Except(right).ToArray()
                where Math.Min(Curvature(left), Curvature(right)) >= settings.LeastLeafWeight
                select (Leaf: leaf, Left: left, Right: right, Gain: Merit(left) + Merit(right) - Merit(leaf))).Where(cut => cut.Gain > 0).ToArray();
            if (cuts.Length == 0)
                break;

            var best = cuts.MaxBy(cut => cut.Gain);
            leaves.Remove(best.Leaf);
            leaves.AddRange(best.Left, best.Right);
        }

        foreach (int[] leaf in leaves)
        {
            double step = -settings.LearningRate * Gradient(leaf) / (Curvature(leaf) + settings.Shrinkage);
            Array.ForEach(leaf, row => scores[row] += step);
        }
    }
}
