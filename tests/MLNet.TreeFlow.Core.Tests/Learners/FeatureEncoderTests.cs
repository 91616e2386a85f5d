namespace MLNet.TreeFlow.Core.Tests;

public class FeatureEncoderTests
{
    private static readonly TrainingContext Context = new(1, new TreeFlowOptions());

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1)]
    [InlineData(1e200)]
    public void Any_unit_gives_finite_features_in_order(double unit)
    {
        double[] values = [double.NegativeInfinity, .. Enumerable.Range(0, 100).Select(i => i * unit), 1e4 * unit, 1e6 * unit, double.PositiveInfinity];
        var (_, x, _) = Fit(Table.FromRows([.. values.Select(value => new[] { value, 7 })]));

        Assert.Equal(1, x.Width);
        Assert.All(x.Values.Zip(x.Values[1..]), pair => Assert.True(pair.First < pair.Second));
        Assert.All(x.Values, value => Assert.InRange(value, -32, 32));
        Assert.InRange(x.Values[100] - x.Values[1], 3, 4);
    }

    [Fact]
    public void Gaps_and_categories_become_indicators_that_survive_saving()
    {
        double[][] rows = [[1, 0], [2, 0], [3, 1], [double.NaN, 1], [2, double.NaN], [2, double.NaN]];
        Table table = Table.FromRows(rows) with { Slots = [new("a", "a"), new("b", "b", SlotType.Category)] };
        var (encoder, x, _) = Fit(table);
        var writer = new ModelWriter();
        encoder.Write(writer);
        FeatureEncoder loaded = FeatureEncoder.Read(new(writer.Written.ToArray(), ModelFile.FormatVersion));

        Assert.Equal([FeatureRole.Number, FeatureRole.Plain, FeatureRole.Code, FeatureRole.Indicator, FeatureRole.Indicator, FeatureRole.Indicator], x.Roles);
        Assert.Equal([0, 1, 0, 1, 0], Arrays.Gather(x.Row(3).ToArray(), x.SmoothInputs()));
        var encoded = new float[loaded.Width];
        foreach (var (i, row) in rows.Index())
        {
            Assert.True(loaded.Encode(row, encoded));
            Assert.Equal(x.Row(i).ToArray(), encoded);
        }

        Assert.False(loaded.Encode([2, -1], encoded));
        Assert.Equal(new float[5], Arrays.Gather(encoded, x.SmoothInputs()));
    }

    [Fact]
    public void Wide_sparse_input_keeps_the_slot_that_matters()
    {
        const int Slots = 100_000, Telling = Slots - 1;
        var (rng, builder, label, log) = (new Rng(1), new TableBuilder(Slots, long.MaxValue, 0), new float[2000], new List<string>());
        for (int row = 0; row < label.Length; row++)
        {
            builder.AddRow([rng.Next(30_000), 30_000 + rng.Next(30_000), 60_000 + rng.Next(39_000), Telling], [1, 1, 1, row % 20 == 0 ? 1 : 0]);
            label[row] = (float)rng.NextNormal() + (row % 20 == 0 ? 2 : 0);
        }

        var (encoder, _, _) = Fit(builder.Build([.. Enumerable.Repeat(new Slot("x", "x"), Slots)]), label, new(1, new TreeFlowOptions()) { LogWarning = log.Add });
        var (slots, encoded) = (new double[Slots], new float[encoder.Width]);
        slots[Telling] = 1;
        encoder.Encode(slots, encoded);

        Assert.Equal(TableLimits.MostColumns, encoder.Width);
        Assert.Equal(1, encoded.Sum());
        Assert.Contains("most related", Assert.Single(log), StringComparison.Ordinal);
    }

    [Fact]
    public void A_row_s_category_means_do_not_depend_on_its_own_label()
    {
        var rng = new Rng(1);
        int[] members = [.. Enumerable.Range(0, 400).Select(_ => rng.Next(40))];
        float[] label = [.. members.Select(member => member + (float)rng.NextNormal())];
        int[][] folds = Folds.Deal(new(members.Length, 1));

        float[] means = new ShrunkenMeans(members, 40, label, null).OutOfFold(folds);

        // The categories are so far apart that next to nothing is shrunk.
        int[] others = [.. Enumerable.Range(0, 400).Where(row => members[row] == members[0] && !folds[0].Contains(row))];
        Assert.Equal(others.Average(row => label[row]) - label.Average(), means[0], 0.03);
    }

    private static FittedFeatures Fit(Table table, float[] label = null, TrainingContext context = null) =>
        FeatureFitter.Fit(table, new([.. Enumerable.Range(0, table.RowCount)], [label ?? new float[table.RowCount]], null), new(1), context ?? Context);
}
