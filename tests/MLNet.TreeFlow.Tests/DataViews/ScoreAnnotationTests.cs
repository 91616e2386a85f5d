namespace MLNet.TreeFlow.Tests.DataViews;

/// <summary>ML.NET's own trainers are the oracle.</summary>
public class ScoreAnnotationTests
{
    private static readonly string[] Kinds = ["ScoreColumnKind", "ScoreValueKind", "ScoreColumnSetId", "TrainingLabelValues", "KeyValues", "IsNormalized"];
    private readonly MLContext _ml = new(1);

    [Fact]
    public void A_binary_classifier_has_those_of_logistic_regression() => AssertAlike(
        _ml.BinaryClassification.Trainers.LbfgsLogisticRegression("Flag"), _ml.BinaryClassification.Trainers.PolyaTree("Flag"), "Score", "Probability", "PredictedLabel");

    [Fact]
    public void A_detector_names_its_own_task()
    {
        IDataView data = _ml.Rows(100);
        DataViewSchema schema = _ml.AnomalyDetection.Trainers.TreeFlow().Fit(data).GetOutputSchema(data.Schema);

        Assert.All(["Score", "PredictedLabel"], name => Assert.Equal(
            ["ScoreColumnKind String AnomalyDetection", "ScoreColumnSetId Key<UInt32, 0-2147483646> 1", $"ScoreValueKind String {name}"], Describe(schema[name])));
    }

    [Fact]
    public void A_second_trainer_numbers_its_columns_after_the_first()
    {
        var first = _ml.Regression.Trainers.LbfgsPoissonRegression("Weight");
        AssertAlike(first.Append(_ml.Regression.Trainers.FastTree("Real", numberOfTrees: 1)), first.Append(_ml.Regression.Trainers.TreeFlow("Real")), "Score");
    }

    [Theory]
    [InlineData("Colour", false)]
    [InlineData("Weight", false)]
    [InlineData("Colour", true)]
    public void A_multiclass_classifier_has_those_of_naive_Bayes(string label, bool hashes)
    {
        IEstimator<ITransformer> read = hashes ? _ml.Transforms.Conversion.Hash("Label", label, numberOfBits: 6) : _ml.Transforms.CopyColumns("Label", label);
        var keys = read.Append(_ml.Transforms.Conversion.MapValueToKey("Label", maximumNumberOfKeys: 4));
        AssertAlike(keys.Append(_ml.MulticlassClassification.Trainers.NaiveBayes()), keys.Append(_ml.MulticlassClassification.Trainers.PolyaTree()), "Score", "PredictedLabel");
    }

    private static string[] Describe(DataViewSchema.Column column) =>
    [
        .. column.Annotations.Schema.Where(annotation => Kinds.Contains(annotation.Name))
            .Select(annotation => $"{annotation.Name} {annotation.Type} {Value(column, annotation.Name, (dynamic)Array.CreateInstance(annotation.Type.RawType, 1))}").Order(),
    ];

    private static string Value<T>(DataViewSchema.Column column, string kind, T[] cell)
    {
        column.Annotations.GetValue(kind, ref cell[0]);
        return typeof(T).Name.StartsWith("VBuffer", StringComparison.Ordinal) ? Cells.Text((object)((dynamic)cell[0]).DenseValues()) : Cells.Text(cell[0]);
    }

    private void AssertAlike(IEstimator<ITransformer> theirs, IEstimator<ITransformer> ours, params string[] columns)
    {
        IDataView data = _ml.Data.LoadFromEnumerable(TestRow.Draw(200).Select(row =>
        {
            row.Weight = 10 * row.Band;
            return row;
        }));
        DataViewSchema expected = theirs.Fit(data).GetOutputSchema(data.Schema);
        DataViewSchema reloaded = Fixtures.Load(_ml.Save(ours.Fit(data))).GetOutputSchema(data.Schema);
        Assert.All(columns, name => Assert.Equal(Describe(expected[name]), Describe(reloaded[name])));
    }
}
