using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>A model loaded from an ML.NET zip file, with the columns that it was trained on.</summary>
internal sealed class SavedModel
{
    private readonly ITransformer[] _stages;

    // The position of the stage that predicts. Those before it prepare the features.
    private readonly int _main;

    private SavedModel(string path, ITransformer model, DataViewSchema? inputs)
    {
        Path = path;
        Transformer = model;
        Inputs = inputs;
        _stages = [.. Stages(model)];
        _main = Math.Max(0, Array.FindLastIndex(_stages, stage => stage is TreeFlowTransformer and not PolyaTreeSelectorTransformer));
    }

    public string Path { get; }

    public ITransformer Transformer { get; }

    public DataViewSchema? Inputs { get; }

    /// <summary>The reading options that it was fitted with, if there were any.</summary>
    public SavedReading? Reading { get; private init; }

    public ITransformer? Main => _stages.ElementAtOrDefault(_main);

    public static SavedModel Load(MLContext ml, string path)
    {
        if (!File.Exists(path))
            throw new InputException($"There is no model at '{path}'. Check the path, or make one with `treeflow fit`.");

        using FileStream stream = File.OpenRead(path);
        try
        {
            ITransformer model = ml.Model.Load(stream, out DataViewSchema? inputs);
            return new(path, model, inputs) { Reading = SavedReading.Read(stream) };
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            string cause = failure.GetBaseException().Message.TrimEnd('.');
            throw new InputException(
                $"'{path}' cannot be loaded as a model: {cause}. Give a zip file that `treeflow fit` saved, before any data file.", failure);
        }
    }

    /// <summary>The data as the main stage sees it.</summary>
    public IDataView Prepare(IDataView data) => _stages[.._main].Aggregate(data, (rows, stage) => stage.Transform(rows));

    /// <summary>The names of the columns that the main stage and those after it add.</summary>
    public IEnumerable<string> Outputs(IDataView data)
    {
        DataViewSchema schema = Prepare(data).Schema;
        var names = new List<string>();
        foreach (ITransformer stage in _stages[_main..])
        {
            int count = schema.Count;
            schema = stage.GetOutputSchema(schema);
            names.AddRange(schema.Where(column => column.Index >= count && !column.IsHidden).Select(column => column.Name));
        }

        return names.Distinct().Where(name => schema.GetColumnOrNull(name) is not null);
    }

    /// <summary>The categories of a text input, and whether the library reads that text itself and so warns of new values.</summary>
    public (IReadOnlyList<string> Names, bool IsWatched) Categories(string input)
    {
        DataViewSchema schema = Inputs!;
        foreach (ITransformer stage in _stages)
        {
            if (stage is TreeFlowTransformer ours && ours.GetCategories(input) is { Count: > 0 } names)
                return (names, true);
            schema = stage.GetOutputSchema(schema);
            // One-hot encoding names a slot after each category.
            if (stage is not TreeFlowTransformer && schema.GetColumnOrNull(input) is { } encoded && encoded.HasSlotNames())
                return (ViewRows.SlotNames(encoded), false);
        }
        return ([], false);
    }

    /// <summary>Whether the model can score rows that lack these inputs, as it can without a label.</summary>
    public bool WorksWithout(params IEnumerable<string> absent)
    {
        HashSet<string> names = [.. absent];
        return Accepts(Inputs!.Where(column => !names.Contains(column.Name)).Select(column => new DataViewSchema.DetachedColumn(column)));
    }

    /// <summary>Whether the model takes a Boolean input as a number too, which can be missing.</summary>
    public bool TakesNumberFor(string input) =>
        Accepts(Inputs!.Select(column => column.Name == input ? new(input, NumberDataViewType.Double) : new DataViewSchema.DetachedColumn(column)));

    private bool Accepts(IEnumerable<DataViewSchema.DetachedColumn> inputs)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumns(inputs);
        try
        {
            Transformer.GetOutputSchema(schema.ToSchema());
            return true;
        }
        catch (Exception failure) when (failure is ArgumentException or InvalidOperationException)
        {
            return false;
        }
    }

    private static IEnumerable<ITransformer> Stages(ITransformer model) => model is IEnumerable<ITransformer> chain ? chain.SelectMany(Stages) : [model];
}
