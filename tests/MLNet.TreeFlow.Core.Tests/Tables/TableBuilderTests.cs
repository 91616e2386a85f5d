namespace MLNet.TreeFlow.Core.Tests;

public class TableBuilderTests
{
    [Fact]
    public void A_wide_table_of_floats_keeps_its_few_zeros_and_doubles()
    {
        double[][] rows = Synthetic.Draw(300, rng => [.. Enumerable.Range(0, 100).Select(slot => rng.Next(50) == 0 ? 0 : slot == 7 ? rng.NextDouble() : (float)rng.NextDouble())]);
        var table = Table.FromRows(rows);
        Assert.All(Enumerable.Range(0, 100), slot => Assert.Equal(rows.Select(row => row[slot]), table.Read(slot)));
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.02)]
    [InlineData(0.5)]
    [InlineData(1.0)]
    public void Dense_and_sparse_rows_in_any_mix_come_back_as_they_went_in(double sparseShare)
    {
        const int Width = 11;
        var rng = new Rng(1);
        var builder = new TableBuilder(Width, long.MaxValue, 0, Synthetic.Context(new TreeFlowOptions()));
        double[][] rows = [.. Enumerable.Range(0, 40_000).Select(_ => new double[Width])];
        foreach (double[] row in rows)
        {
            int[] slots = [.. rng.Permutation(Width).Take(rng.NextDouble() < sparseShare ? 5 : Width - rng.Next(2))];
            foreach (int slot in slots)
                row[slot] = (slot % 4) switch { 0 => rng.NextDouble(), 1 => (float)rng.NextDouble(), 2 => rng.Next(3), _ => rng.Next(9) == 0 ? double.NaN : 1 };
            builder.AddRow(slots, [.. slots.Select(slot => row[slot])]);
        }

        Table table = builder.Build([.. Enumerable.Range(0, Width).Select(slot => new Slot($"x{slot}", "x"))]);
        for (int slot = 0; slot < Width; slot++)
        {
            var expected = rows.Select(row => row[slot]).Index().Where(entry => entry.Item != 0).ToArray();
            var (places, values) = (new int[table.Values[slot].NonZeroCount], new double[expected.Length]);
            table.Values[slot].CopyNonZerosTo(places, values);
            Assert.True(expected.SequenceEqual(places.Zip(values)));
            Assert.True(rows.Select(row => row[slot]).SequenceEqual(table.Read(slot)));
        }
    }
}
