using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>A fitted conditional flow: it adds the log-density of each row's label given its features, and draws labels.</summary>
/// <inheritdoc cref="TreeFlowConditionalDensityEstimator" path="/remarks"/>
public sealed class TreeFlowConditionalDensityTransformer : TreeFlowTransformer
{
    private readonly ConditionalFit _fit;

    internal TreeFlowConditionalDensityTransformer(ConditionalFit fit, string outputColumn)
        : base(fit.Plan(OutputColumn.Number(outputColumn, fit.LogDensity())), fit.Record) => _fit = fit;

    /// <summary>The flow itself, which works on spans of numbers.</summary>
    public ConditionalTreeFlowModel Model => _fit.Model;

    /// <summary>
    /// Adds one drawn label to each row, lazily. The column has the name, type and slot names that the label had in
    /// training, and hides any label that the data has.
    /// </summary>
    /// <param name="data">Rows with the feature column.</param>
    /// <param name="seed">The same seed and data give the same labels, in every pass.</param>
    /// <exception cref="ArgumentException">The feature column is missing, or has another type or length than in training.</exception>
    public IDataView Sample(IDataView data, int seed = 0)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new MappedView(data, _fit.Plan(OutputColumn.Like(_fit.Label, _fit.Draw(seed))) with { Label = InputSet.Empty });
    }

    internal static TreeFlowConditionalDensityTransformer Read(ModelReader reader, FitRecord record)
    {
        string outputColumn = ReadOutputName(reader);
        return new(ConditionalFit.Read(reader, record), outputColumn);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Write(Plan.Outputs[0].Name);
        _fit.Write(writer);
    }
}
