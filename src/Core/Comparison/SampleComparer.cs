using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Compares two tables slot by slot and then as a whole, holding the false alarms of all the tests together to the rate asked for.</summary>
internal static class SampleComparer
{
    /// <summary>The parts of the false-alarm rate that the columns share equally, and the rules. The joint test has the rest.</summary>
    private const double ColumnsShare = 0.6;
    private const double RulesShare = 0.02;

    public static DriftReport Compare(Table reference, Table current, IReadOnlyList<SlotPair> pairs, DriftOptions options, TrainingContext context)
    {
        // A row number that was added after the rows were copied must not hide the copies.
        SlotPair[] content = [.. pairs.Where(pair => !IsRowNumber(pair, reference))];
        SamplePair samples = CalendarComparison.Expand(new(
            CopiedRows.Merge(reference, context, content.Select(pair => pair.Reference), "reference rows"),
            CopiedRows.Merge(current, context, content.Select(pair => pair.Current), "current rows"),
            [.. pairs]));
        var evidence = new RegionEvidence(samples.RowCount);
        Measured[] all = Measure(samples, evidence, context);
        Measured[] compared = [.. all.Where(slot => slot.Refusal is null)];
        ColumnDrift[] results = Judge(compared, evidence, options, context);

        JointColumn[] varying =
        [
            .. compared.Select((slot, i) => new JointColumn(slot.Pair, slot.Counts, results[i].Drifted))
                .Where(column => !column.Counts.IsConstant && !column.Pair.StaysAlone),
        ];
        var (jointReference, jointCurrent) = samples.ForJointTest(context.Draws(SeedStream.ThinnedWeights));
        double jointLevel = (1 - ColumnsShare - RulesShare) * options.FalseAlarmRate;
        SlotPair[] ruled = [.. content.Where(pair => !Array.Exists(all, slot => slot.Refusal is not null && slot.Pair.Name == pair.Name))];
        double leastRise = options.CountsRareChanges ? 0 : options.MinimumEffectSize;
        return new()
        {
            Columns = ByColumn(pairs, compared, results),
            Joint = JointTest.Run(jointReference, jointCurrent, varying, evidence, jointLevel, options.MinimumEffectSize, context),
            BrokenRules = RuleComparison.Run(samples.Reference, samples.Current, ruled, evidence, RulesShare * options.FalseAlarmRate, leastRise, context),
            SmallChanges = [.. results.Where(result => result.SmallChange is not null).Select(result => new ColumnNote(result.Name, $"{result.SmallChange}"))],
            NotCompared = [.. all.Where(slot => slot.Refusal is not null).Select(slot => new ColumnNote(slot.Pair.Name, slot.Refusal!))],
            Notes = samples.Notes,
            Warnings = context.Warnings,
            ReferenceRowCount = reference.RowCount,
            CurrentRowCount = current.RowCount,
        };
    }

    private static Measured[] Measure(SamplePair samples, RegionEvidence evidence, TrainingContext context)
    {
        ClassLabels allRows = samples.Labels(null);
        Action measuredOne = context.StartStage("Comparing columns", samples.Slots.Length);
        return context.Map(samples.Slots.Length, i =>
        {
            SlotPair pair = samples.Slots[i];
            var (values, categories) = pair.Pool(samples.Reference, samples.Current);
            ClassColumn column = new ClassColumn(pair.Compared is null ? allRows : samples.Labels(pair.Compared)).Load(values, categories is not null);
            var counts = CellCounts.Of(column);
            string? refusal = categories is not null ? WhyNotCategories(counts)
                : IsRowNumber(pair, samples.Reference) ? "it numbers the rows, like an identifier. Name it in columnNames to compare it." : null;
            if (refusal is null && categories?.Length >= TableLimits.MostCategories && categories.Contains(SlotPair.OtherValues))
            {
                context.Warn(Invariant($"'{pair.Name}' has over {TableLimits.MostCategories:N0} categories, ")
                    + $"so the rarest are pooled as '{SlotPair.OtherValues}'.");
            }

            double logFactor = counts.IsConstant || refusal is not null ? double.NegativeInfinity : new ColumnTest(counts, evidence).LogBayesFactor();
            measuredOne();
            return new Measured(pair, counts, categories, EffectSize.Of(column), logFactor, refusal);
        });
    }

    private static ColumnDrift[] Judge(Measured[] compared, RegionEvidence evidence, DriftOptions options, TrainingContext context)
    {
        int tests = Math.Max(1, compared.Count(slot => !slot.Counts.IsConstant));
        double[] probabilities = InclusionProbabilities.Of([.. compared.Select(slot => slot.LogBayesFactor)], 1);
        double level = ColumnsShare * options.FalseAlarmRate / tests;
        Action judgedOne = context.StartStage("Finding where columns differ", compared.Length);
        return context.Map(compared.Length, i =>
        {
            Measured slot = compared[i];
            bool differs = slot.LogBayesFactor > 0 && new ColumnTest(slot.Counts, evidence).IsSignificant(level, new Rng(context.Seed).Fork(i), context);
            var finder = new RegionFinder(slot.Pair, slot.Counts, slot.Categories, evidence);
            bool isLarge = differs && slot.Effect >= options.MinimumEffectSize;
            DriftRegion[] regions = isLarge ? finder.Find(options.MinimumEffectSize) : differs && options.CountsRareChanges ? finder.FindRare() : [];
            bool drifted = isLarge || regions.Length > 0;
            judgedOne();
            return new ColumnDrift(slot.Pair.Column)
            {
                Drifted = drifted,
                Probability = probabilities[i],
                EffectSize = slot.Effect,
                Regions = regions,
                SmallChange = differs && !drifted ? finder.Find(options.MinimumEffectSize).FirstOrDefault() : null,
                NewCategories = slot.Pair.Part is null ? finder.NewCategories() : [],
            };
        });
    }

    /// <summary>One result for each of the user's columns: a time has that of its clearest part, and the regions of them all.</summary>
    private static ColumnDrift[] ByColumn(IReadOnlyList<SlotPair> pairs, Measured[] compared, ColumnDrift[] results)
    {
        if (compared.All(slot => slot.Pair.Part is null))
            return results;
        ILookup<string, ColumnDrift> parts = results.ToLookup(result => result.Name);
        return [.. pairs.Select(pair => pair.Column).Distinct().Where(parts.Contains).Select(name =>
        {
            ColumnDrift[] ranked = [.. parts[name].OrderByDescending(part => part.Drifted).ThenByDescending(part => (part.Probability, part.EffectSize))];
            return new ColumnDrift(name)
            {
                Drifted = ranked[0].Drifted,
                Probability = ranked[0].Probability,
                EffectSize = ranked[0].EffectSize,
                Regions = [.. ranked.SelectMany(part => part.Regions)],
                NewCategories = ranked[0].NewCategories,
            };
        })];
    }

    // The reference decides, since categories that turn into free text have drifted. One too small to tell is judged with the current rows.
    private static string? WhyNotCategories(CellCounts counts)
    {
        int different = counts.Cells.Count(cell => cell.Rows.Reference > 0);
        int rows = counts.Present.Reference;
        if (different == rows && rows > 0 && !ColumnInference.LooksLikeIdentifier(different, rows))
        {
            different = counts.Cells.Length;
            rows = counts.Present.Total;
        }

        return ColumnInference.LooksLikeIdentifier(different, rows)
            ? Invariant($"it has {different:N0} different values in {rows:N0} rows, like an identifier or free text.")
            : null;
    }

    // Whole numbers that never repeat, yet fill half their range, do not come about by measuring.
    public static bool IsRowNumber(SlotPair pair, Table reference)
    {
        if (!pair.MayBeRowNumber || !ColumnInference.LooksLikeIdentifier(reference.RowCount, reference.RowCount))
            return false;
        double[] values = reference.Read(pair.Reference);
        bool fillsHalfOfRange = values.Max() - values.Min() < 2.0 * values.Length;
        return fillsHalfOfRange && values.Distinct().Count() == values.Length && TimeFormat.Of(reference, pair.Reference) is null;
    }

    private sealed record Measured(SlotPair Pair, CellCounts Counts, string[]? Categories, double Effect, double LogBayesFactor, string? Refusal);
}
