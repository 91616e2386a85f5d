namespace MLNet.TreeFlow;

/// <summary>Makes a flow's training table: copies of some rows, each blurred with fresh noise, so that ties make no spikes.</summary>
internal static class NoisySample
{
    private const double HeldOutShare = 0.2;

    /// <summary>Draws from a window in proportion to weight. All the copies of a row fall on one side of the held-out split.</summary>
    public static EncodedTable Draw(EncodedTable table, int[] columns, RowWindow window, int draws, double[] noise, Rng rng)
    {
        int split = window.Length - Math.Max(1, (int)(HeldOutShare * window.Length)), training = draws - (int)(HeldOutShare * draws);
        int[] rows = [.. Resample(table, window, 0, split, training, rng), .. Resample(table, window, split, window.Length, draws - training, rng)];
        EncodedTable sample = table.Take(columns, rows, training) with { Weights = null };
        for (int k = 0; k < columns.Length; k++)
        {
            EncodedColumn column = sample.Columns[k];
            for (int row = 0; row < rows.Length; row++)
            {
                if (column.InBody(row))
                    column.Values[row] = ColumnEncoder.Narrow(column.Values[row] + (noise[columns[k]] * rng.NextNormal()));
            }
        }

        return sample;
    }

    // Evenly spaced points on the running weight give each row its due number of copies, to within one.
    private static int[] Resample(EncodedTable table, RowWindow window, int first, int end, int count, Rng rng)
    {
        double total = 0;
        for (int i = first; i < end; i++)
            total += table.Weight(window[i]);
        var rows = new int[count];
        double offset = rng.NextDouble(), passed = table.Weight(window[first]);
        for (int draw = 0, i = first; draw < count; draw++)
        {
            while (passed < (draw + offset) * total / count && i < end - 1)
                passed += table.Weight(window[++i]);
            rows[draw] = window[i];
        }

        rng.Shuffle<int>(rows);
        return rows;
    }
}
