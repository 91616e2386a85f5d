using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>A run of neighbouring values, or one category, and its rows.</summary>
internal readonly record struct Cell(double Lower, double Upper, RowCounts Rows);

/// <summary>
/// One column of two samples as counts: numbers in cells of about equal size, or categories from the rarest up. The
/// cells' sizes do not depend on which sample a row is from, so the tests on them can take those sizes as given.
/// </summary>
internal sealed record CellCounts(Cell[] Cells, RowCounts Missing, bool IsCategorical)
{
    /// <summary>More cells would place a change more exactly, and make every shuffle cost more.</summary>
    private const int CellsOfNumbers = 256;

    /// <summary>Clusters are cut in two at most so many times over, which gives up to eight.</summary>
    private const int GapDepth = 3;

    public RowCounts Present => Cells.Aggregate(default(RowCounts), (sum, cell) => sum + cell.Rows);

    /// <summary>The cells that begin a new cluster of numbers, after a gap.</summary>
    public int[] ClusterStarts { get; private init; } = [];

    /// <summary>Whether all rows are alike: one value, or all missing.</summary>
    public bool IsConstant => Cells.Length + Math.Sign(Missing.Total) <= 1;

    /// <summary>Counts a column whose class 0 is the reference and class 1 the current sample.</summary>
    public static CellCounts Of(ClassColumn column)
    {
        var (ties, missing) = CountTies(column);
        if (column.IsCategorical)
            return new([.. ties.OrderBy(tie => tie.Rows.Total)], missing, IsCategorical: true);

        int[] afterGaps = TiesAfterGaps(column, ties);
        double size = column.Present.Sum() / CellsOfNumbers;
        Range[] cells = EqualCells.ByFilling(Array.ConvertAll(ties, tie => (double)tie.Rows.Total), size, afterGaps);
        return new(Array.ConvertAll(cells, cell => Join(ties.AsSpan(cell))), missing, IsCategorical: false)
        {
            ClusterStarts = [.. Enumerable.Range(0, cells.Length).Where(cell => afterGaps.Contains(cells[cell].Start.Value))],
        };
    }

    /// <summary>
    /// A cell for each value that has any rows, and the missing rows. Weighted rows are counted by rounding their running totals,
    /// which loses no weight and adds next to no noise.
    /// </summary>
    private static (Cell[] Ties, RowCounts Missing) CountTies(ClassColumn column)
    {
        List<Cell> ties = [];
        Span<double> totals = [0, 0];
        RowCounts counted = default;
        foreach (Range tie in column.Ties())
        {
            for (int i = tie.Start.Value; i < tie.End.Value; i++)
                totals[column.Classes[i]] += column.Weights[i];
            RowCounts rows = Round(totals) - counted;
            counted += rows;
            double value = column.Values[tie.Start];
            if (rows.Total != 0)
                ties.Add(new(value, value, rows));
        }

        return ([.. ties], Round([totals[0] + column.Missing[0], totals[1] + column.Missing[1]]) - counted);
    }

    /// <summary>For each gap in the column, the first of the counted ties that lies beyond it.</summary>
    private static int[] TiesAfterGaps(ClassColumn column, Cell[] ties)
    {
        List<double> values = [];
        List<int> rows = [];
        foreach (Range tie in column.Ties())
        {
            int count = (int)Math.Round(TensorPrimitives.Sum(column.Weights[tie]));
            if (count == 0)
                continue;
            values.Add(column.Values[tie.Start]);
            rows.Add(count);
        }

        // A gap with no counted tie on one side parts nothing.
        return [.. Gaps.All([.. values], [.. rows], GapDepth)
            .Select(first => Array.FindIndex(ties, tie => tie.Lower >= values[first]))
            .Where(tie => tie > 0)];
    }

    private static Cell Join(ReadOnlySpan<Cell> ties)
    {
        RowCounts rows = default;
        foreach (Cell tie in ties)
            rows += tie.Rows;
        return new(ties[0].Lower, ties[^1].Upper, rows);
    }

    private static RowCounts Round(ReadOnlySpan<double> weights) => new((int)Math.Round(weights[0]), (int)Math.Round(weights[1]));
}
