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
