namespace MLNet.TreeFlow;

/// <summary>A run of neighbouring values, or one category, and its rows.</summary>
internal readonly record struct Cell(double Lower, double Upper, RowCounts Rows);

/// <summary>
/// One column of two samples as counts: numbers in cells of about equal size, or categories from the rarest up. The
/// cells' sizes do not depend on which sample a row is from, so the tests on them can take those sizes as given.
/// </summary>
internal sealed record CellCounts(Cell[] Cells, RowCounts Missing, bool IsCategorical)
{
    private const int CellsOfNumbers = 256;

    public RowCounts Present => Cells.Aggregate(default(RowCounts), (sum, cell) => sum + cell.Rows);

    /// <summary>The cells that begin a new cluster of numbers, after a gap.</summary>
    public int[] ClusterStarts { get; private init; } = [];

    /// <summary>Whether all rows are alike: one value, or all missing.</summary>
    public bool IsConstant => Cells.Length + Math.Sign(Missing.Total) <= 1;

    /// <summary>Counts a column whose class 0 is the reference and class 1 the current sample.</summary>
    public static CellCounts Of(ClassColumn column)
    {
        double size = column.IsCategorical ? 1 : column.Present.Sum() / CellsOfNumbers;
        var cells = new List<Cell>();
        double[] afterGaps = column.IsCategorical ? [] : ValuesAfterGaps(column);
        List<int> clusterStarts = [];
        // Weighted rows are counted by rounding their running totals, which loses no weight and adds next to no noise.
        Span<double> totals = [0, 0];
        RowCounts counted = default;
        for (int start = 0, end; start < column.Count; start = end)
        {
            end = column.EndOfTie(start);
            for (int i = start; i < end; i++)
                totals[column.Classes[i]] += column.Weights[i];
            RowCounts tie = Round(totals) - counted;
            counted += tie;
            if (tie.Total == 0)
                continue;
            // A value that fills a cell by itself is kept apart from its neighbours.
            double value = column.Values[start];
            bool isAfterGap = cells.Count > 0 && Array.Exists(afterGaps, first => first > cells[^1].Upper && first <= value);
            if (isAfterGap)
                clusterStarts.Add(cells.Count);
            if (cells.Count == 0 || isAfterGap || cells[^1].Rows.Total >= size || tie.Total >= size)
                cells.Add(new(value, value, tie));
            else
                cells[^1] = new(cells[^1].Lower, value, cells[^1].Rows + tie);
        }
        RowCounts missing = Round([totals[0] + column.Missing[0], totals[1] + column.Missing[1]]) - counted;
        return new(column.IsCategorical ? [.. cells.OrderBy(cell => cell.Rows.Total)] : [.. cells], missing, column.IsCategorical) { ClusterStarts = [.. clusterStarts] };
    }

    private static double[] ValuesAfterGaps(ClassColumn column)
    {
        const int Depth = 3;
        List<double> values = [];
        List<int> rows = [];
        for (int start = 0, end; start < column.Count; start = end)
        {
            end = column.EndOfTie(start);
            int count = (int)Math.Round(System.Numerics.Tensors.TensorPrimitives.Sum(column.Weights[start..end]));
            if (count == 0)
                continue;
            values.Add(column.Values[start]);
            rows.Add(count);
        }

        double[] sorted = [.. values];
        return Arrays.Gather(sorted, Gaps.All(sorted, [.. rows], Depth));
    }

    private static RowCounts Round(ReadOnlySpan<double> weights) => new((int)Math.Round(weights[0]), (int)Math.Round(weights[1]));
}
