using static MLNet.TreeFlow.Core.Tests.Synthetic;

namespace MLNet.TreeFlow.Core.Tests;

public class ColumnEncodingTests
{
    private static EncodedColumn Encode(IEnumerable<double> values, ColumnKind kind = ColumnKind.Auto)
    {
        var options = new TreeFlowOptions { DefaultColumnKind = kind };
        return EncodedTable.Of(Table.FromRows([.. values.Select(value => new[] { value })]), options, Context(options)).Rows.Columns[0];
    }

    [Fact]
    public void Forced_continuous_ties_are_spread_halfway_to_each_neighbour()
    {
        EncodedColumn column = Encode([0, .. Enumerable.Repeat(2.0, 3000), 10], ColumnKind.Continuous);
        double[] spread = [.. column.Values.Select(value => column.Coder.Decode(0, value)).Order().Skip(1).SkipLast(1)];
        Assert.All(spread.Index(), entry => Assert.Equal(1 + (5.0 * entry.Index / 3000), entry.Item, 0.15));
        Assert.InRange(spread[0], 1, 1.02);
        Assert.InRange(spread[^1], 5.98, 6);
    }

    [Fact]
    public void Rounding_makes_no_atoms_but_a_cap_does()
    {
        double[] rounded = [.. Draw(5000, rng => [Math.Round(40 + (6 * rng.NextNormal()), 1)]).Select(row => row[0])];
        Assert.Equal(1, Encode(rounded).Coder.CellCount);

        ColumnCoder capped = Encode(rounded.Select(value => Math.Min(value, 50))).Coder;
        Assert.Equal(2, capped.CellCount);
        Assert.Equal(Math.Log(rounded.Count(value => value >= 50) / 5000.0), capped.Encode(50, out _, out _), 1e-12);
    }

    [Fact]
    public void Atoms_and_density_share_a_total_probability_of_one()
    {
        TreeFlowModel model = FitFlow(Draw(4000, rng =>
        {
            double kind = rng.Next(3), amount = rng.NextDouble() < 0.1 ? double.NaN : rng.NextDouble() < 0.3 * kind ? 0 : Math.Exp(kind + (0.5 * rng.NextNormal()));
            return [kind, amount];
        }));
        double total = Enumerable.Range(0, 3).Sum(kind => Math.Exp(model.LogDensity([kind, double.NaN])) + Math.Exp(model.LogDensity([kind, 0.0]))
            + WholeLine(5000, 2, 3).Sum(point => point.Width * Math.Exp(model.LogDensity([kind, point.X]))));
        Assert.Equal(1, total, 0.02);
        Assert.Equal(0.9 * 0.6 / 3, Math.Exp(model.LogDensity([2, 0.0])), 0.03);
    }

    [Fact]
    public void Levels_that_never_meet_in_a_small_table_are_seldom_drawn_together_and_rows_map_back()
    {
        TreeFlowModel model = FitFlow(Draw(400, rng =>
        {
            int kind = rng.Next(3);
            return [kind, (kind + rng.Next(2)) % 3, (3 * kind) + rng.NextNormal()];
        }), new() { ColumnKinds = new Dictionary<string, ColumnKind> { ["x0"] = ColumnKind.Categorical, ["x1"] = ColumnKind.Categorical } });
        double[][] drawn = Sample(model, 5000);
        Assert.InRange(drawn.Average(row => row[1] == (row[0] + 2) % 3 ? 1 : 0), 0, 0.02);
        Assert.All(drawn.Take(50), row =>
        {
            double[] uniform = new double[3], back = new double[3];
            model.ToUniform(row, uniform);
            model.FromUniform(uniform, back);
            Assert.All(row.Zip(back), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
        });
    }

    [Fact]
    public void Whole_numbers_of_a_wide_range_sum_to_one()
    {
        TreeFlowModel model = FitFlow(Draw(3000, rng => [Math.Round(500 + (80 * rng.NextNormal()))]));
        Assert.Equal(ColumnKind.Integer, model.Columns[0].Kind);
        Assert.Equal(1, Enumerable.Range(-500, 2000).Sum(value => Math.Exp(model.LogDensity([(double)value]))), 0.01);
    }

    [Fact]
    public void A_few_infinities_leave_the_rest_of_the_model_as_it_was()
    {
        double[][] rows = Draw(3000, Banana), fresh = Draw(1000, Banana, seed: 2);
        TreeFlowModel clean = FitFlow(rows), dirty = FitFlow([.. rows, [double.PositiveInfinity, 0], [0, double.NegativeInfinity], [1e300, 1]]);
        Assert.Equal(fresh.Average(row => clean.LogDensity(row)), fresh.Average(row => dirty.LogDensity(row)), 0.06);
    }
}
