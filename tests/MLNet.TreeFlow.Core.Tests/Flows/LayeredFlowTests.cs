using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Core.Tests;

/// <summary>
/// A flow whose layer is written out. Its first column is a number, its second has three kinds whose odds follow the first, and its third
/// is often 0 and otherwise has a location and a scale that follow both.
/// </summary>
public class LayeredFlowTests
{
    private const double Floor = 0.1;

    private static readonly TableEncoding Encoding = Encode();
    private static readonly ColumnCoder[] Coders = Encoding.Coders;
    private static readonly double[][] Rows = [[0.3, 0, 1.2], [-1.5, 1, 0], [2, 2, -0.7], [0.9, 1, 4], [-0.2, 2, 0]];

    /// <summary>Within its range, this warp changes nothing.</summary>
    private static readonly PowerWarp Same = new(Low: -100, High: 100, Shift: 1, Power: 1, Mean: 100, Deviation: 1);
    private static readonly Margin Standard = new(0, 1, new([]));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_density_and_the_residuals_are_those_of_the_written_law(bool rescales)
    {
        using RowBlock block = Forward(Build(rescales), out double[] logDensities);

        foreach (var (i, row) in Rows.Index())
        {
            double first = Coders[0].Standardize(row[0]);
            double[] odds = [Math.Exp(0.5), Math.Exp(first), Math.Exp(-1 - (2 * first))];
            double[] kinds = [.. odds.Select((each, cell) => ((1 - Floor) * each / odds.Sum()) + (Floor * Coders[1].Mass(cell)))];
            int kind = block.Cells[Rows.Length + i];
            double scale = rescales ? Math.Exp((0.4 * first) - 0.3) : 1;
            double third = (Coders[2].Standardize(row[2]) - ((0.7 * first) + (kind == 1 ? 2 : 0) - 0.5)) / scale;
            double bodyMass = Coders[2].Mass(Coders[2].BodyCell);
            double thirdDensity = row[2] == 0 ? 1 - bodyMass : bodyMass * StudentT.PDF(0, 1, 2, third) / scale / Coders[2].Scale;

            Assert.Equal(Math.Log(StudentT.PDF(0, 1, 2, first) / Coders[0].Scale * kinds[kind] * thirdDensity), logDensities[i], 1e-9);
            Assert.Equal(kinds[..kind].Sum() + (kinds[kind] / 2), block.Values[Rows.Length + i], 1e-9);
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_inverse_gives_each_row_of_a_block_back(bool rescales)
    {
        Flow flow = Build(rescales);
        using RowBlock block = Forward(flow, out _);
        block.Cells.Fill(-1);

        flow.Inverse(block);

        foreach (var (i, row) in Rows.Index())
        {
            var back = new double[row.Length];
            Encoding.Decode(block, i, back);
            Assert.Equal(row, back, (a, b) => Math.Abs(a - b) < 1e-7);
        }
    }

    [Fact]
    public void A_point_is_found_as_far_through_its_cell_as_it_was_put()
    {
        CellRegression kinds = Build(rescales: false).Layers[0].Steps[1].CellRegression;

        var (cell, fraction) = kinds.FromUnit(Coders[1], [0.3], [0], kinds.Range(Coders[1], [0.3], [0], cell: 2).At(0.25));

        Assert.Equal(2, cell);
        Assert.Equal(0.25, fraction, 1e-12);
    }

    private static Flow Build(bool rescales)
    {
        RegressionTerm first = new(Place: 0, Power: 1);
        RegressionTerm isSecondKind = new(Place: 1, Power: 0, Cell: 1);
        LayerStep[] steps =
        [
            new(0, Same, null, null),
            new(1, null, null, new([first], Coefficients: [0, 0.5, 1, 0, -2, -1], Floor)),
            new(2, Same, new([first, isSecondKind], Location: [0.7, 2, -0.5], LogScale: rescales ? [0.4, 0, -0.3] : []), null),
        ];
        return new(Coders, [new(steps)], [Standard, null, Standard], []);
    }

    private static RowBlock Forward(Flow flow, out double[] logDensities)
    {
        var block = new RowBlock(Coders.Length, Rows.Length);
        logDensities = new double[Rows.Length];
        Encoding.Encode([.. Rows.SelectMany(row => row)], block, logDensities);
        flow.Forward(block, logDensities);
        return block;
    }

    private static TableEncoding Encode()
    {
        double[][] rows = Synthetic.Draw(500, rng => [rng.NextNormal(), rng.Next(3), rng.Next(3) == 0 ? 0 : rng.NextNormal()]);
        var options = new TreeFlowOptions { ColumnKinds = new Dictionary<string, ColumnKind> { ["x1"] = ColumnKind.Categorical } };
        return EncodedTable.Of(Table.FromRows(rows), options, Synthetic.Context(options)).Encoding;
    }
}
