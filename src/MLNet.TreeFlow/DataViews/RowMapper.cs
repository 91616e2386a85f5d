using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A scoring plan bound to one input schema. The output has the input's columns, then the plan's.</summary>
internal sealed class RowMapper : IRowToRowMapper
{
    private readonly DataViewSchema.Column[] _features;
    private readonly DataViewSchema.Column[] _label;
    private string? _labelWarning;

    public RowMapper(ScoringPlan plan, DataViewSchema inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);
        plan = plan.WithLabelAsIn(inputSchema);
        Plan = plan;
        InputSchema = inputSchema;
        _features = plan.Features.Find(inputSchema);
        _label = FindLabel();

        var builder = new DataViewSchema.Builder();
        builder.AddColumns(inputSchema);
        foreach (OutputColumn output in plan.Outputs)
        {
            DataViewSchema.Annotations annotations = output.Annotations.ToAnnotations();
            builder.AddColumn(output.Name, output.Type, plan.Scores?.AddTo(annotations, output.Name, inputSchema) ?? annotations);
        }

        OutputSchema = builder.ToSchema();
    }

    public ScoringPlan Plan { get; }

    public DataViewSchema InputSchema { get; }

    public DataViewSchema OutputSchema { get; }

    /// <summary>The added column at an index of the output, or null where an input column passes through.</summary>
    public OutputColumn? OutputAt(int index) => index < InputSchema.Count ? null : Plan.Outputs[index - InputSchema.Count];

    public IEnumerable<DataViewSchema.Column> GetDependencies(IEnumerable<DataViewSchema.Column> dependingColumns)
    {
        bool[] active = Activate(dependingColumns);
        Calculation[] calculations = Calculations(active);
        DataViewSchema.Column[] features = calculations.Length > 0 ? _features : [];
        DataViewSchema.Column[] label = ReadsLabel(calculations) ? _label : [];
        return [.. ReadAsTheyAre(active).Concat(features).Concat(label).DistinctBy(column => column.Index)];
    }

    public DataViewRow GetRow(DataViewRow input, IEnumerable<DataViewSchema.Column> activeColumns)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new MappedRow(this, input, Activate(activeColumns), Plan.Record is null ? null : NewValues.ForLoneRows(Plan.Features, Plan.Record));
    }

    /// <summary>Marks the given output columns. ML.NET passes null for none.</summary>
    public bool[] Activate(IEnumerable<DataViewSchema.Column>? columns)
    {
        var active = new bool[OutputSchema.Count];
        foreach (DataViewSchema.Column column in columns ?? [])
            active[column.Index] = true;
        return active;
    }

    public Calculation[] Calculations(bool[] active) => [.. ActiveOutputs(active).Select(output => output.Calculation).OfType<Calculation>().Distinct()];

    /// <summary>The input columns whose own getters are used: those that pass through, and those that an output reads itself.</summary>
    public DataViewSchema.Column[] ReadAsTheyAre(bool[] active) =>
    [
        .. InputSchema.Where(column => active[column.Index])
            .Concat(ActiveOutputs(active).Any(output => output.ReadsInput) ? _features : [])
            .DistinctBy(column => column.Index),
    ];

    public ScoringBlock CreateBlock(DataViewRow input, Calculation[] calculations, int capacity, NewValues? novel)
    {
        if (calculations.Any(calculation => calculation.UsesLabel) && Interlocked.Exchange(ref _labelWarning, null) is { } warning)
            Plan.Record?.Host.Warn(warning);
        return new(Plan, input, ReadsLabel(calculations), calculations.Any(calculation => calculation.UsesIds), capacity, novel);
    }

    /// <summary>The label's column, or none if it is absent, or is of no use and some output can do without it.</summary>
    private DataViewSchema.Column[] FindLabel()
    {
        if (Plan.Label.Columns is not [var label] || InputSchema.GetColumnOrNull(label.Name) is not { } found)
            return [];
        if (found.Type.Equals(label.Type) || Plan.Outputs.All(output => output.Calculation?.UsesLabel == true))
            return Plan.Label.Find(InputSchema);
        _labelWarning = $"Label column '{label.Name}' is {found.Type}, but the model was trained on {label.Type}, so the outputs that need a label are NaN. "
            + "Predictions are not affected. To have those outputs, convert the column with ConvertType.";
        return [];
    }

    private bool ReadsLabel(Calculation[] calculations) => _label.Length > 0 && calculations.Any(calculation => calculation.UsesLabel);

    private IEnumerable<OutputColumn> ActiveOutputs(bool[] active) => Plan.Outputs.Where((_, i) => active[InputSchema.Count + i]);
}
