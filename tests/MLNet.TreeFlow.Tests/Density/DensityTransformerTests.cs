namespace MLNet.TreeFlow.Tests;

public class DensityTransformerTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void The_columns_are_the_model_s_own_values()
    {
        TreeFlowDensityTransformer flow = _ml.Transforms.TreeFlowDensity(residualColumnName: "Residuals").Fit(_ml.Rows(300));
        IDataView scored = flow.Transform(_ml.Rows(20, seed: 2));

        Assert.Equal(["Features[0]", "Features[1]", "Features[2]"], Cells.SlotNames(scored.Schema["Residuals"]));
        Assert.All(TestRow.Draw(20, seed: 2).Zip(_ml.Data.CreateEnumerable<DensityOutput>(scored, reuseRowObject: false)), pair =>
        {
            double[] row = [.. pair.First.Features.Select(x => (double)x)], uniform = new double[3];
            flow.Model.ToUniform(row, uniform);
            Assert.Equal((float)flow.Model.LogDensity(row), pair.Second.LogDensity);
            Assert.Equal(uniform.Select(u => (float)u), pair.Second.Residuals);
        });
    }

    [Fact]
    public void Drawn_rows_have_the_input_s_names_and_types_and_can_be_scored()
    {
        IDataView train = _ml.Rows(300);
        string[] names = ["Grid", "Colour", "Key", "Flag", "UnixSeconds", "U1", "Stamp", "Duration", "Words"];
        TreeFlowDensityTransformer flow = _ml.Transforms.TreeFlowDensity(inputColumnNames: names).Fit(train);

        IDataView drawn = flow.Sample(count: 500, seed: 1);

        Assert.Equal(names.Select(name => (name, train.Schema[name].Type)), drawn.Schema.Select(column => (column.Name, column.Type)));
        Assert.Equal(500, drawn.GetRowCount());
        Assert.Equal(TestRow.Colours.Order(), drawn.GetColumn<string>("Colour").Distinct().Order());
        Assert.Equal([0u, 1, 2, 3, 4, 5], drawn.GetColumn<uint>("Key").Distinct().Order().ToArray());
        Assert.Equal(500, drawn.GetColumn<double>("UnixSeconds").Distinct().Count());
        Assert.Equal(500, flow.Transform(drawn).GetColumn<float>("LogDensity").Count(float.IsFinite));
    }

    [Fact]
    public void A_one_hot_block_is_one_column_and_is_drawn_with_one_1()
    {
        var model = _ml.Transforms.Categorical.OneHotEncoding("Hot", "Colour")
            .Append(_ml.Transforms.Concatenate("Features", "Real", "Hot"))
            .Append(_ml.Transforms.TreeFlowDensity())
            .Fit(_ml.Rows(300));

        Assert.Equal([1, 4], model.LastTransformer.Model.Columns.Select(column => column.SlotCount));
        Assert.All(model.LastTransformer.Sample(200).GetColumn<float[]>("Features"), row => Assert.Equal([0, 0, 0, 1], row[1..].Order().ToArray()));
    }

    [Fact]
    public void A_drawn_row_depends_only_on_the_seed_and_its_number()
    {
        TreeFlowDensityTransformer flow = _ml.Transforms.TreeFlowDensity(inputColumnNames: ["Features", "Colour"]).Fit(_ml.Rows(300));
        string[] rows = Cells.Rows(flow.Sample(1500, seed: 1));

        Assert.Equal(1500, rows.Distinct().Count());
        Assert.Equal(rows, ContractTests.ReadInParallel(flow.Sample(1500, seed: 1), ["Features", "Colour"]));
        Assert.Equal(rows, Cells.Rows(((TreeFlowDensityTransformer)Fixtures.Load(_ml.Save(flow))).Sample(1500, seed: 1)));
        Assert.Equal(rows[..10], Cells.Rows(_ml.Data.TakeRows(flow.Sample(long.MaxValue, seed: 1), 10)));
        Assert.Empty(rows.Intersect(Cells.Rows(flow.Sample(1500, seed: 2))));
        Assert.Empty(Cells.Rows(flow.Sample(0)));
        Fixtures.Refused(() => flow.Sample(-1), "count is -1");
    }

    [Fact]
    public void A_key_with_a_vast_count_but_few_values_is_a_small_category()
    {
        IDataView train = _ml.Rows(300);
        var model = _ml.Transforms.Conversion.Hash("Hashed", "Colour", numberOfBits: 31).Append(_ml.Transforms.TreeFlowDensity(inputColumnName: "Hashed")).Fit(train);
        IDataView scored = model.Transform(train);

        Assert.InRange(scored.GetColumn<float>("LogDensity").Average(), Math.Log(0.2), Math.Log(0.3));
        Assert.Equal(scored.GetColumn<uint>("Hashed").Distinct().Order(), model.LastTransformer.Sample(200).GetColumn<uint>("Hashed").Distinct().Order());
    }

    [Fact]
    public void Text_that_was_never_seen_is_unusual_and_is_not_learned()
    {
        TreeFlowDensityTransformer flow = _ml.Transforms.TreeFlowDensity(inputColumnName: "Colour").Fit(_ml.Rows(300));
        byte[] before = TransformerStore.ToBytes(flow);
        using var engine = _ml.Model.CreatePredictionEngine<TestRow, DensityOutput>(flow);

        Assert.All(["mauve", "", null], colour =>
            Assert.InRange(engine.Predict(new() { Colour = colour }).LogDensity, -100, engine.Predict(new() { Colour = "red" }).LogDensity - 2));
        Assert.Equal(before, TransformerStore.ToBytes(flow));
    }

    [Fact]
    public void Training_is_logged()
    {
        var messages = new List<LoggingEventArgs>();
        _ml.Log += (_, entry) => messages.Add(entry);

        _ml.Transforms.TreeFlowDensity().Fit(_ml.Rows(300));

        Assert.Contains(messages, entry => entry.Kind == Microsoft.ML.Runtime.ChannelMessageKind.Info && entry.Source.Contains("TreeFlow", StringComparison.Ordinal));
    }
}
