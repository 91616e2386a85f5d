namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="TreeFlowAnomalyModel"/> to a table.</summary>
internal static class AnomalyTrainer
{
    private const int MarginDraws = 1024;
    private const double MarginNoise = 0.3;

    public static TreeFlowAnomalyModel Fit(Table table, TreeFlowAnomalyOptions options, TrainingContext context) => Fit(table, options, MemberKind.Defaults, context);

    public static TreeFlowAnomalyModel Fit(Table table, TreeFlowAnomalyOptions options, MemberKind[] kinds, TrainingContext context)
    {
        options.Validate();
        var (encoding, rows) = EncodedTable.Of(table, options, context, spreadsTies: true);
        double[] logFactors = RestoreTies(table, rows, context);
        var rng = new Rng(context.Seed);
        int columnCount = rows.Columns.Length;
        double[] Noise(double share) => [.. rows.Columns.Select(_ => share * options.Smoothing)];

        // Uneven weights make a run of rows worth fewer than its length.
        double stretch = rows.Weights is null ? 1 : rows.RowCount / rows.Weights.Sum(w => (double)w);
        int Wanted(int count) => (int)Math.Min(count * stretch, rows.RowCount);
        int[] kindOf = [.. kinds.SelectMany((kind, k) => Enumerable.Repeat(k, kind.Count))];
        RowWindow[] windows = [.. kinds.SelectMany((kind, k) => Enumerable.Range(0, kind.Count).Select(i => RowWindow.Spaced(i, kind.Count, k * 0.382 / kind.Count, Wanted(kind.Rows), rows.RowCount)))];

        Action done = context.StartStage("Fitting the flows", windows.Length);
        var ensemble = new Ensemble(context.Map(windows.Length, m =>
        {
            MemberKind kind = kinds[kindOf[m]];
            Rng draws = rng.Fork(m);
            int[] columns = draws.Permutation(columnCount);
            EncodedTable sample = NoisySample.Draw(rows, columns, windows[m], kind.Draws, Noise(kind.Noise), draws);
            Flow flow = FlowFitter.Fit(sample, kind.Settings, draws, context.Serial()).Flow;
            done();
            return new Member(columns, flow, kind.Weight / kind.Count);
        }));

        EncodedTable all = NoisySample.Draw(rows, [.. Enumerable.Range(0, columnCount)], new(0, Wanted(MarginDraws), rows.RowCount), MarginDraws, Noise(MarginNoise), rng.Fork(-3));
        Margin?[] margins = context.Map(columnCount, j =>
            all.Columns[j].Coder.HasBody ? MarginFitter.Fit(all, all.Columns[j], MemberKind.Brief.Margins, false, rng.Fork(-4).Fork(j), context.Serial()) : null);

        Calibration calibration = new Calibrator(rows, ensemble, windows, kindOf).Calibrate(logFactors, context);
        context.Info($"Fitted {windows.Length} tree flows to {table.RowCount} rows of {columnCount} columns, and calibrated them on {calibration.RowCount} rows.");
        return new(encoding, ensemble, margins, calibration.Median, calibration.From(calibration.Median));
    }

    /// <summary>Puts tied values back where scoring will find them, and returns what the encoding gives each row.</summary>
    private static double[] RestoreTies(Table table, EncodedTable rows, TrainingContext context)
    {
        int[] order = EncodedTable.RowOrder(table, context);
        var logFactors = new double[rows.RowCount];
        foreach (EncodedColumn column in rows.Columns)
        {
            ColumnCoder coder = column.Coder;
            double[]? values = coder.HasBody ? table.Read(coder.Description.FirstSlot) : null;
            for (int row = 0; row < order.Length; row++)
            {
                logFactors[row] += coder.Encode(values?[order[row]] ?? coder.Value(column.Cell(row)), out _, out double standard);
                column.Values[row] = ColumnEncoder.Narrow(standard);
            }
        }

        return logFactors;
    }
}
