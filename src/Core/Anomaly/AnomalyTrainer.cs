using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="TreeFlowAnomalyModel"/> to a table.</summary>
internal static class AnomalyTrainer
{
    /// <summary>The checks on cells take time with the columns, and past this many one wrong cell is lost in the chance variation of the rest.</summary>
    public const int MostCheckedColumns = 256;

    /// <summary>Rules are searched for in this many values, or in the rows that the checks learn from if those are more.</summary>
    private const int MostRuleValues = 500_000;

    /// <summary>A row that breaks a rule scores as at least ten times rarer than any that keeps them.</summary>
    private static readonly double RuleMargin = Math.Log(10);

    /// <summary>Rules that more than this share of the rows break flag more rows than the default false-alarm rate does.</summary>
    private const double WarnedBrokenShare = 0.01;

    public static TreeFlowAnomalyModel Fit(Table table, TreeFlowAnomalyOptions options, TrainingContext context)
    {
        options.Validate();
        ColumnSource[] ownSources = ColumnSource.Of(table, options, context);
        HashSet<int> timeSlots = [.. ownSources.Where(source => source.Time is not null).Select(source => source.FirstSlot)];
        var expansion = RowExpansion.Of(table.Slots.Length, CalendarParts.Steady(CalendarParts.Times(table, isPlain: slot => !timeSlots.Contains(slot))));
        Table steady = expansion.Apply(table);
        ColumnSource[] sources = expansion.ChangesRows ? ColumnSource.Of(steady, options, context) : ownSources;
        var (encoding, encoded) = EncodedTable.Of(steady, sources, modelsGaps: false, context, spreadsTies: true);
        TableEncoding ownEncoding = expansion.ChangesRows
            ? EncodedTable.Of(table, ownSources, modelsGaps: false, context.Nested(context.Seed)).Encoding
            : encoding;

        int[] order = EncodedTable.RowOrder(table, context);
        int[] FirstRows(int count) => order[..Math.Min(order.Length, count)];
        var ruleTable = new RuleTable(table, ownSources, ownEncoding.Coders, FirstRows(Math.Max(DetectorRows.MostRows, MostRuleValues / ownSources.Length)));
        RuleSet rules = AlarmRules.Of(RuleFinder.Find(ruleTable, options.IgnoredRules, context), ruleTable, context);

        var rows = new DetectorRows(new(steady, sources, encoding.Coders, FirstRows(DetectorRows.MostRows)), encoding.Coders, encoded.Weights, context);
        RowChecks checks = FitChecks(encoded, rows, options, context);
        var (verdict, calibration) = Calibrate(checks, rows, SoundRows(rules, ruleTable, rows.Count, context), context);

        context.Info($"Fitted a detector to {table.RowCount} rows of {sources.Length} columns, with {rules.Rules.Length} rules, "
            + $"and calibrated it on {calibration.RowCount} rows.");
        double ruleCharge = Math.Max(calibration.Highest, 0) + RuleMargin;
        return new(new Detector(expansion, encoding, new(ownEncoding, rules), checks, verdict, ruleCharge), calibration);
    }

    private static RowChecks FitChecks(EncodedTable encoded, DetectorRows rows, TreeFlowAnomalyOptions options, TrainingContext context)
    {
        var flows = FlowCheck.Fit(encoded, rows, options.Smoothing, context);
        var coordinates = Coordinates.Fit(rows, context);
        CellColumn[] columns = context.Map(rows.ColumnCount, column => CellColumn.Of(Arrays.Gather(rows[column], rows.Sample), !rows.Coders[column].IsOrdered));
        Rng rng = context.Draws(SeedStream.DetectorChecks);
        return new(rows.Coders, OwnShares.Of(encoded, rows), SeenRows.Of(rows), flows, coordinates, columns)
        {
            References = options.KeepTrainingRows ? ReferenceRows.Fit(rows, coordinates, context) : null,
            Subspaces = coordinates.NumberCount < Subspace.FewestNumbers ? [] : context.Map(2, half => Subspace.Fit(rows, half, coordinates, rng.Fork(half))),
            Cells = columns.Length > MostCheckedColumns ? [] : FitCells(new(rows, columns, context), context),
        };
    }

    private static CellCheck[] FitCells(CellTable table, TrainingContext context)
    {
        Action done = context.StartStage("Fitting a check for each column", table.Columns.Length);
        return context.Map(table.Columns.Length, column =>
        {
            CellCheck check = CellCheckFitter.Fit(table, column, context.Serial());
            done();
            return check;
        });
    }

    /// <summary>For each of the first rows, whether it keeps every rule. The others are not ordinary, and must not raise the alarm's level.</summary>
    private static bool[] SoundRows(RuleSet rules, RuleTable table, int count, TrainingContext context)
    {
        int[] columns = [.. rules.Rules.SelectMany(rule => rule.Indices).Distinct()];
        var values = new double[table.Columns.Length];
        var areSound = new bool[count];
        for (int row = 0; row < count; row++)
        {
            table.ReadRow(row, columns, values);
            areSound[row] = rules.FirstBroken(values) is null;
        }

        int broken = areSound.Count(isSound => !isSound);
        if (broken > Math.Max(WarnedBrokenShare * count, RuleTable.MostWrongRows(count)))
        {
            context.Warn(Invariant($"{broken:N0} of {count:N0} training rows break a rule, such as \"{rules.Rules.MaxBy(rule => rule.BrokenRows)!.Name}\". ")
                + "Such rows are flagged on top of the false-alarm rate. If they are sound, put the rule in IgnoredRules.");
        }

        return count - broken < TableLimits.FewestRows ? Array.ConvertAll(areSound, _ => true) : areSound;
    }

    private static (Verdict Verdict, Calibration Calibration) Calibrate(RowChecks checks, DetectorRows rows, bool[] areSound, TrainingContext context)
    {
        const int RowsPerTask = 250;
        int[] sound = [.. Enumerable.Range(0, rows.Count).Where(row => areSound[row])];
        int[][] tasks = [.. sound.Chunk(RowsPerTask)];
        var measures = new float[rows.Count][];
        Action done = context.StartStage("Calibrating the false-alarm rate", tasks.Length);
        context.For(tasks.Length, task =>
        {
            using var values = new Scratch<double>(tasks[task].Length * rows.ColumnCount);
            using var results = new Scratch<float>(tasks[task].Length * checks.MeasureCount);
            foreach (var (i, row) in tasks[task].Index())
                rows.Read(row, values.Span[(i * rows.ColumnCount)..]);

            checks.Measure(values.Span, results.Span);
            foreach (var (i, row) in tasks[task].Index())
                measures[row] = results.Span.Slice(i * checks.MeasureCount, checks.MeasureCount).ToArray();
            done();
        });

        var verdict = Verdict.Fit(checks, [.. rows.Sample.Where(row => areSound[row]).Select(row => measures[row])], context);
        double[] scores = Array.ConvertAll(sound, row => (double)verdict.Score(measures[row]));
        return (verdict, Calibration.Of(BelowThemselves(scores), Arrays.Gather(rows.Weights, sound)));
    }

    /// <summary>A p-value counts the scored row as one more, so a training row must not find itself there too. Rows that tie do count.</summary>
    private static double[] BelowThemselves(double[] scores)
    {
        Dictionary<double, int> counts = scores.CountBy(score => score).ToDictionary();
        return Array.ConvertAll(scores, score => counts[score] == 1 ? Math.BitDecrement(score) : score);
    }
}
