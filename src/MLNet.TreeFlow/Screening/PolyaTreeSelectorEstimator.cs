using Microsoft.ML;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>Selects the slots that depend on a label. Create one with <c>MLContext.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The input column</term>
/// <description>
/// A dense or sparse vector, of fixed length, of numbers, Booleans, keys, text or times. No scaling is needed, and values may be missing.
/// </description>
/// </item>
/// <item>
/// <term>The label column</term>
/// <description>A Boolean, a key, text or a number; a quantity is cut into classes at its quantiles. Used only in training.</description>
/// </item>
/// <item><term>The weight column, if the options name one</term><description>One number of 0 or more in each row. Used only in training.</description></item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item>
/// <term>The output column (vector of the input's item type)</term>
/// <description>
/// The kept slots in their first order, with the input's sparsity, <c>SlotNames</c>, <c>CategoricalSlotRanges</c> and <c>IsNormalized</c>.
/// A constant slot is never kept. If no slot passes, the best one is kept and a warning is logged.
/// </description>
/// </item>
/// </list>
/// </remarks>
public sealed class PolyaTreeSelectorEstimator : IEstimator<PolyaTreeSelectorTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly string _outputColumn;
    private readonly int? _slotsInOutput;
    private readonly ScreeningOptions _options;

    internal PolyaTreeSelectorEstimator(Host host, TableRequest request, string outputColumn, int? slotsInOutput, ScreeningOptions options)
    {
        SlotSelector.Validate(slotsInOutput, options);
        _host = host;
        _request = request;
        _outputColumn = outputColumn;
        _slotsInOutput = slotsInOutput;
        _options = options;
    }

    /// <summary>Reads the data once, scores every slot and decides which to keep.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">A column is missing or unsuitable, the label has one class, or every slot is constant.</exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public PolyaTreeSelectorTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        CheckedInput(Shapes.Of(input.Schema));
        return _host.Train(_options, context =>
        {
            TrainingData data = TableReader.Read(input, _request, _options, context);
            SlotScore[] scores = SlotSelector.Fit(data.FeatureTable, data.LabelTable, _slotsInOutput, _options, context);
            return new PolyaTreeSelectorTransformer(data.Features.Columns[0], scores, _outputColumn, new(_host, context.Warnings, Seen: null));
        });
    }

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has an unsuitable type.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        // CategoricalSlotRanges is not promised, because no slot of a category may be kept.
        SchemaShape.Column input = CheckedInput(inputSchema);
        var carried = input.Annotations.Where(annotation => annotation.Name is ColumnAnnotations.IsNormalizedKind or ColumnAnnotations.KeyValuesKind);
        return inputSchema.With(Shapes.Like(_outputColumn, input, [Shapes.SlotNames, .. carried]));
    }

    private SchemaShape.Column CheckedInput(SchemaShape schema)
    {
        _request.Check(schema);
        SchemaShape.Column input = schema.Named(_request.FeatureColumns[0]);
        SchemaShape.Column label = schema.Named(_request.LabelColumn!);
        if (input.Kind == VectorKind.Scalar)
        {
            throw new ArgumentException($"Column '{input.Name}' is a single {ColumnChecks.Describe(input)}, and slots are selected from a vector. "
                + "Join the candidate columns with Concatenate first.");
        }
        if (label.Kind != VectorKind.Scalar)
            throw ColumnChecks.Unsuitable("Label", label, "Use a column with one value in each row.");
        return input;
    }
}
