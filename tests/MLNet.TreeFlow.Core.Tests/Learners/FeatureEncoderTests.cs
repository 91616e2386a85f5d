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
        var (_, x) = FeatureEncoder.Fit(Table.FromRows([.. values.Select(value => new[] { value, 7 })]), [], Context);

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
        var (encoder, x) = FeatureEncoder.Fit(table, [], Context);
        var writer = new ModelWriter();
        encoder.Write(writer);
        FeatureEncoder loaded = FeatureEncoder.Read(new(writer.Written.ToArray(), ModelFile.FormatVersion));

        Assert.Equal([0, 1, 1, 0, 0], x.Row(3).ToArray());
        var encoded = new float[loaded.Width];
        foreach (var (i, row) in rows.Index())
        {
            loaded.Encode(row, encoded);
            Assert.Equal(x.Row(i).ToArray(), encoded);
        }

        loaded.Encode([2, -1], encoded);
        Assert.Equal(new float[5], encoded);
    }

    [Fact]
    public void Wide_sparse_input_keeps_the_slot_that_matters()
    {
        const int Slots = 100_000, Telling = Slots - 1;
        var (rng, builder, label, log) = (new Rng(1), new TableBuilder(Slots, long.MaxValue, 0), new float[2000], new List<string>());
        for (int row = 0; row < label.Length; row++)
        {
            builder.AddRow([rng.Next(50_000), 50_000 + rng.Next(49_000), Telling], [1, 1, row % 20 == 0 ? 1 : 0]);
            label[row] = (float)rng.NextNormal() + (row % 20 == 0 ? 2 : 0);
        }

        var (encoder, _) = FeatureEncoder.Fit(builder.Build([.. Enumerable.Repeat(new Slot("x", "x"), Slots)]), [label], new(1, new TreeFlowOptions()) { LogWarning = log.Add });
        var (slots, encoded) = (new double[Slots], new float[encoder.Width]);
        slots[Telling] = 1;
        encoder.Encode(slots, encoded);

        Assert.Equal(FeatureEncoder.MostFeatures, encoder.Width);
        Assert.Equal(1, encoded.Sum());
        Assert.Contains("most related", Assert.Single(log), StringComparison.Ordinal);
    }
}
