using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Learns how the true values of many units differ. Create one with <c>MLContext.Transforms.ShrinkRates</c> or <c>ShrinkEstimates</c>.</summary>
/// <remarks>
/// <list type="table">
/// <listheader><term>Input column</term><description>Contents</description></listheader>
/// <item>
/// <term>The two input columns</term>
/// <description>One number of any type each. A unit with no trials, or with either number missing, is scored by the learned law alone.</description>
/// </item>
/// </list>
/// <list type="table">
/// <listheader><term>Output column</term><description>Contents</description></listheader>
/// <item><term>The output column (Single)</term><description>The unit's true value, as expected from its own numbers and the learned law.</description></item>
/// <item>
/// <term>The same name with <c>Interval</c> added (vector of Single)</term>
/// <description>The <c>Lower</c> and <c>Upper</c> ends of its credible interval: 95% unless <see cref="ShrinkageOptions.Level"/> says otherwise.</description>
/// </item>
/// </list>
/// </remarks>
public sealed class ShrinkageEstimator : IEstimator<ShrinkageTransformer>
{
    private readonly Host _host;
    private readonly string _outputColumn;
    private readonly TableRequest _request;
    private readonly ReadingColumns _columns;
    private readonly ShrinkageOptions _options;

    internal ShrinkageEstimator(Host host, string outputColumnName, ReadingColumns columns, ShrinkageOptions options)
    {
        options.Validate();
        if (columns.First == columns.Second)
            throw new ArgumentException($"Both input columns are '{columns.First}'. Name two different columns.");
        _host = host;
        _outputColumn = SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName));
        _columns = columns;
        _options = options;
        _request = new([])
        {
            LabelColumn = columns.First,
            OtherLabelColumns = [columns.Second],
            CheckTypes = RequireNumbers,
            CheckLabel = IsComplete,
            MergesCopies = false,
        };
    }

    /// <summary>Reads the data once and learns the law of the true values.</summary>
    /// <param name="input">A row for each unit.</param>
    /// <exception cref="ArgumentException">
    /// A column is missing or is no number, a row has more successes than trials or a negative count or error, or there are too few rows.
    /// </exception>
    /// <exception cref="OperationCanceledException">Training was cancelled.</exception>
    public ShrinkageTransformer Fit(IDataView input) => _host.Train(_options, context =>
    {
        TrainingData data = TableReader.Read(input, _request, _options, context);
        ShrinkageModel model = ShrinkageFitter.Fit(data.LabelTable, _columns, context);

        // The two columns were read as a label, so that incomplete rows are skipped. In scoring they are the features.
        TrainingData scored = data with { Features = data.Label };
        return new ShrinkageTransformer(scored.Features, _outputColumn, model, _options.Level, scored.Record(_host, context));
    });

    /// <inheritdoc cref="TreeFlowRegressionTrainer.GetOutputSchema"/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        _request.Check(inputSchema);
        return inputSchema.With(
            Shapes.Number(_outputColumn),
            Shapes.Numbers(_outputColumn + ShrinkageTransformer.IntervalSuffix));
    }

    private bool IsComplete(ReadOnlySpan<double> values, long row) => _columns.Read(values, row) is not null || !values.Contains(double.NaN);

    private void RequireNumbers(SchemaShape schema)
    {
        ColumnChecks.RequireNumber(schema, _columns.AreRates ? "Success" : "Estimate", _columns.First);
        ColumnChecks.RequireNumber(schema, _columns.AreRates ? "Trial" : "Standard error", _columns.Second);
    }
}
