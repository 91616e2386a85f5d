namespace MLNet.TreeFlow;

/// <summary>
/// The features of columns with many categories: how many rows a category has, and its shrunken means of the label, of what the other
/// features leave of the label, and of the size of what is then left. A training row gets those of the other folds, which have not seen its label.
/// </summary>
internal static class CategoryMeans
{
    public const int UsualWidth = 4;

    /// <summary>Of a vector label, only so many values get means.</summary>
    private const int MostLabels = 4;

    /// <summary>The rounds in which each column's effects are fitted to what the other columns leave.</summary>
    private const int Sweeps = 3;

    /// <summary>Returns each column's source, and its features in the training rows.</summary>
    public static (CategorySource Source, float[][] Features)[] Fit(
        CategoryColumn[] columns, FeatureMatrix others, LabelledRows rows, Rng rng, TrainingContext context)
    {
        int[][] folds = Folds.Deal(others);
        List<ShrunkenMeans>[] means = [.. columns.Select(_ => new List<ShrunkenMeans>())];
        foreach (var (k, label) in rows.Labels.Take(MostLabels).Select(LocationScaleFitter.Tame).Index())
        {
            float[] locations = LocationScaleFitter.Fit(others, label, rows.Weights, LocationEffort.Quick, rng.Fork(k), context).Locations;
            float[] residuals = [.. label.Zip(locations, (value, location) => value - location)];
            ShrunkenMeans[] effects = Backfit(columns, residuals, rows.Weights);
            foreach (var (c, column) in columns.Index())
            {
                // What the other folds fail to predict, since a category's own mean hides the spread of its few rows.
                float[] unseen = effects[c].OutOfFold(folds);
                float[] sizes = [.. residuals.Select((residual, row) => (float)Math.Abs(residual + effects[c].Overall[column.Members[row]] - unseen[row]))];
                means[c].AddRange(effects[c], Means(column, label, rows.Weights), Means(column, LocationScaleFitter.LogSizes(sizes), rows.Weights));
            }
        }

        return [.. columns.Select((column, c) => Tabulate(column, means[c], folds))];
    }

    private static ShrunkenMeans Means(CategoryColumn column, float[] target, float[]? weights) => new(column.Members, column.Codes.Length, target, weights);

    /// <summary>Fits the columns' effects together, and takes them out of the residuals.</summary>
    private static ShrunkenMeans[] Backfit(CategoryColumn[] columns, float[] residuals, float[]? weights)
    {
        var effects = new ShrunkenMeans[columns.Length];
        for (int sweep = 0; sweep < (columns.Length == 1 ? 1 : Sweeps); sweep++)
        {
            foreach (var (c, column) in columns.Index())
            {
                float[] partial = sweep == 0 ? [.. residuals] : [.. residuals.Select((value, row) => value + (float)effects[c].Overall[column.Members[row]])];
                effects[c] = Means(column, partial, weights);
                for (int row = 0; row < residuals.Length; row++)
                    residuals[row] = partial[row] - (float)effects[c].Overall[column.Members[row]];
            }
        }

        return effects;
    }

    private static (CategorySource Source, float[][] Features) Tabulate(CategoryColumn column, List<ShrunkenMeans> means, int[][] folds)
    {
        var counts = new int[column.Codes.Length + 1];
        foreach (int member in column.Members)
            counts[member]++;

        // The uncertainty of a mean falls as the root of its rows.
        static float Doubt(int count) => 2 / MathF.Sqrt(1 + count);
        var doubts = new float[column.Members.Length];
        foreach (int[] fold in folds)
        {
            Dictionary<int, int> inFold = fold.CountBy(row => column.Members[row]).ToDictionary();
            foreach (int row in fold)
                doubts[row] = Doubt(counts[column.Members[row]] - inFold[column.Members[row]]);
        }

        CategorySource source = column.ToSource(means[0].Overall, (place, _) => [Doubt(counts[place]), .. means.Select(mean => (float)mean.Overall[place])]);
        return (source, [doubts, .. means.Select(mean => mean.OutOfFold(folds))]);
    }
}
