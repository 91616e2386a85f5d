namespace MLNet.TreeFlow;

/// <summary>
/// The two-sample test of one column. Its Bayes factor is the mean of two: the Pólya tree's, which gathers a change that is
/// spread over many values, and that of a scan for one region that differs, which sees narrow bumps and tiny batches.
/// </summary>
internal sealed class ColumnTest
{
    private const int MostShuffles = 10_000;
    private const int MostExceedances = 10;

    // Shuffling one column may cost this much, in rows dealt. Scoring a cell costs about as much as dealing 50.
    private const double MostWork = 2e8;
    private const int WorkPerCell = 50;

    private static readonly ShiftedPolyaTreeEvidence Tree = new();

    private readonly CellCounts _counts;
    private readonly RegionEvidence _evidence;
    private readonly RowCounts[] _observed;
    private readonly RowCounts[] _below;
    private readonly (int Start, int End, double LogPrior)[] _regions;
    private readonly double[] _logs;

    // The tree sees each cell as two weighted rows, one from each sample.
    private readonly SlotValues _positions = new();
    private readonly float[] _weights;
    private readonly ClassColumn _column;

    public ColumnTest(CellCounts counts, RegionEvidence evidence)
    {
        (_counts, _evidence, _observed) = (counts, evidence, [.. counts.Cells.Select(cell => cell.Rows), counts.Missing]);
        (int Start, int End)[][] families = [.. (counts.IsCategorical ? CategoryFamilies(counts.Cells) : RangeFamilies(counts.Cells.Length)).Where(family => family.Length > 0)];
        _regions = [.. families.SelectMany(family => family.Select(region => (region.Start, region.End, -Math.Log(family.Length * families.Length))))];
        (_below, _logs, _weights) = (new RowCounts[_observed.Length], new double[_regions.Length], new float[2 * _observed.Length]);
        for (int row = 0; row < _weights.Length; row++)
            _positions.Add(row, row / 2 < counts.Cells.Length ? (row / 2) + 1 : double.NaN);
        _column = new(new([.. Enumerable.Range(0, _weights.Length).Select(row => row % 2)], 2, _weights));
    }

    public double LogBayesFactor() => LogBayesFactor(_observed);

    /// <summary>Whether chance would give this much evidence at most a share <paramref name="level"/> of the time.</summary>
    public bool IsSignificant(double level, Rng rng, TrainingContext context)
    {
        // By chance a Bayes factor averages 1, so it reaches 1/level at most that often (Markov's inequality).
        double observed = LogBayesFactor();
        if (observed >= -Math.Log(level))
            return true;

        // That bound is loose, so weaker evidence is ranked among shuffles of the rows, where enough of them are affordable.
        RowCounts all = _counts.Present + _counts.Missing;
        int dealt = Math.Min(all.Reference, all.Current);
        double affordable = Math.Min(MostShuffles, MostWork / (dealt + ((double)WorkPerCell * _observed.Length)));
        int allowed = (int)Math.Min(MostExceedances, level * affordable);
        if (allowed == 0)
            return false;

        int[] cellOfRow = [.. _observed.SelectMany((rows, cell) => Enumerable.Repeat(cell, rows.Total))];
        var shuffled = new RowCounts[_observed.Length];
        double Shuffled()
        {
            Deal(cellOfRow, all, rng, shuffled);
            return LogBayesFactor(shuffled);
        }

        return ShuffleTest.Passes(observed, level, allowed, Shuffled, context);
    }

    /// <summary>For each width, doubling from one cell, the ranges that start every quarter of that width or end at the top.</summary>
    private static IEnumerable<(int, int)[]> RangeFamilies(int cells)
    {
        for (int width = 1; width < cells; width *= 2)
        {
            int step = Math.Max(1, width / 4), last = cells - width;
            yield return [.. Enumerable.Range(0, ((last + step - 1) / step) + 1).Select(i => Math.Min(i * step, last)).Select(start => (start, start + width))];
        }
    }

    /// <summary>Each category alone; and all that have under 2, 4, 8... rows together, which shows a crowd of new ones.</summary>
    private static IEnumerable<(int, int)[]> CategoryFamilies(Cell[] cells) => cells.Length < 2 ? [] :
    [
        [.. Enumerable.Range(0, cells.Length).Select(i => (i, i + 1))],
        [.. Enumerable.Range(2, cells.Length - 2).Where(end => int.Log2(cells[end].Rows.Total) > int.Log2(cells[end - 1].Rows.Total)).Select(end => (0, end))],
    ];

    /// <summary>Draws the smaller sample from all the rows at random, and gives the other sample the rest.</summary>
    private void Deal(int[] cellOfRow, RowCounts all, Rng rng, RowCounts[] shuffled)
    {
        bool drawsCurrent = all.Current <= all.Reference;
        for (int cell = 0; cell < shuffled.Length; cell++)
            shuffled[cell] = drawsCurrent ? new(_observed[cell].Total, 0) : new(0, _observed[cell].Total);
        RowCounts move = drawsCurrent ? new(-1, 1) : new(1, -1);
        for (int i = 0; i < Math.Min(all.Reference, all.Current); i++)
        {
            int j = i + rng.Next(cellOfRow.Length - i);
            (cellOfRow[i], cellOfRow[j]) = (cellOfRow[j], cellOfRow[i]);
            shuffled[cellOfRow[i]] += move;
        }
    }

    /// <param name="rows">Each cell's rows, then the missing ones.</param>
    private double LogBayesFactor(RowCounts[] rows)
    {
        for (int cell = 0; cell < rows.Length; cell++)
            (_weights[2 * cell], _weights[(2 * cell) + 1]) = (rows[cell].Reference, rows[cell].Current);
        return Softmax.LogMean([Tree.LogBayesFactor(_column.Load(_positions, _counts.IsCategorical), 0), Scan(rows)]);
    }

    private double Scan(RowCounts[] rows)
    {
        for (int cell = 1; cell < rows.Length; cell++)
            _below[cell] = _below[cell - 1] + rows[cell - 1];
        double missing = _evidence.LogBayesFactor(rows[^1], _below[^1] + rows[^1]);
        if (_regions.Length == 0)
            return missing;

        for (int i = 0; i < _regions.Length; i++)
            _logs[i] = _regions[i].LogPrior + _evidence.LogBayesFactor(_below[_regions[i].End] - _below[_regions[i].Start], _below[^1]);
        double values = Softmax.Normalize(_logs);
        return rows[^1].Total == 0 ? values : Softmax.LogMean([values, missing]);
    }
}
