namespace MLNet.TreeFlow;

/// <summary>
/// The evidence that two samples differ over a run of cells. It is the mean of two Bayes factors: the Pólya tree's, which gathers a
/// change that is spread over many values, and that of a scan for one region that differs, which sees narrow bumps and tiny batches.
/// </summary>
internal sealed class CellEvidence
{
    private static readonly ShiftedPolyaTreeEvidence Tree = new();

    private readonly bool _isCategorical;
    private readonly RegionEvidence _evidence;
    private readonly RowCounts[] _below;
    private readonly (int Start, int End, double LogPrior)[] _regions;
    private readonly double[] _logs;

    // The tree sees each cell as two weighted rows, one from each sample.
    private readonly SlotValues _positions = new();
    private readonly float[] _weights;
    private readonly ClassColumn _column;

    public CellEvidence(Cell[] cells, bool isCategorical, RegionEvidence evidence)
    {
        (int Start, int End)[][] families = [.. (isCategorical ? CategoryFamilies(cells) : RangeFamilies(cells.Length)).Where(family => family.Length > 0)];
        _isCategorical = isCategorical;
        _evidence = evidence;
        _regions = [.. families.SelectMany(family => family.Select(region => (region.Start, region.End, -Math.Log(family.Length * families.Length))))];
        _below = new RowCounts[cells.Length + 1];
        _logs = new double[_regions.Length];
        _weights = new float[2 * _below.Length];
        for (int row = 0; row < _weights.Length; row++)
            _positions.Add(row, row / 2 < cells.Length ? (row / 2) + 1 : double.NaN);
        _column = new(new([.. Enumerable.Range(0, _weights.Length).Select(row => row % 2)], 2, _weights));
    }

    public double LogBayesFactor(ReadOnlySpan<RowCounts> cells, RowCounts missing)
    {
        for (int cell = 0; cell <= cells.Length; cell++)
        {
            RowCounts rows = cell < cells.Length ? cells[cell] : missing;
            _weights[2 * cell] = rows.Reference;
            _weights[(2 * cell) + 1] = rows.Current;
        }

        return Softmax.LogMean([Tree.LogBayesFactor(_column.Load(_positions, _isCategorical), 0), Scan(cells, missing)]);
    }

    /// <summary>For each width, doubling from one cell, the ranges that start every quarter of that width or end at the top.</summary>
    private static IEnumerable<(int, int)[]> RangeFamilies(int cells)
    {
        for (int width = 1; width < cells; width *= 2)
        {
            int step = Math.Max(1, width / 4);
            int last = cells - width;
            int count = ((last + step - 1) / step) + 1;
            yield return [.. Enumerable.Range(0, count).Select(i => Math.Min(i * step, last)).Select(start => (start, start + width))];
        }
    }

    /// <summary>Each category alone; and all that have under 2, 4, 8... rows together, which shows a crowd of new ones.</summary>
    private static IEnumerable<(int, int)[]> CategoryFamilies(Cell[] cells) => cells.Length < 2 ? [] :
    [
        [.. Enumerable.Range(0, cells.Length).Select(i => (i, i + 1))],
        [.. Enumerable.Range(2, cells.Length - 2).Where(end => int.Log2(cells[end].Rows.Total) > int.Log2(cells[end - 1].Rows.Total)).Select(end => (0, end))],
    ];

    private double Scan(ReadOnlySpan<RowCounts> cells, RowCounts missing)
    {
        for (int cell = 0; cell < cells.Length; cell++)
            _below[cell + 1] = _below[cell] + cells[cell];
        double ofMissing = _evidence.LogBayesFactorOfAnySize(missing, _below[^1] + missing);
        if (_regions.Length == 0)
            return ofMissing;
        for (int i = 0; i < _regions.Length; i++)
            _logs[i] = _regions[i].LogPrior + _evidence.LogBayesFactorOfAnySize(_below[_regions[i].End] - _below[_regions[i].Start], _below[^1]);
        double values = Softmax.LogSumExp(_logs);
        return missing.Total == 0 ? values : Softmax.LogMean([values, ofMissing]);
    }
}
