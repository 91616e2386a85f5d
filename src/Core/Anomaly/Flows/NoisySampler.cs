namespace MLNet.TreeFlow;

/// <summary>Makes the flows' training tables: copies of some rows, each blurred with fresh noise, so that ties make no spikes.</summary>
internal sealed class NoisySampler
{
    /// <summary>A short window is drawn from again and again up to this many rows, so that the trees see the blur and not single points.</summary>
    private const int FewestDraws = 1024;

    /// <summary>A column's spread is measured on this many rows, and this share of each flow's rows is held out.</summary>
    private const int RowsForSpread = 4096;
    private const double HeldOutShare = 0.1;

    /// <summary>With fewer rows than this, the noise widens to bridge the gaps between them.</summary>
    private const double DenseRows = 64;

    private readonly EncodedTable _table;
    private readonly double _effectiveRows;
    private readonly double _smoothing;

    public NoisySampler(EncodedTable table, double smoothing, Rng rng, TrainingContext context)
    {
        _table = table;
        _effectiveRows = table.Weights?.Sum(weight => (double)weight) ?? table.RowCount;
        _smoothing = smoothing * Math.Max(1, Math.Cbrt(DenseRows / _effectiveRows));
        int[] rows = Resample(new(0, table.RowCount), 0, table.RowCount, Math.Min(table.RowCount, RowsForSpread), rng);
        Spreads = context.Map(table.Columns.Length, j => ColumnSpread.Of(table.Columns[j].Take(rows)));
    }

    public ColumnSpread[] Spreads { get; }

    /// <summary>The length of a run that is worth so many rows. Uneven weights make it longer.</summary>
    public int RunLength(int rows) => (int)Math.Min(rows * (double)_table.RowCount / _effectiveRows, _table.RowCount);

    /// <summary>Draws from a window in proportion to weight. All the copies of a row fall on one side of the held-out split.</summary>
    public EncodedTable Draw(int[] columns, RowWindow window, MemberKind kind, Rng rng)
    {
        int draws = Math.Min(kind.Rows, Math.Max(window.Length, FewestDraws));
        int training = draws - (int)(HeldOutShare * draws);
        int split = window.Length - Math.Max(1, (int)(HeldOutShare * window.Length));
        int[] rows = [.. Resample(window, 0, split, training, rng), .. Resample(window, split, window.Length, draws - training, rng)];
        EncodedTable sample = _table.Take(columns, rows, training) with { Weights = null };
        foreach (var (j, column) in columns.Zip(sample.Columns))
        {
            var (deviation, low, high) = Spreads[j];
            double noise = _smoothing * kind.Noise * deviation;
            foreach (int row in column.BodyRows(draws))
                column.Values[row] = Singles.Narrow(Math.Clamp(column.Values[row], low, high) + (noise * rng.NextNormal()));
        }

        return sample;
    }

    private int[] Resample(RowWindow window, int first, int end, int count, Rng rng)
    {
        double[] weights = [.. Enumerable.Range(first, end - first).Select(i => (double)_table.Weight(window.First + i))];
        int[] rows = Array.ConvertAll(rng.ChooseEvenly(weights, weights.Sum(), count), i => window.First + first + i);
        rng.Shuffle<int>(rows);
        return rows;
    }
}
