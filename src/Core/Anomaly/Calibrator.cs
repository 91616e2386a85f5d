namespace MLNet.TreeFlow;

/// <summary>Scores training rows as if they were new: each by the flows that did not see it, with every kind at its full weight.</summary>
internal sealed class Calibrator(EncodedTable rows, Ensemble ensemble, RowWindow[] windows, int[] kindOfMember)
{
    private const int MostRows = 20_000;

    /// <param name="logFactors">What the encoding gives each row.</param>
    /// <param name="context">Threads, progress and cancellation.</param>
    public Calibration Calibrate(double[] logFactors, TrainingContext context)
    {
        int count = Math.Min(rows.RowCount, MostRows), blocks = (count + RowBlock.MostRows - 1) / RowBlock.MostRows;
        double[] ownShares = OwnShares(count), scores = new double[count];
        Action done = context.StartStage("Calibrating the false-alarm rate", blocks);
        context.For(blocks, b =>
        {
            int first = b * RowBlock.MostRows, size = Math.Min(RowBlock.MostRows, count - first);
            Score(first, logFactors.AsSpan(first, size), ownShares.AsSpan(first, size), scores.AsSpan(first, size));
            done();
        });
        return Calibration.Of(scores, [.. Enumerable.Range(0, count).Select(rows.Weight)]);
    }

    private void Score(int first, ReadOnlySpan<double> logFactors, ReadOnlySpan<double> ownShares, Span<double> scores)
    {
        int count = scores.Length;
        using RowBlock block = new(rows.Columns.Length, count), residuals = new(rows.Columns.Length, count);
        for (int j = 0, at = 0; j < rows.Columns.Length; j++)
        {
            for (int i = 0; i < count; i++, at++)
                (block.Values[at], block.Cells[at]) = (rows.Columns[j].Values[first + i], rows.Columns[j].Cell(first + i));
        }

        double[] seen = [.. logFactors], unseen = [.. logFactors], logDensities = new double[count];
        foreach (var (m, member) in ensemble.Members.Index())
        {
            RowWindow[] peers = [.. windows.Where((_, other) => kindOfMember[other] == kindOfMember[m])];
            member.Forward(block, residuals, logDensities);
            for (int i = 0; i < count; i++)
            {
                seen[i] += member.Weight * logDensities[i];
                if (!windows[m].Contains(first + i))
                    unseen[i] += member.Weight * logDensities[i] * peers.Length / Outside(peers, first + i);
            }
        }

        // A new row that repeats a training row must find that row at least as high, or ties would be flagged too often.
        for (int i = 0; i < count; i++)
            scores[i] = Math.Max(-seen[i], ownShares[i] - unseen[i]) + 1e-4;
    }

    private static int Outside(RowWindow[] peers, int row)
    {
        int outside = 0;
        foreach (RowWindow window in peers)
            outside += window.Contains(row) ? 0 : 1;
        return outside;
    }

    // Levels' probabilities were counted on all rows. This is the log of what each row added to its own: a level seen once is unseen without it.
    private double[] OwnShares(int count)
    {
        var shares = new double[count];
        foreach (EncodedColumn column in rows.Columns.Where(column => column.Cells is not null))
        {
            ColumnCoder coder = column.Coder;
            var repeats = new int[coder.CellCount];
            foreach (ushort cell in column.Cells!)
                repeats[cell]++;
            double logUnseen = coder.LogUnseen + Math.Log(Enumerable.Range(0, coder.CellCount).Max(coder.Mass));
            for (int row = 0; row < count; row++)
            {
                int cell = column.Cell(row);
                shares[row] += repeats[cell] == 1 ? Math.Log(coder.Mass(cell)) - logUnseen : Math.Log((1 - (1.0 / rows.RowCount)) / (1 - (1.0 / repeats[cell])));
            }
        }

        return shares;
    }
}
