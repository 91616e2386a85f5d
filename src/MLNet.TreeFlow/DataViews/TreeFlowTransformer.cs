using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>
/// The base of every transformer in this library. A transformer is immutable and safe to share between threads, works in
/// a <c>PredictionEngine</c>, and is carried by <c>MLContext.Model.Save</c> and <c>Load</c>, alone or in a chain.
/// </summary>
public abstract class TreeFlowTransformer : ITransformer
{
    private protected TreeFlowTransformer(ScoringPlan plan, FitRecord record)
    {
        record.Seen?.RequireWithin(plan.Features.SlotCount);
        Plan = plan with { Record = record };
        Warnings = record.Warnings.AsReadOnly();
    }

    /// <summary>
    /// What the fit warned of, such as rows that were sampled or copied, or features that were left out. Each was also sent to
    /// <c>MLContext.Log</c>, and they are saved with the model.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Always true: each output row depends on one input row.</summary>
    public bool IsRowToRowMapper => true;

    internal ScoringPlan Plan { get; }

    internal FitRecord Record => Plan.Record!;

    /// <summary>The different values that a column of text had in training. Empty for any other column, and for one that the model does not read.</summary>
    /// <param name="columnName">The name of an input column that holds one text in each row.</param>
    public IReadOnlyList<string> GetCategories(string columnName) =>
        Plan.Features.Columns.FirstOrDefault(column => column.Name == columnName)?.Vocabularies is [var vocabulary] ? [.. vocabulary.Words] : [];

    /// <summary>The input's columns, followed by the ones that this transformer adds.</summary>
    /// <param name="inputSchema">The schema of the data to be scored.</param>
    /// <exception cref="ArgumentException">A column used in training is missing, or has another type or length.</exception>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => GetRowToRowMapper(inputSchema).OutputSchema;

    /// <summary>A mapper that scores one row at a time, as a <c>PredictionEngine</c> does.</summary>
    /// <inheritdoc cref="GetOutputSchema" path="/*[not(self::summary)]"/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => new RowMapper(Plan, inputSchema);

    /// <summary>
    /// Adds this transformer's columns, lazily. A cursor may read up to 1,000 rows ahead, and computes only the columns that are
    /// read. To score each row of a live feed as it arrives, use a <c>PredictionEngine</c>.
    /// </summary>
    /// <param name="input">The data to be scored.</param>
    /// <exception cref="ArgumentException">A column used in training is missing, or has another type or length.</exception>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new MappedView(input, Plan);
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1033", Justification = "Only ML.NET can make the context, and only this library can derive from this class.")]
    void ICanSaveModel.Save(ModelSaveContext ctx) => TransformerStore.Save(this, ctx);

    /// <summary>Writes what the reader listed in <see cref="TransformerStore"/> reads back.</summary>
    internal abstract void Write(ModelWriter writer);
}
