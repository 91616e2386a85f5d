namespace MLNet.TreeFlow;

/// <summary>What features are made to predict, in the shuffled order of a fit.</summary>
/// <param name="Order">The row of the table that each row came from.</param>
/// <param name="Labels">Each label, standardised. There is at least one.</param>
/// <param name="Weights">The rows' weights, or null.</param>
internal sealed record LabelledRows(int[] Order, float[][] Labels, float[]? Weights);

/// <summary>An encoder, with the training rows' features and a source's position in the first so many of them.</summary>
internal sealed record FittedFeatures(FeatureEncoder Encoder, FeatureMatrix Matrix, Func<int, int, double[]> PositionsOf);

/// <summary>Fits a <see cref="FeatureEncoder"/>.</summary>
internal static class FeatureFitter
{
    public static FittedFeatures Fit(Table table, LabelledRows rows, Rng rng, TrainingContext context)
    {
        var expansion = RowExpansion.ForPredicting(table);
        table = expansion.Apply(table);
        FeatureCandidate[] candidates = FeatureChoice.Of(table, [.. rows.Labels.Select(label => Unshuffle(label, rows.Order))], context);
        int[]? groups = table.Groups is null ? null : Arrays.Gather(table.Groups, rows.Order);
        double[] Values(FeatureCandidate candidate, int count)
        {
            using var values = new Scratch<double>(table.RowCount);
            candidate.Values.CopyTo(values.Span);
            var shuffled = new double[count];
            for (int row = 0; row < count; row++)
                shuffled[row] = values.Span[rows.Order[row]];
            return shuffled;
        }

        var numbers = context.Map(candidates.Length, k => candidates[k] is { IsCategory: false } number
            ? NumberSource.Of(number.Slot, new(number.Values, table.RowCount), expansion.DerivedAt(number.Slot)?.Part == TimePart.Place)
            : null);
        var categories = context.Map(candidates.Length, k =>
            candidates[k].IsCategory ? new CategoryColumn(candidates[k], Values(candidates[k], table.RowCount)) : null);
        categories = [.. categories.Select(column => column is { Codes.Length: > 1 } && CanBeTested(column, groups, table, context) ? column : null)];
        List<(FeatureCandidate Candidate, FeatureSource Source, FeatureRole[] Roles)> made = [];
        foreach (var (k, candidate) in candidates.Index())
        {
            if (numbers[k] is { } number)
                made.Add((candidate, number, number.Roles));
            if (categories[k] is { HasMany: false } few && few.Indicate(rows.Labels[0]) is var indicated)
                made.Add((candidate, indicated.Source, indicated.Roles));
        }

        // Positions are made again when they are needed, so that a wide table is never held as doubles.
        double[] PositionsOf(int source, int count)
        {
            double[] values = Values(made[source].Candidate, count);
            foreach (ref double value in values.AsSpan())
                value = made[source].Source.PositionOf(value);
            return values;
        }

        var matrix = new FeatureMatrix(table.RowCount, [.. made.SelectMany(each => each.Roles)]) { Groups = groups };
        Fill(matrix, new(expansion, [.. made.Select(each => each.Source)]), PositionsOf, context);

        int[] crowded = [.. Enumerable.Range(0, candidates.Length).Where(k => categories[k] is { HasMany: true })];
        if (crowded.Length > 0)
        {
            var means = CategoryMeans.Fit([.. crowded.Select(k => categories[k]!)], matrix, rows, rng, context);
            matrix = matrix.Append([.. means.SelectMany(each => each.Features)]);
            made.AddRange(crowded.Zip(means, (k, each) => (candidates[k], (FeatureSource)each.Source, new FeatureRole[each.Source.Width])));
        }

        return new(new(expansion, [.. made.Select(each => each.Source)]), matrix, PositionsOf);
    }

    private static void Fill(FeatureMatrix matrix, FeatureEncoder encoder, Func<int, int, double[]> positionsOf, TrainingContext context)
    {
        // One thread, since two that write beside each other in every row would fight over the cache.
        foreach (var (k, source) in encoder.Sources.Index())
        {
            context.ThrowIfCancelled();
            double[] positions = positionsOf(k, matrix.RowCount);
            for (int row = 0; row < positions.Length; row++)
                source.EncodePosition(positions[row], matrix.Row(row)[encoder.FirstOf(k)..]);
        }
    }

    private static bool CanBeTested(CategoryColumn column, int[]? groups, Table table, TrainingContext context)
    {
        if (groups is null || !column.LiesWithin(groups))
            return true;
        context.Warn($"No value of '{table.Slots[column.Slot].Name}' occurs in two groups, so it says nothing about a new group and is not used. "
            + "To predict for groups that training has, leave GroupColumnName unset.");
        return false;
    }

    private static float[] Unshuffle(float[] values, int[] order)
    {
        var original = new float[values.Length];
        for (int i = 0; i < order.Length; i++)
            original[order[i]] = values[i];
        return original;
    }
}
