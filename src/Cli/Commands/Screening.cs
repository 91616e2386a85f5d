using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Ranks a file's columns by the evidence that they depend on a label.</summary>
internal static class Screening
{
    // The selector's default rule.
    private const double LeastProbability = 0.2;

    /// <summary>One score for each feature, the strongest first.</summary>
    public static SlotScore[] Rank(Invocation run, DataFile file, FileColumn[] features, FileColumn label)
    {
        FileColumn[] varied = Varied(run, file, features);

        // A vector holds one type, and a category is weighed whole, not as one-hot slots.
        return [.. varied.GroupBy(column => DataFile.TypeOf(column) is TextDataViewType)
            .SelectMany(group => Score(run, file, [.. group], label, areText: group.Key))
            .OrderByDescending(score => score.Evidence)];
    }

    public static string Report(DataFile file, SlotScore[] ranked, FileColumn[] features, FileColumn label) => ScreeningReport.Render(
        file.Path, [.. ranked.Select(score => (score.Name, score.Evidence, score.Selected))], ColumnChoice.View(file, [.. features, label]), label.Name);

    private static IEnumerable<SlotScore> Score(Invocation run, DataFile file, FileColumn[] columns, FileColumn label, bool areText)
    {
        IDataView data = ColumnChoice.View(file, [.. columns, label]);
        string vector = FeatureVector.NameFor(data.Schema);
        string[] names = [.. columns.Select(column => column.Name)];
        ITransformer gather = areText ? run.Ml.Transforms.Concatenate(vector, names).Fit(data) : FeatureVector.Fit(run.Ml, data, names);

        // Asking for one slot skips the rule that keeps the best slot even when none passes.
        var selector = run.Train("Screening", new ScreeningOptions(), options =>
            run.Ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree(vector, labelColumnName: label.Name, slotsInOutput: 1, options: options).Fit(gather.Transform(data)));
        return selector.Scores.Select(score => score with { Name = names[score.Slot], Selected = score.InclusionProbability > LeastProbability });
    }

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
