namespace MLNet.TreeFlow.Tests;

public class AnomalyTransformerTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void Evaluate_ranks_planted_anomalies_first()
    {
        TestRow[] rows = TestRow.Draw(400, seed: 2);
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i].Constant = i % 10 == 0 ? 1 : 0;
            rows[i].Features[2] += 8 * rows[i].Constant;
        }

        IDataView scored = _ml.AnomalyDetection.Trainers.TreeFlow().Fit(_ml.Rows(1000)).Transform(_ml.Data.LoadFromEnumerable(rows));

        Assert.InRange(_ml.AnomalyDetection.Evaluate(scored, labelColumnName: "Constant").AreaUnderRocCurve, 0.98, 1);
    }

    [Fact]
    public void The_rate_moves_only_the_flag_and_survives_saving()
    {
        IDataView test = _ml.Rows(500, seed: 2);
        TreeFlowAnomalyTransformer strict = _ml.AnomalyDetection.Trainers.TreeFlow().Fit(_ml.Rows(1000));
        var loose = (TreeFlowAnomalyTransformer)Fixtures.Load(_ml.Save(strict.WithFalseAlarmRate(0.2)));

        Assert.Equal((0.01, 0.2), (strict.FalseAlarmRate, loose.FalseAlarmRate));
        Assert.Equal(Cells.Rows(strict.Transform(test), "Score", "PValue"), Cells.Rows(loose.Transform(test), "Score", "PValue"));
        Assert.InRange(loose.Transform(test).GetColumn<bool>("PredictedLabel").Count(flag => flag), 60, 140);
        Assert.All([strict, loose], detector => Assert.All(
            _ml.Data.CreateEnumerable<AnomalyOutput>(detector.Transform(test), reuseRowObject: false),
            row => Assert.Equal(row.PValue <= (float)detector.FalseAlarmRate, row.PredictedLabel)));
    }

    [Fact]
    public void Contributions_name_the_odd_slot()
    {
        TreeFlowAnomalyTransformer detector = _ml.AnomalyDetection.Trainers.TreeFlow(["Colour", "Features", "Count"]).Fit(_ml.Rows(1000));
        using var engine = _ml.Model.CreatePredictionEngine<TestRow, AnomalyOutput>(detector);
        string[] names = Cells.SlotNames(engine.OutputSchema["FeatureContributions"]);

        AnomalyOutput output = engine.Predict(new() { Colour = "red", Features = [0, 0, 9], Count = 4 });

        Assert.Equal(["Colour", "Features[0]", "Features[1]", "Features[2]", "Count"], names);
        Assert.True(output.PredictedLabel);
        Assert.Equal("Features[2]", names.Zip(output.FeatureContributions).MaxBy(pair => pair.Second).First);
    }

    [Fact]
    public void Extreme_values_get_finite_outputs()
    {
        TreeFlowAnomalyTransformer detector = _ml.AnomalyDetection.Trainers.TreeFlow(["Features", "UnixSeconds"], falseAlarmRate: 0.05).Fit(_ml.Rows(500));
        using var engine = _ml.Model.CreatePredictionEngine<TestRow, AnomalyOutput>(detector);

        Assert.All([double.MaxValue, double.MinValue, double.PositiveInfinity, double.NegativeInfinity, double.NaN], value =>
        {
            AnomalyOutput output = engine.Predict(new() { Features = [(float)value, 0, (float)value], UnixSeconds = value });
            Assert.All([output.Score, output.PValue, .. output.FeatureContributions], number => Assert.True(float.IsFinite(number)));
            Assert.True(output.PredictedLabel);
        });
    }

    [Fact]
    public void A_rate_that_the_rows_cannot_support_logs_a_warning()
    {
        List<string> warnings = _ml.Warnings();

        TreeFlowAnomalyTransformer detector = _ml.AnomalyDetection.Trainers.TreeFlow(falseAlarmRate: 0.001).Fit(_ml.Rows(100));
        Assert.Contains("falseAlarmRate is 0.001", Assert.Single(warnings), StringComparison.Ordinal);

        detector.WithFalseAlarmRate(detector.Model.SmallestFalseAlarmRate);
        Assert.Single(warnings);

        ((TreeFlowAnomalyTransformer)_ml.Model.Load(new MemoryStream(_ml.Save(detector)), out _)).WithFalseAlarmRate(0.002);
        Assert.Equal(2, warnings.Count);
    }
}
