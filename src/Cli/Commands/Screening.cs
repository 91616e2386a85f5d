using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>Ranks a file's columns by the evidence that they depend on a label.</summary>
internal static class Screening
{
    /// <summary>One score for each feature, the strongest first.</summary>
    public static SlotScore[] Rank(Invocation run, DataFile file, FileColumn[] features, FileColumn label)
    {
        FileColumn[] varied = Varied(run, file, features);
        IDataView data = ColumnChoice.View(file, [.. varied, label]);
        IReadOnlyList<SlotScore> scores = run.Train("Screening", new ScreeningOptions(), options =>
            run.Ml.Data.ScreenColumns(data, label.Name, [.. varied.Select(column => column.Name)], options));
        return [.. scores.OrderByDescending(score => score.Evidence)];
    }

    /// <summary>Warns of each column that alone gives the label away. A time follows another time so closely as a matter of course.</summary>
    public static void WarnOfGiveaways(Invocation run, IEnumerable<SlotScore> scores, FileColumn label)
    {
        foreach (SlotScore score in scores.Where(score => score.GivesLabelAway && label.Type != ColumnType.Time))
        {
            run.Warn($"'{score.Name}' alone all but gives '{label.Name}' away. If it is filled in only once '{label.Name}' is known, "
                + "a model will look far better than it is, so leave it out with --ignore.");
        }
    }

    /// <summary>The same before a fit, which says for itself whatever else is wrong with the table.</summary>
    public static void WarnOfGiveaways(Invocation run, DataFile file, FileColumn[] features, FileColumn label)
    {
        // A column that gives the label away shows in a sample, which keeps this check short beside the fit.
        const int MostRows = 20_000;
        long stride = 1 + (file.RowCount / MostRows);
        IDataView rows = new RowSubset(ColumnChoice.View(file, [.. features, label]), row => row % stride == 0);
        try
        {
            WarnOfGiveaways(run, new MLContext(run.Seed).Data.ScreenColumns(rows, label.Name, [.. features.Select(column => column.Name)]), label);
        }
        catch (ArgumentException)
        {
            // A label of one value, or columns that never vary, give nothing away.
        }
    }

    public static string Report(DataFile file, SlotScore[] ranked, FileColumn[] features, FileColumn label) => ScreeningReport.Render(
        file.Path, [.. ranked.Select(score => (score.Name, score.Evidence, score.Selected))], ColumnChoice.View(file, [.. features, label]), label.Name);

    private static FileColumn[] Varied(Invocation run, DataFile file, FileColumn[] features)
    {
        IDataView data = ColumnChoice.View(file, features);
        List<int> constant = [.. Enumerable.Range(0, features.Length)];
        object?[]? first = null;
        foreach (object?[] row in ViewRows.Read(data, [.. data.Schema]).TakeWhile(_ => constant.Count > 0))
        {
            first ??= row;
            constant.RemoveAll(i => !Equals(row[i], first[i]));
        }

        if (constant.Count == features.Length)
            throw new InputException($"No column of '{file.Path}' varies, apart from any label. Screening needs one that does.");
        if (constant.Count > 0)
            run.Notice($"These columns never vary, and are not ranked: {ColumnChoice.List(constant.Select(i => features[i].Name))}.");

        return [.. features.Except(constant.Select(i => features[i]))];
    }
}
