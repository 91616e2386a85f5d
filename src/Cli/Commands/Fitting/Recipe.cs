using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>One figure of a model's quality.</summary>
internal sealed record Measure(string Name, object Value, string Meaning);

/// <summary>A trained model, with ways to measure it and to draw its page.</summary>
internal sealed record Fitted(ITransformer Model, Func<IDataView, Measure[]> Measure, Func<IDataView, string> Report)
{
    public IEnumerable<string> Warnings => (Model as IEnumerable<ITransformer> ?? [Model]).OfType<TreeFlowTransformer>().SelectMany(stage => stage.Warnings);
}

/// <summary>How one kind of model is trained on a file.</summary>
internal abstract class Recipe(
    Invocation run, DataFile file, FileColumn[] features, FileColumn? label = null, FileColumn? group = null, FileColumn? happened = null)
{
    /// <summary>Whether the page must show rows that its model has not seen. If not, it is of the saved model.</summary>
    public virtual bool ReportsHeldOutRows => false;

    /// <summary>The features, and any label, event and group.</summary>
    protected IDataView Data { get; } =
        ColumnChoice.View(file, [.. features.Select(Flags.AllowingGaps), .. new[] { label, happened, group }.OfType<FileColumn>()]);

    public bool HasGroups => group is not null;

    protected Invocation Run => run;

    protected DataFile Source => file;

    protected FileColumn[] Features => features;

    protected string[] FeatureNames { get; } = [.. features.Select(column => column.Name)];

    public abstract Fitted Fit(MLContext ml, IDataView rows);

    public virtual RowSplit Split() => new(Data, Enumerable.Repeat<object?>(true, checked((int)file.RowCount)), run.Seed);

    public void Save(ITransformer model, Stream stream)
    {
        // A zip file is added to by seeking, which the target may not allow.
        using var zip = new MemoryStream();
        Flags.Save(run.Ml, model, Data, features, zip, group?.Name);
        (SavedReading.Of(run.Reading) with { ExpectedPoint = file.ExpectsPoint }).AddTo(zip);
        zip.WriteTo(stream);
    }

    /// <summary>Keeps each group on one side of a split, and holds nothing out if that would leave only one group to learn from.</summary>
    protected RowSplit KeepingGroups(RowSplit split)
    {
        if (group is null)
            return split;
        DataViewSchema.Column[] column = [Data.Schema[group.Name]];
        split.KeepTogether(column);
        if (ViewRows.Read(split.Training, column).Select(row => row[0]).Distinct().Take(2).Count() < 2)
            split.UseAll();
        return split;
    }

    /// <summary>The label of each row, or null where it is missing. A notice counts those.</summary>
    protected object?[] Labels()
    {
        object?[] labels = [.. ViewRows.Read(Data, [Data.Schema[label!.Name]]).Select(row => ResultWriter.ForJson(row[0]))];
        if (labels.Count(value => value is null) is > 0 and var missing)
            run.Notice(FormattableString.Invariant($"Rows with no value in '{label.Name}' are left out: {missing:N0} of {labels.Length:N0}."));

        return labels;
    }
}
