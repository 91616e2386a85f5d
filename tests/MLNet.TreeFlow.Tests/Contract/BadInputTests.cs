using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

/// <summary>Each mistake gets one error that names the column or option and the value.</summary>
public class BadInputTests
{
    private readonly MLContext _ml = new(1);

    public static TheoryData<string> Estimators => EstimatorCase.Names;

    [Theory]
    [MemberData(nameof(Estimators))]
    public void No_rows_or_too_few(string name)
    {
        Refused(() => Create(name, "Features").Fit(_ml.Rows(0)), "row");
        if (!EstimatorCase.Named(name).TakesOneRow)
            Refused(() => Create(name, "Features").Fit(_ml.Rows(1)), "row");
    }

    [Theory]
    [MemberData(nameof(EstimatorCase.NamesOfAnyColumn), MemberType = typeof(EstimatorCase))]
    public void A_schema_error_comes_before_any_row_is_read(string name)
    {
        IDataView rows = _ml.Rows(50);
        var data = new WatchedView(_ml.Transforms.Text.TokenizeIntoWords("Tokens", "Colour").Fit(rows).Transform(rows));

        foreach (var (column, parts) in new[] { ("Featurs", new[] { "'Featurs'", "'Features'" }), ("Tokens", ["'Tokens'", "variable length", "VectorType"]) })
        {
            Refused(() => Create(name, column).Fit(data), parts);
            Refused(() => Create(name, column).GetOutputSchema(Shapes.Of(data.Schema)), parts);
        }

        Assert.Empty(data.Passes);
    }

    [Theory]
    [MemberData(nameof(EstimatorCase.NamesWithoutGroups), MemberType = typeof(EstimatorCase))]
    public void Scoring_data_that_is_not_like_the_training_data(string name)
    {
        ITransformer model = Create(name, "Features").Fit(_ml.Rows(100));
        IDataView rows = _ml.Rows(5);
        IDataView After(IEstimator<ITransformer> stage) => stage.Fit(rows).Transform(rows);

        Refused(() => model.Transform(After(_ml.Transforms.DropColumns("Features"))), "no column 'Features'");
        Refused(() => model.Transform(After(_ml.Transforms.CopyColumns("Features", "DenseTwin"))), "'Features' has 6 slots", "trained on 3");
        Refused(() => model.GetOutputSchema(After(_ml.Transforms.Conversion.ConvertType("Features", outputKind: DataKind.Double)).Schema), "'Features'", "Double", "Single");
        Refused(() => model.GetRowToRowMapper(_ml.Vectors(0, []).Schema), "'Features'", "variable length");
        Refused(() => Cells.Rows(model.Transform(_ml.Vectors(3, [new(2, [1, 2])]))), "'Features' has 2 values", "3");
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void A_shared_option_out_of_range(string name)
    {
        Refused(() => Create(name, "Features", new() { NumberOfThreads = 0 }), "NumberOfThreads is 0", "1 or more");
        Refused(() => Create(name, "Features", new() { MemoryBudgetInBytes = -5 }), "MemoryBudgetInBytes is -5");
    }

    [Theory]
    [InlineData(-1f, "-1")]
    [InlineData(float.NaN, "NaN")]
    [InlineData(float.PositiveInfinity, "Infinity")]
    public void A_weight_that_is_negative_or_not_finite(float weight, string shown)
    {
        TestRow[] rows = TestRow.Draw(50);
        rows[17].Weight = weight;

        Refused(() => _ml.Transforms.TreeFlowDensity(exampleWeightColumnName: "Weight").Fit(_ml.Data.LoadFromEnumerable(rows)), $"'Weight' is {shown} in row 17");
    }

    [Theory]
    [InlineData("Colour", "String")]
    [InlineData("Key", "Key")]
    [InlineData("DenseTwin", "vector")]
    [InlineData("Wieght", "no column")]
    public void A_weight_column_that_is_not_a_number(string column, string part) =>
        Refused(() => _ml.AnomalyDetection.Trainers.TreeFlow(exampleWeightColumnName: column).Fit(_ml.Rows(50)), $"'{column}'", part);

    [Theory]
    [InlineData(0.0)]
    [InlineData(1.0)]
    [InlineData(double.NaN)]
    public void A_false_alarm_rate_that_is_not_a_share(double rate)
    {
        Refused(() => _ml.AnomalyDetection.Trainers.TreeFlow(falseAlarmRate: rate), $"falseAlarmRate is {Cells.Text(rate)}");
        Refused(() => _ml.AnomalyDetection.Trainers.TreeFlow().Fit(_ml.Rows(50)).WithFalseAlarmRate(rate), $"falseAlarmRate is {Cells.Text(rate)}");
    }

    [Fact]
    public void Column_names_that_are_absent_or_repeated()
    {
        Refused(() => _ml.Transforms.TreeFlowDensity(outputColumnName: " "), "outputColumnName is blank");
        Refused(() => _ml.Transforms.TreeFlowDensity(inputColumnName: null), "inputColumnName is null");
        Refused(() => _ml.Transforms.TreeFlowDensity(inputColumnNames: []), "inputColumnNames is empty");
        Refused(() => _ml.Transforms.TreeFlowDensity("Out", residualColumnName: "Out"), "residualColumnName", "'Out'");
        Refused(() => _ml.AnomalyDetection.Trainers.TreeFlow(["Real", "Count", "Real"]), "featureColumnNames has 'Real' twice");
    }

    [Fact]
    public void An_option_that_names_no_column()
    {
        var options = new TreeFlowOptions { ColumnKinds = new Dictionary<string, ColumnKind> { ["Cuont"] = ColumnKind.Integer } };

        Refused(() => _ml.Transforms.TreeFlowDensity(inputColumnName: "Count", options: options).Fit(_ml.Rows(50)), "ColumnKinds", "Cuont");
    }

    [Fact]
    public void Text_with_nearly_as_many_values_as_rows() =>
        Refused(() => _ml.Transforms.TreeFlowDensity(inputColumnNames: ["Real", "Colour"]).Fit(_ml.Data.LoadFromEnumerable(WithIdentifiers().Take(500))), "'Colour'", "500");

    [Fact]
    public void Too_many_categories_stop_the_reading_of_endless_data() =>
        Refused(() => _ml.Transforms.TreeFlowDensity(inputColumnName: "Colour").Fit(_ml.Data.LoadFromEnumerable(WithIdentifiers())), "'Colour'", "2,000,000");

    [Fact]
    public void Too_many_slots_are_refused_unread()
    {
        var data = new WatchedView(_ml.Vectors(1_000_000_000, []));

        Refused(() => _ml.Transforms.TreeFlowDensity().Fit(data), "'Features'", "1,000,000,000", "4,096", "numberOfBits");
        Assert.Empty(data.Passes);
    }

    [Fact]
    public void Whole_numbers_too_large_for_a_double_get_one_warning_for_each_column()
    {
        TestRow[] rows = TestRow.Draw(50);
        List<string> warnings = _ml.Warnings();
        void Fit() => _ml.Transforms.TreeFlowDensity(inputColumnNames: ["I8", "Real", "U8"]).Fit(_ml.Data.LoadFromEnumerable(rows));

        rows[3].I8 = (1L << 53) - 1;
        Fit();
        Assert.Empty(warnings);

        (rows[3].I8, rows[4].I8, rows[5].U8) = (-(1L << 53) - 1, -(1L << 53) - 1, ulong.MaxValue);
        Fit();
        Assert.Collection(
            warnings.Where(warning => warning.Contains("2^53", StringComparison.Ordinal)),
            warning => Assert.Contains("'I8'", warning, StringComparison.Ordinal),
            warning => Assert.Contains("'U8'", warning, StringComparison.Ordinal));
    }

    [Fact]
    public void Keys_or_slots_that_have_changed_their_meaning()
    {
        IDataView rows = _ml.Rows(100);
        IDataView After(IEstimator<ITransformer> stage) => stage.Fit(rows).Transform(rows);
        IDataView Keys(params string[] order) =>
            After(_ml.Transforms.Conversion.MapValueToKey("Class", "Colour", keyData: _ml.Data.LoadFromEnumerable(order.Select(word => new Word(word)))));

        var byKey = _ml.Transforms.TreeFlowDensity(inputColumnName: "Class").Fit(Keys("red", "green", "blue"));
        Refused(() => byKey.Transform(Keys("red", "blue", "green")), "Key 2 of column 'Class'", "'blue'", "'green'");

        var bySlot = _ml.Transforms.TreeFlowDensity().Fit(After(_ml.Transforms.Concatenate("Features", "Real", "Gappy")));
        Refused(() => bySlot.Transform(After(_ml.Transforms.Concatenate("Features", "Gappy", "Real"))), "Slot 0 of column 'Features'", "'Gappy'", "'Real'");
    }

    private static IEnumerable<TestRow> WithIdentifiers() =>
        Enumerable.Range(0, int.MaxValue).Select(i => new TestRow { Real = MathF.Sin(i), Colour = $"id{i}" });

    private IEstimator<ITransformer> Create(string name, string column, TreeFlowOptions shared = null) =>
        EstimatorCase.Named(name).Create(_ml, new("bad", column), shared ?? new());

    private sealed class Word(string text)
    {
        public string Text { get; set; } = text;
    }
}
