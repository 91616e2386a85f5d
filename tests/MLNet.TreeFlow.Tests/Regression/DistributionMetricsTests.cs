using MathNet.Numerics.Distributions;
using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class DistributionMetricsTests
{
    private readonly MLContext _ml = new(1);

    private static TreeFlowRegressionTransformer Model => RegressionTransformerTests.Model;

    [Theory]
    [InlineData(0.0)]
    [InlineData(-0.7)]
    [InlineData(2.0)]
    [InlineData(9.0)]
    public void The_crps_of_a_normal_distribution_matches_its_closed_form(double label)
    {
        var tally = new DistributionMetrics.Tally([0.5]);
        tally.Add(label, 0, (probabilities, destination) =>
        {
            for (int i = 0; i < probabilities.Length; i++)
                destination[i] = Normal.InvCDF(0, 1, probabilities[i]);
        });

        double exact = (label * ((2 * Normal.CDF(0, 1, label)) - 1)) + (2 * Normal.PDF(0, 1, label)) - (1 / Math.Sqrt(Math.PI));
        Assert.Equal(exact, tally.ToMetrics().ContinuousRankedProbabilityScore, 0.002 * exact);
    }

    [Fact]
    public void The_metrics_agree_with_the_output_columns()
    {
        TreeFlowRegressionTransformer model = Model.WithQuantiles(0.9, 0.1);
        IDataView rows = _ml.Rows(500, seed: 2), scored = model.Transform(rows);
        var pairs = scored.GetColumn<float>("Real").Zip(scored.GetColumn<float[]>("Quantiles"), (y, q) => (Y: y, Low: q[1], High: q[0])).ToArray();

        DistributionMetrics metrics = _ml.Regression.EvaluateDistribution(model, rows);

        Assert.Equal(500, metrics.RowCount);
        Assert.Equal(scored.GetColumn<float>("LogDensity").Average(), metrics.LogLikelihood, 1e-5);
        Assert.Equal(0.8, metrics.NominalCoverage, 1e-12);
        Assert.Equal(pairs.Count(p => p.Low <= p.Y && p.Y <= p.High) / 500.0, metrics.Coverage);
        Assert.Equal(pairs.Average(p => p.High - p.Low), metrics.IntervalWidth, 1e-5);

        // At two symmetric quantiles, the pinball loss is a multiple of the interval score.
        Assert.Equal(pairs.Average(p => (0.1 * (p.High - p.Low)) + Math.Max(p.Low - p.Y, 0) + Math.Max(p.Y - p.High, 0)) / 2, metrics.PinballLoss, 1e-5);

        // The noise is standard normal, whose expected CRPS is 1/√π.
        Assert.Equal(1 / Math.Sqrt(Math.PI), metrics.ContinuousRankedProbabilityScore, 0.07);
    }

    [Fact]
    public void A_loaded_chain_is_evaluated_on_rows_as_they_enter_it()
    {
        IDataView rows = _ml.Rows(50, seed: 2), renamed = _ml.Transforms.CopyColumns("Raw", "Features").Append(_ml.Transforms.DropColumns("Features")).Fit(rows).Transform(rows);
        var chain = new TransformerChain<ITransformer>(_ml.Transforms.CopyColumns("Features", "Raw").Fit(renamed), new TransformerChain<ITransformer>(Model));

        Assert.Equivalent(_ml.Regression.EvaluateDistribution(Model, rows), _ml.Regression.EvaluateDistribution(Load(_ml.Save(chain)), renamed));
    }

    [Fact]
    public void Rows_without_a_label_are_skipped_with_one_counted_warning()
    {
        TestRow[] rows = TestRow.Draw(50, seed: 2);
        rows[0].Real = rows[1].Real = float.NaN;
        List<string> warnings = _ml.Warnings();

        Assert.Equivalent(_ml.Regression.EvaluateDistribution(Model, _ml.Data.LoadFromEnumerable(rows[2..])), _ml.Regression.EvaluateDistribution(Model, _ml.Data.LoadFromEnumerable(rows)));
        Assert.Contains("Skipped 2 rows", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Another_model_or_data_without_usable_labels_is_refused()
    {
        IDataView rows = _ml.Rows(50);
        TestRow[] infinite = TestRow.Draw(5);
        infinite[3].Real = float.PositiveInfinity;

        Refused(() => _ml.Regression.EvaluateDistribution(Model.Append(_ml.Transforms.CopyColumns("Copy", "Real").Fit(rows)), rows), "ends in ColumnCopyingTransformer");
        Refused(() => _ml.Regression.EvaluateDistribution(Model, _ml.Transforms.DropColumns("Real").Fit(rows).Transform(rows)), "no column 'Real'");
        Refused(() => _ml.Regression.EvaluateDistribution(Model, _ml.Rows(0)), "0 rows", "'Real'");
        Refused(() => _ml.Regression.EvaluateDistribution(Model, _ml.Data.LoadFromEnumerable(infinite)), "'Real' is Infinity in row 3");
    }
}
