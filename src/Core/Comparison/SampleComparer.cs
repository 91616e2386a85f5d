using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Compares two tables slot by slot and then as a whole, holding the false alarms of all the tests together to the rate asked for.</summary>
internal static class SampleComparer
{
    /// <summary>The part of the false-alarm rate that the columns share equally. The joint test has the rest.</summary>
    private const double ColumnsShare = 0.6;

    public static DriftReport Compare(Table reference, Table current, IReadOnlyList<SlotPair> pairs, DriftOptions options, TrainingContext context)
    {
        var labels = new ClassLabels([.. Enumerable.Repeat(0, reference.RowCount), .. Enumerable.Repeat(1, current.RowCount)], 2);
        var evidence = new RegionEvidence(labels.Classes.Length);
        Action measuredOne = context.StartStage("Comparing columns", pairs.Count);
        Measured[] all = context.Map(pairs.Count, i =>
        {
            var (values, categories) = pairs[i].Pool(reference, current);
            ClassColumn column = new ClassColumn(labels).Load(values, categories is not null);
            var counts = CellCounts.Of(column);
            string? refusal = categories is not null ? WhyNotCategories(counts) : pairs[i].MayBeRowNumber ? WhyNotNumbers(column) : null;
            double logFactor = counts.IsConstant || refusal is not null ? double.NegativeInfinity : new ColumnTest(counts, evidence).LogBayesFactor();
            measuredOne();
            return new Measured(pairs[i], counts, categories, EffectSize.Of(column), logFactor, refusal);
        });

        Measured[] compared = [.. all.Where(slot => slot.Refusal is null)];
        int tests = Math.Max(1, compared.Count(slot => !slot.Counts.IsConstant));
        double[] probabilities = InclusionProbabilities.Of([.. compared.Select(slot => slot.LogBayesFactor)], 1);
        double level = ColumnsShare * options.FalseAlarmRate / tests;
        Action judgedOne = context.StartStage("Finding where columns differ", compared.Length);
        ColumnDrift[] columns = context.Map(compared.Length, i =>
        {
            Measured slot = compared[i];
            bool drifted = probabilities[i] > 0.5 && slot.Effect >= options.MinimumEffectSize
                && new ColumnTest(slot.Counts, evidence).IsSignificant(level, new Rng(context.Seed).Fork(i), context);
            var finder = new RegionFinder(slot.Pair, slot.Counts, slot.Categories, evidence);
            DriftRegion[] regions = drifted ? finder.Find(options.MinimumEffectSize) : [];
            judgedOne();
            return new ColumnDrift(slot.Pair.Name) { Drifted = drifted, Probability = probabilities[i], EffectSize = slot.Effect, Regions = regions, NewCategories = finder.NewCategories() };
        });

        JointColumn[] varying = [.. compared.Select((slot, i) => new JointColumn(slot.Pair, slot.Counts, columns[i].Drifted)).Where(column => !column.Counts.IsConstant)];
        return new()
        {
            Columns = columns,
            Joint = JointTest.Run(reference, current, varying, evidence, (1 - ColumnsShare) * options.FalseAlarmRate, options.MinimumEffectSize, context),
            NotCompared = [.. all.Where(slot => slot.Refusal is not null).Select(slot => new ColumnNote(slot.Pair.Name, slot.Refusal!))],
            ReferenceRowCount = reference.RowCount,
            CurrentRowCount = current.RowCount,
        };
    }

    // The reference decides, since categories that turn into free text have drifted. One too small to tell is judged with the current rows.
    private static string? WhyNotCategories(CellCounts counts)
    {
        var (different, rows) = (counts.Cells.Count(cell => cell.Rows.Reference > 0), counts.Present.Reference);
        if (different == rows && rows > 0 && !ColumnInference.LooksLikeIdentifier(different, rows))
            (different, rows) = (counts.Cells.Length, counts.Present.Total);
        return ColumnInference.LooksLikeIdentifier(different, rows) ? Invariant($"it has {different:N0} different values in {rows:N0} rows, like an identifier or free text.")
            : different > TableLimits.MostCategories ? Invariant($"it has more than {TableLimits.MostCategories:N0} different values. Group the rare ones to compare it.")
            : null;
    }

    // Whole numbers that never repeat, yet fill half their range, do not come about by measuring.
    private static string? WhyNotNumbers(ClassColumn column)
    {
        double first = double.NaN, last = double.NaN, rows = column.Present[0];
        for (int i = 0; i < column.Count; i++)
        {
            if (column.Classes[i] != 0)
                continue;
            if (column.Values[i] == last || column.Weights[i] > 1)
                return null;
            last = column.Values[i];
            first = double.IsNaN(first) ? last : first;
        }

        return ColumnInference.LooksLikeIdentifier((int)rows, (int)rows) && last - first < 2 * rows ? "it numbers the rows, like an identifier. Name it in columnNames to compare it." : null;
    }

    private sealed record Measured(SlotPair Pair, CellCounts Counts, string[]? Categories, double Effect, double LogBayesFactor, string? Refusal);
}
