using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class SelectorTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void It_keeps_changes_of_mean_spread_shape_and_missing_rate_in_any_row_order()
    {
        var rng = new Rng(1);
        float Noise() => (float)rng.NextNormal();
        Example[] rows = Draw(1000, label =>
        [
            Noise() + (label ? 0.7f : 0),
            Noise() * (label ? 2 : 1),
            label ? (1.8f * rng.Next(2)) - 0.9f + (0.436f * Noise()) : Noise(),
            rng.Next(10) < (label ? 3 : 1) ? float.NaN : Noise(),
            rng.Next(10) > 0 ? 0 : 5 + Noise() + (label ? 2 : 0),
            7,
            float.NaN,
            .. Enumerable.Range(0, 60).Select(j => j % 3 == 0 ? Noise() : j % 3 == 1 ? rng.Next(3) : rng.Next(20) / 19),
        ]);

        IReadOnlyList<SlotScore> scores = Select().Fit(Load(rows)).Scores;

        Assert.Equal([0, 1, 2, 3, 4], scores.Where(score => score.InclusionProbability > 0.5).Select(score => score.Slot));
        Assert.All(scores, score => Assert.Equal(score.InclusionProbability > 0.2, score.Selected));
        Assert.InRange(scores.Count(score => score.Selected), 5, 6);
        Assert.Equal(new(5, "Features[5]", 0, 0, 0, false), scores[5]);
        Assert.Equal(new(6, "Features[6]", 0, 0, 0, false), scores[6]);
        rng.Shuffle<Example>(rows);
        Assert.Equal(scores, Select().Fit(Load(rows)).Scores, (a, b) => a.Selected == b.Selected && Math.Abs(a.Evidence - b.Evidence) < 1e-9);
    }

    [Theory]
    [InlineData("Flag")]
    [InlineData("AsKey")]
    [InlineData("AsText")]
    [InlineData("AsWhole")]
    [InlineData("Real")]
    public void Any_kind_of_label_works_and_the_scores_survive_saving(string label)
    {
        IDataView data = After(
            _ml.Transforms.Conversion.ConvertType("AsText", "Flag", DataKind.String)
                .Append(_ml.Transforms.Conversion.MapValueToKey("AsKey", "AsText"))
                .Append(_ml.Transforms.Conversion.ConvertType("AsWhole", "Flag", DataKind.Single)),
            _ml.Rows(300));

        PolyaTreeSelectorTransformer selector = Select(label: label).Fit(data);

        Assert.Equal([true, true, false], selector.Scores.Select(score => score.Selected));
        Assert.Equal(selector.Scores, Assert.IsType<PolyaTreeSelectorTransformer>(Fixtures.Load(_ml.Save(selector))).Scores);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(3)]
    public void Screening_pairs_keeps_two_slots_that_matter_only_together(int? slots)
    {
        var rng = new Rng(1);
        IDataView data = Load(Draw(400, label =>
        {
            float[] row = [.. Enumerable.Range(0, 60).Select(j => j % 3 == 0 ? rng.Next(2) : (float)rng.NextNormal())];
            (row[1], row[20]) = (row[1] + (label ? 2 : 0), Math.Abs(row[20]) * (label == (row[9] > 0) ? 1 : -1));
            return row;
        }));

        PolyaTreeSelectorTransformer selector = Select(slots, options: new() { ScreenPairs = true }).Fit(data);

        int[] alone = [.. Select().Fit(data).Scores.Where(score => score.Selected).Select(score => score.Slot)];
        Assert.Empty(alone.Intersect([9, 20]));
        Assert.Equal((slots is null ? alone : [1]).Concat([9, 20]).Order(), selector.Scores.Where(score => score.Selected).Select(score => score.Slot));
        Assert.Equal([(9, 20), (20, 9)], selector.Scores.Where(score => score.Partner is not null).Select(score => (score.Slot, score.Partner.Value)));
        Assert.InRange(selector.Scores[9].PairEvidence, 100, 400 * Math.Log(2));
        Assert.Equal(selector.Scores, Assert.IsType<PolyaTreeSelectorTransformer>(Fixtures.Load(_ml.Save(selector))).Scores);
    }

    [Fact]
    public void A_number_of_slots_keeps_the_best_in_their_first_order_and_never_a_constant()
    {
        var rng = new Rng(1);
        IDataView data = Load(Draw(200, label => [(float)rng.NextNormal() + (label ? 1 : 0), 3, (float)rng.NextNormal(), label ? 9 : 8]));
        List<string> warnings = _ml.Warnings();

        IDataView two = After(Select(2), data);
        Assert.Equal(Cells.Rows(data, "Features").Select(row => row.Split()).Select(row => $"{row[0]} {row[3]}"), Cells.Rows(two, "Features"));
        Assert.Empty(warnings);

        Assert.Equal(["Features[0]", "Features[2]", "Features[3]"], Cells.SlotNames(After(Select(4), data).Schema["Features"]));
        Assert.Contains("only 3 slots", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void When_nothing_passes_the_best_slot_is_kept_for_the_next_trainer_with_a_warning()
    {
        var rng = new Rng(1);
        List<string> warnings = _ml.Warnings();

        var model = Select().Append(_ml.BinaryClassification.Trainers.LbfgsLogisticRegression()).Fit(Load(Draw(200, _ => [1, .. Enumerable.Range(0, 20).Select(_ => (float)rng.NextNormal())])));

        IReadOnlyList<SlotScore> scores = model.OfType<PolyaTreeSelectorTransformer>().Single().Scores;
        SlotScore kept = Assert.Single(scores, score => score.Selected);
        Assert.Equal(scores.Skip(1).MaxBy(score => score.Evidence), kept);
        Assert.Contains($"only the best, '{kept.Name}'", Assert.Single(warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Names_category_ranges_and_normalisation_follow_the_kept_slots()
    {
        TestRow[] rows = TestRow.Draw(600);
        foreach (TestRow row in rows.Where(row => row.Colour is "red" or "blue"))
            row.Flag = row.Colour == "red";
        IDataView data = After(
            _ml.Transforms.Categorical.OneHotEncoding([new("Hot", "Colour"), new("Other", "Count")], keyOrdinality: Microsoft.ML.Transforms.ValueToKeyMappingEstimator.KeyOrdinality.ByValue)
                .Append(_ml.Transforms.NormalizeMinMax("Real"))
                .Append(_ml.Transforms.Concatenate("Features", "Other", "Real", "Hot")),
            _ml.Data.LoadFromEnumerable(rows));

        var annotations = ColumnAnnotations.Of(After(Select(label: "Flag"), data).Schema["Features"]);

        Assert.Equal(["Real", "Hot.blue", "Hot.red"], annotations.SlotNames);
        Assert.Equal([(1, 2)], annotations.OneHotBlocks);
        Assert.True(annotations.IsNormalized);
    }

    [Theory]
    [InlineData("Switches")]
    [InlineData("Words")]
    [InlineData("Grid")]
    [InlineData("Keys")]
    public void A_vector_of_any_item_type_keeps_its_type_and_values(string column)
    {
        IDataView data = After(_ml.Transforms.Conversion.MapValueToKey("Keys", "Words"), _ml.Rows(100));
        PolyaTreeSelectorTransformer selector = _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Out", column, "Flag", 1).Fit(data);
        int slot = selector.Scores.Single(score => score.Selected).Slot;
        IDataView output = Fixtures.Load(_ml.Save(selector)).Transform(data);

        Assert.Equal(Cells.Rows(data, column).Select(row => row.Split(' ')[slot]), Cells.Rows(output, "Out"));
        Assert.Equal(((VectorDataViewType)data.Schema[column].Type).ItemType, ((VectorDataViewType)output.Schema["Out"].Type).ItemType);
        Assert.Equal(data.Schema[column].HasKeyValues(), output.Schema["Out"].HasKeyValues());
    }

    [Fact]
    public void Wide_sparse_text_costs_what_its_non_zeros_do_and_stays_sparse()
    {
        const int Rows = 20_000, Slots = 100_000, Words = 30, Telling = 10;
        var rng = new Rng(1);
        Example[] rows = [.. Enumerable.Range(0, Rows).Select(row =>
        {
            int[] words = [.. Enumerable.Range(0, Words).Select(i => i == 0 && row % 4 == 1 ? rng.Next(Telling) : Telling + (int)(Math.Pow(rng.NextDouble(), 3) * (Slots - Telling))).Distinct().Order()];
            return new Example { Label = row % 2 == 1, Features = new(Slots, words.Length, [.. words.Select(_ => 1f + rng.Next(3))], words) };
        })];
        IDataView data = Load(rows);

        // Dense floats would take 8 GB.
        long before = GC.GetAllocatedBytesForCurrentThread();
        PolyaTreeSelectorTransformer selector = Select(options: new() { NumberOfThreads = 1 }).Fit(data);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, (600L * Slots) + (60L * Rows * Words));
        Assert.Equal(Enumerable.Range(0, Telling), selector.Scores.Take(Telling).Where(score => score.Selected).Select(score => score.Slot));
        int[] kept = [.. selector.Scores.Where(score => score.Selected).Select(score => score.Slot)];
        Assert.InRange(kept.Length, Telling, Telling + 2);

        IDataView output = selector.Transform(data);
        using DataViewRowCursor cursor = output.GetRowCursor([output.Schema["Features"]]);
        var getter = cursor.GetGetter<VBuffer<float>>(output.Schema["Features"]);
        VBuffer<float> vector = default;
        long allocated = 0;
        foreach (Example row in rows)
        {
            before = GC.GetAllocatedBytesForCurrentThread();
            cursor.MoveNext();
            getter(ref vector);
            allocated += GC.GetAllocatedBytesForCurrentThread() - before;
            Assert.Equal(row.Features.Items().Where(item => kept.Contains(item.Key)), vector.Items().Select(item => KeyValuePair.Create(kept[item.Key], item.Value)));
        }

        // The buffers grow once or twice; an object for each row would be at least 24 bytes a row.
        Assert.InRange(allocated, 0, Rows);
    }

    [Fact]
    public void Mistakes_get_a_message_that_names_them()
    {
        IDataView rows = _ml.Rows(50);

        Refused(() => Select(0), "slotsInOutput is 0");
        Refused(() => Select(5, options: new() { Rule = SelectionRule.Permutation }), "slotsInOutput is 5", "Rule");
        Refused(() => Select(options: new() { Level = double.NaN }), "Level is NaN");
        Refused(() => Select(options: new() { Rule = (SelectionRule)9 }), "Rule is 9", "FalseDiscoveryRate");
        Refused(() => Select(options: new() { Evidence = null }), "Evidence is null");
        Refused(() => Select(label: " "), "labelColumnName is blank");
        Refused(() => Select().Fit(rows), "no column 'Label'");
        Refused(() => Select(label: "Pair").Fit(rows), "'Pair' is a vector");
        Refused(() => Select(label: "Constant").Fit(rows), "'Constant' has only one class, '7'");
        Refused(() => Select(label: "AllMissing").Fit(rows), "'AllMissing' is missing in 50 rows");
        Refused(() => _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Real", labelColumnName: "Flag").Fit(rows), "'Real'", "Concatenate");
        Refused(() => Select().Fit(Load(Draw(20, _ => [1, 0, float.NaN]))), "Every slot of column 'Features'");
    }

    private static IDataView After(IEstimator<ITransformer> stage, IDataView data) => stage.Fit(data).Transform(data);

    /// <summary>Rows sorted by class, the order in which mishandled ties would look like a difference.</summary>
    private static Example[] Draw(int count, Func<bool, float[]> features) =>
        [.. Enumerable.Range(0, count).Select(row => row >= count / 2).Select(label => (label, values: features(label))).Select(row => new Example { Label = row.label, Features = new(row.values.Length, row.values) })];

    private IDataView Load(Example[] rows)
    {
        var schema = SchemaDefinition.Create(typeof(Example));
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, rows[0].Features.Length);
        return _ml.Data.LoadFromEnumerable(rows, schema);
    }

    private PolyaTreeSelectorEstimator Select(int? slots = null, string label = "Label", ScreeningOptions options = null) =>
        _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features", labelColumnName: label, slotsInOutput: slots, options: options);

    private sealed class Example
    {
        public bool Label { get; set; }

        public VBuffer<float> Features { get; set; }
    }
}
