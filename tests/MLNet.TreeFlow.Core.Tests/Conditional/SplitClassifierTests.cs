namespace MLNet.TreeFlow.Core.Tests;

public class SplitClassifierTests
{
    /// <summary>Three correlated features, of which the last repeats the first, and sides drawn from given log-odds.</summary>
    private static (NodeSample Node, float[] GoesLeft) Sample(int rows, Func<float[], double> logOdds)
    {
        var rng = new Rng(1);
        var features = new FeatureMatrix(rows, 3);
        var goesLeft = new float[rows];
        for (int row = 0; row < rows; row++)
        {
            float first = (float)rng.NextNormal();
            float[] x = [first, 1 + (0.5f * first) + (float)rng.NextNormal(), first];
            x.CopyTo(features.Row(row));
            goesLeft[row] = rng.NextDouble() < Logistic.Probability(logOdds(x)) ? 1 : 0;
        }

        return (new(features, [.. Enumerable.Range(0, rows)], null, [0, 1, 2]), goesLeft);
    }

    private static double LogLikelihood(NodeSample node, float[] goesLeft, Func<float[], double> logOdds) =>
        node.Rows.Sum(row => Math.Log(Logistic.Probability(((2 * goesLeft[row]) - 1) * logOdds(node.Features.Row(row).ToArray()))));

    [Fact]
    public void Logistic_regression_recovers_known_coefficients()
    {
        var (node, goesLeft) = Sample(20_003, x => 0.5 + (1.5 * x[0]) - x[1]);
        Predictor fitted = SplitClassifier.LogisticRegression().Fit(node, goesLeft, new(1));
        Assert.Equal(0.5, fitted.Predict([0, 0, 0]), 0.08);
        Assert.Equal(2, fitted.Predict([1, 0, 1]), 0.12);
        Assert.Equal(-0.5, fitted.Predict([0, 1, 0]), 0.08);
    }

    [Fact]
    public void The_network_learns_what_no_line_can()
    {
        static double Truth(float[] x) => 2 - (2 * x[0] * x[0]);
        var (node, goesLeft) = Sample(3001, Truth);
        Predictor fitted = SplitClassifier.NeuralNetwork().Fit(node, goesLeft, new(1));
        Assert.Equal(LogLikelihood(node, goesLeft, Truth) / 3001, LogLikelihood(node, goesLeft, x => fitted.Predict(x)) / 3001, 0.02);
    }

    [Theory]
    [InlineData(37, 3)]
    [InlineData(13, 17)]
    public void The_networks_gradient_equals_finite_differences(int rows, int units)
    {
        var (node, goesLeft) = Sample(rows, x => x[0]);
        var objective = new NetworkSplitClassifier.Objective(node, goesLeft, [2, units, units, 1]);
        double[] point = objective.Start(new(2)), gradient = new double[point.Length];
        objective.Loss(point, gradient);
        double Moved(int at, double step) => objective.Loss([.. point.Select((value, i) => i == at ? value + step : value)], new double[point.Length]);
        Assert.All(gradient.Index(), entry => Assert.Equal((Moved(entry.Index, 0.01) - Moved(entry.Index, -0.01)) / 0.02, entry.Item, 2e-4));
    }

    [Fact]
    public void The_score_statistic_is_close_to_the_gain_of_a_fitted_classifier()
    {
        var (node, goesLeft) = Sample(5000, x => 0.3 * x[1]);
        Cut cut = CutScorer.Score(0, [.. goesLeft.Select(left => left == 1 ? 0.01 : 0.99)], node.Weights, node.Whitened, 0)[6];
        Predictor fitted = SplitClassifier.LogisticRegression().Fit(node, goesLeft, new(1));
        double share = goesLeft.Average(), constant = LogLikelihood(node, goesLeft, _ => Math.Log(share / (1 - share)));
        Assert.Equal(1, cut.FeatureGain / (LogLikelihood(node, goesLeft, x => fitted.Predict(x)) - constant), 0.03);
        Assert.Equal(constant - LogLikelihood(node, goesLeft, _ => Math.Log(0.5)), cut.CountGain, 0.01);
    }
}
