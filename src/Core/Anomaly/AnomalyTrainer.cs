namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="TreeFlowAnomalyModel"/> to a table.</summary>
internal static class AnomalyTrainer
{
    private const int MarginRows = 1024;

    public static TreeFlowAnomalyModel Fit(Table table, TreeFlowAnomalyOptions options, TrainingContext context)
    {
        options.Validate();
        var (view, expanded) = SteadyView.Of(table, options, context);
        table = expanded;
        var (encoding, rows) = EncodedTable.Of(table, options, context, spreadsTies: true);
        var (logFactors, standards) = RestoreTies(table, rows, context);
        var rng = new Rng(context.Seed);
        var sampler = new NoisySampler(rows, options.Smoothing, rng.Fork(-3), context);

        MemberKind[] kinds = MemberKind.For(rows.Columns.Length);
        MemberPlan[] plans = MemberPlan.Of(kinds, sampler.RunLength, rows.RowCount, rng.Fork(-4));
        Action done = context.StartStage("Fitting the flows", plans.Length);
        IRowMeasure[] parts = context.Map(plans.Length, m =>
        {
            IRowMeasure part = FitPart(plans[m], encoding.Coders, sampler, rng.Fork(m), context.Serial());
            done();
            return part;
        });

        Margin?[] margins = FitMargins(rows, sampler, kinds[0] with { Rows = MarginRows, FollowsQuartiles = true }, rng.Fork(-5), context);
        var (ensemble, calibration) = new Calibrator(rows, standards, parts, plans).Calibrate(logFactors, context);
        double typical = calibration.Reached(0.5);
        context.Info($"Fitted {ensemble.Members.Length} tree flows to {table.RowCount} rows of {rows.Columns.Length} columns, and calibrated them on {calibration.RowCount} rows.");
        return new(view, encoding, ensemble, margins, typical, calibration.From(typical));
    }

    private static IRowMeasure FitPart(MemberPlan plan, ColumnCoder[] coders, NoisySampler sampler, Rng rng, TrainingContext context)
    {
        double weight = plan.Kind.Weight / plan.Kind.Count;
        if (plan.Kind.ChecksRelations)
            return RelationCheck.Fit(sampler.Draw([.. Enumerable.Range(0, coders.Length)], plan.Window, plan.Kind, rng), plan.Kind.Settings, weight, rng, context);

        // A level cannot be mixed with a number, so only columns without any are turned.
        bool Turns(int j) => plan.Kind.Rotates && coders[j] is { HasBody: true, CellCount: 1 };
        int[] columns = [.. rng.Permutation(coders.Length).OrderByDescending(Turns)];
        EncodedTable sample = sampler.Draw(columns, plan.Window, plan.Kind, rng);
        Rotation[] rotations = Rotation.Draw([.. columns.Where(Turns).Select(j => sampler.Spreads[j].Deviation)], rng);
        foreach (Rotation rotation in rotations)
            rotation.Apply(sample);
        return new Member(columns, rotations, FlowFitter.Fit(sample, plan.Kind.Settings, rng, context).Flow, weight);
    }

    /// <summary>Each column's own distribution, from which explanations take ordinary values.</summary>
    private static Margin?[] FitMargins(EncodedTable rows, NoisySampler sampler, MemberKind kind, Rng rng, TrainingContext context) =>
        context.Map(rows.Columns.Length, j =>
        {
            if (!rows.Columns[j].Coder.HasBody)
                return null;
            EncodedTable sample = sampler.Draw([j], new(0, sampler.RunLength(kind.Rows), rows.RowCount), kind, rng.Fork(j));
            return MarginFitter.Fit(sample, sample.Columns[0], MemberKind.Margins, startsFromBox: false, rng.Fork(j), context.Serial());
        });

    /// <summary>
    /// Puts tied values back where scoring will find them. Returns what the encoding gives each row, and the calibration
    /// rows' values at full precision, without which an extreme value would score differently there than later.
    /// </summary>
    private static (double[] LogFactors, double[][] Standards) RestoreTies(Table table, EncodedTable rows, TrainingContext context)
    {
        int[] order = EncodedTable.RowOrder(table, context);
        var logFactors = new double[rows.RowCount];
        double[][] standards = [.. rows.Columns.Select(_ => new double[Math.Min(rows.RowCount, Calibrator.MostRows)])];
        foreach (var (column, exact) in rows.Columns.Zip(standards))
        {
            ColumnCoder coder = column.Coder;
            double[]? values = coder.HasBody ? table.Read(coder.Description.FirstSlot) : null;
            for (int row = 0; row < order.Length; row++)
            {
                logFactors[row] += coder.EncodeInStandardUnits(values?[order[row]] ?? coder.Value(column.Cell(row)), out _, out double standard);
                column.Values[row] = ColumnEncoder.Narrow(standard);
                if (row < exact.Length)
                    exact[row] = standard;
            }
        }

        return (logFactors, standards);
    }
}
