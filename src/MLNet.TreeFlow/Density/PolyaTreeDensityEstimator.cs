using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Fits a Bayesian density to the rows of a data view. Create one with <c>MLContext.Transforms.PolyaTreeDensity</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The input columns</term>
/// <description>
/// Numbers of any type, Booleans, keys, text or times, as scalars or as dense or sparse vectors of fixed length. No scaling is needed, and
/// values may be missing. They have up to 100 slots in all.
/// </description>
/// </item>
/// <item><term>The group column, if named</term><description>One key, text, Boolean or whole number in each row. Needed in scoring too.</description></item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item>
/// <term>The output column (Single)</term>
/// <description>
/// The natural log of the density, in the data's own units. A discrete or missing value contributes a log probability.
/// With a group column it is the density of the row's group, or the common density for a group not seen in training.
/// </description>
/// </item>
/// </list>
/// </remarks>
public sealed class PolyaTreeDensityEstimator : IEstimator<PolyaTreeDensityTransformer>
{
    private readonly Host _host;
    private readonly TableRequest _request;
    private readonly string? _groupColumn;
    private readonly string _outputColumn;
    private readonly PolyaTreeOptions _options;

    internal PolyaTreeDensityEstimator(Host host, string[] inputColumns, string? groupColumn, string outputColumn, PolyaTreeOptions options)
    {
        options.Validate();
        options.ValidateGroups(groupColumn);
        _request = new(groupColumn is null ? inputColumns : [.. inputColumns, groupColumn])
        {
            MostColumns = UnitDensity.MostDimensions,
            WhenTooWide = PolyaTreeTrainer.WhenTooWide,
            CheckTypes = CheckGroup,
        };
        _host = host;
        _groupColumn = groupColumn;
        _outputColumn = outputColumn;
        _options = options;
    }

    /// <summary>Reads the data once and fits the density.</summary>
    /// <param name="input">The training rows.</param>
    /// <exception cref="ArgumentException">
    /// A column is missing or cannot be modelled, there are too few rows, or there are too many columns for the method.
    /// </exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public PolyaTreeDensityTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        InputSet modelled = PolyaTreeDensityTransformer.Modelled(data.Features, _groupColumn is not null);

        // The group column must not change the names of the others' slots.
        Table rows = data.Table.WithoutWeights(context);
        Slot[] slots = [.. modelled.Slots().Zip(rows.Slots, (alone, read) => read with { Name = alone.Name })];
        Table table = rows.Slice(0, modelled.SlotCount) with { Slots = slots };
        Table? groups = _groupColumn is null ? null : rows.Slice(modelled.SlotCount, 1);
        PolyaTreeModel model = PolyaTreeTrainer.Fit(table, groups, _options, context);
        return new PolyaTreeDensityTransformer(data.Features, model, _outputColumn, data.Record(_host, context));
    });

    /// <summary>Checks the input columns, and gives the columns that the fitted transformer will have.</summary>
    /// <param name="inputSchema">The shape of the training data.</param>
    /// <exception cref="ArgumentException">A column is missing or has a type that cannot be modelled.</exception>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(Shapes.Number(_outputColumn));
    }

    private void CheckGroup(SchemaShape schema)
    {
        if (_groupColumn is null)
            return;
        SchemaShape.Column group = schema.Named(_groupColumn);
        if (group is not { Kind: SchemaShape.Column.VectorKind.Scalar, ItemType: NumberDataViewType or TextDataViewType or BooleanDataViewType })
            throw ColumnChecks.Unsuitable("Group", group, "Use one key, text, Boolean or whole number in each row.");
    }
}
