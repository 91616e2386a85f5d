namespace MLNet.TreeFlow.Tests.DataViews;

/// <summary>The short ways to reach a model give what the long ways do.</summary>
public class ConvenienceTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void Find_reaches_a_stage_in_nested_and_loaded_chains()
    {
        IEstimator<ITransformer> inner = _ml.Transforms.CopyColumns("X", "Real").Append(_ml.Transforms.TreeFlowDensity(inputColumnName: "X"));
        ITransformer model = Fixtures.Load(_ml.Save(_ml.Transforms.CopyColumns("Y", "Real").Append(inner).Append(_ml.Transforms.DropColumns("Y")).Fit(_ml.Rows(100))));
        TreeFlowDensityTransformer density = model.Find<TreeFlowDensityTransformer>();

        Assert.Equal("X", density.Model.Columns.Single().Name);
        Assert.Same(density, density.Find<TreeFlowTransformer>());
        Assert.Matches("no RuleCheckTransformer.*TreeFlowDensityTransformer", Assert.Throws<InvalidOperationException>(model.Find<RuleCheckTransformer>).Message);
    }

    [Fact]
    public void The_prediction_classes_hold_the_columns_of_their_stages()
    {
        void AssertHolds<T>(IEstimator<ITransformer> estimator)
            where T : class, new()
        {
            ITransformer model = estimator.Fit(_ml.Rows(100));
            T prediction = _ml.Model.CreatePredictionEngine<TestRow, T>(model).Predict(TestRow.Draw(1, seed: 2)[0]);
            Assert.All(typeof(T).GetProperties(), property =>
                Assert.Equal(Cells.Rows(model.Transform(_ml.Rows(1, seed: 2)), property.Name).Single(), Cells.Text(property.GetValue(prediction))));
        }

        AssertHolds<AnomalyPrediction>(_ml.AnomalyDetection.Trainers.TreeFlow());
        AssertHolds<RegressionPrediction>(_ml.Regression.Trainers.TreeFlow("Real"));
        AssertHolds<DensityPrediction>(_ml.Transforms.TreeFlowDensity());
    }

    [Fact]
    public void A_row_made_with_ToNumber_scores_as_the_row_itself()
    {
        IDataView Keyed(IDataView rows) => _ml.Transforms.Conversion.MapValueToKey("Tone", "Shade").Fit(_ml.Rows(200)).Transform(rows);
        var density = _ml.Transforms.TreeFlowDensity("LogDensity", ["Colour", "Tone", "Time", "Stamp", "Duration"]).Fit(Keyed(_ml.Rows(200)));
        TestRow[] rows = TestRow.Draw(10, seed: 2);
        rows[0].Colour = "mauve";
        rows[1].Colour = null;

        double[] Numbers(TestRow row) =>
        [
            density.ToNumber("Colour", row.Colour), density.ToNumber("Tone", row.Shade),
            density.ToNumber("Time", row.Time), density.ToNumber("Stamp", row.Stamp), density.ToNumber("Duration", row.Duration),
        ];
        Assert.Equal(density.Transform(Keyed(_ml.Data.LoadFromEnumerable(rows))).GetColumn<float>("LogDensity"), rows.Select(row => (float)density.Model.LogDensity(Numbers(row))));
        Fixtures.Refused(() => density.ToNumber("Color", "red"), "'Color'", "Colour");
        Fixtures.Refused(() => density.ToNumber("Time", "red"), "'Time' is DateTime");
        Fixtures.Refused(() => density.ToNumber("Time", TimeSpan.Zero), "'Time' is DateTime", "TimeSpan");
    }

    [Fact]
    public void Floats_give_what_doubles_do()
    {
        IDataView data = _ml.Rows(200);
        float[] narrow = [0.5f, 3, -1];
        double[] wide = [0.5, 3, -1];
        PolyaTreeClassifierModel classifier = _ml.BinaryClassification.Trainers.PolyaTree("Flag").Fit(data).Model;
        TreeFlowAnomalyModel detector = _ml.AnomalyDetection.Trainers.TreeFlow().Fit(data).Model;
        TreeFlowModel density = _ml.Transforms.TreeFlowDensity().Fit(data).Model;
        static double[] Filled(int length, Action<double[]> fill)
        {
            double[] values = new double[length];
            fill(values);
            return values;
        }

        Assert.Equal(Filled(2, to => classifier.GetProbabilities(wide, to)), Filled(2, to => classifier.GetProbabilities(narrow, to)));
        int used = classifier.Features.Count;
        Assert.Equal(Filled(used, to => classifier.GetContributions(wide, 1, 0, to)), Filled(used, to => classifier.GetContributions(narrow, 1, 0, to)));
        Assert.Equal(Filled(3, to => detector.GetContributions(wide, to)), Filled(3, to => detector.GetContributions(narrow, to)));
        Assert.Equal(Filled(3, to => density.ToUniform(wide, to)), Filled(3, to => density.ToUniform(narrow, to)));
        Assert.Equal(new SubjectivePolyaTreeEvidence().LogBayesFactor(wide, [0, 1, 0]), new SubjectivePolyaTreeEvidence().LogBayesFactor(narrow, [0, 1, 0]));
    }

    [Fact]
    public void HasGroup_tells_a_known_group_from_a_misspelt_one()
    {
        PolyaTreeModel model = _ml.Transforms.PolyaTreeDensity("LogDensity", "Real", "Colour").Fit(_ml.Rows(100)).Model;

        Assert.Equal([true, false, false], new[] { "red", "Red", null }.Select(model.HasGroup));
    }

    [Fact]
    public void A_class_for_every_row_is_refused_and_overflows_no_stack()
    {
        int[] classes = [.. Enumerable.Range(0, 500_000)];

        Fixtures.Refused(() => new SubjectivePolyaTreeEvidence().LogBayesFactor(Array.ConvertAll(classes, row => (double)row), classes), "500,000", "1,000");
    }
}
