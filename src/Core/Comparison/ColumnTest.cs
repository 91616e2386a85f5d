namespace MLNet.TreeFlow;

/// <summary>
/// The two-sample test of one column. Where its values lie in clusters, half of the prior is on a change within one of them,
/// which among all the ranks would be a small part of a small range.
/// </summary>
internal sealed class ColumnTest
{
    /// <summary>Bounds the time of a small column, whose shuffles are cheap.</summary>
    private const int MostShuffles = 10_000;

    /// <summary>With fewer, the luck of the shuffles would decide too many close cases.</summary>
    private const int MostExceedances = 25;

    // Shuffling one column may cost this much, in rows dealt. Scoring a cell costs about as much as dealing 50.
    private const double MostWork = 2e8;
    private const int WorkPerCell = 50;

    /// <summary>A cluster of fewer cells has no shape to change.</summary>
    private const int FewestClusterCells = 3;

    private readonly CellCounts _counts;
    private readonly RowCounts[] _observed;
    private readonly CellEvidence _whole;
    private readonly (Range Cells, CellEvidence Evidence)[] _clusters;

    public ColumnTest(CellCounts counts, RegionEvidence evidence)
    {
        int[] edges = counts.ClusterStarts.Length == 0 ? [] : [0, .. counts.ClusterStarts, counts.Cells.Length];
        _counts = counts;
        _observed = [.. counts.Cells.Select(cell => cell.Rows), counts.Missing];
        _whole = new(counts.Cells, counts.IsCategorical, evidence);
        _clusters =
        [
            .. edges.Zip(edges.Skip(1))
                .Where(edge => edge.Second - edge.First >= FewestClusterCells)
                .Select(edge => (edge.First..edge.Second, new CellEvidence(counts.Cells[edge.First..edge.Second], isCategorical: false, evidence))),
        ];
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
        double whole = _whole.LogBayesFactor(rows.AsSpan(..^1), rows[^1]);
        if (_clusters.Length == 0)
            return whole;
        double[] within = Array.ConvertAll(_clusters, cluster => cluster.Evidence.LogBayesFactor(rows.AsSpan(cluster.Cells), default));
        return Softmax.LogMean([whole, Softmax.LogMean(within)]);
    }
}
