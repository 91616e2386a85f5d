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

    /// <summary>The number that stands for a category in the spans that this stage's <c>Model</c> takes.</summary>
    /// <param name="columnName">An input column of text, or of keys that have values.</param>
    /// <param name="category">The category. Null or empty is missing.</param>
    /// <returns>What a scored row would hold: NaN for a missing value or an unknown key, and −1 for text that training never had.</returns>
    /// <exception cref="ArgumentException">The model has no such column, or it holds no categories.</exception>
    /// <example><code>
    /// double[] row = [detector.ToNumber("Region", "north"), detector.ToNumber("Sent", DateTime.Today), 12.5];
    /// double score = detector.Model.Score(row);
    /// </code></example>
    public double ToNumber(string columnName, string? category) => InputNamed(columnName).CodeOf(category);

    /// <summary>
    /// The number that stands for a time in the spans that this stage's <c>Model</c> takes. Keep it in a double, as a float holds no seconds.
    /// </summary>
    /// <param name="columnName">An input column or a label of the time's type.</param>
    /// <param name="time">The time.</param>
    /// <returns>Seconds: since 1970 for a date, and in all for a span. NaN for the default date or the least span, which mean missing.</returns>
    /// <exception cref="ArgumentException">The model has no such column, or it has another type.</exception>
    public double ToNumber(string columnName, DateTime time) => InColumnOf<DateTime>(columnName, TimeValues.ToSeconds(time));

    /// <inheritdoc cref="ToNumber(string, DateTime)"/>
    public double ToNumber(string columnName, DateTimeOffset time) => InColumnOf<DateTimeOffset>(columnName, TimeValues.ToSeconds(time.UtcDateTime));

    /// <inheritdoc cref="ToNumber(string, DateTime)"/>
    public double ToNumber(string columnName, TimeSpan time) => InColumnOf<TimeSpan>(columnName, TimeValues.ToSeconds(time));

    /// <summary>The input's columns, followed by the ones that this transformer adds.</summary>
    /// <param name="inputSchema">The schema of the data to be scored.</param>
    /// <exception cref="ArgumentException">A column used in training is missing, or has another type or length.</exception>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) => GetRowToRowMapper(inputSchema).OutputSchema;

    /// <summary>A mapper that scores one row at a time, as a <c>PredictionEngine</c> does.</summary>
    /// <inheritdoc cref="GetOutputSchema" path="/*[not(self::summary)]"/>
    public IRowToRowMapper GetRowToRowMapper(DataViewSchema inputSchema) => new RowMapper(Plan, inputSchema);

    /// <summary>
    /// Adds this transformer's columns, lazily. A cursor may read up to 1,000 rows ahead and score them on several cores, and
    /// computes only the columns that are read. To score each row of a live feed as it arrives, use a <c>PredictionEngine</c>.
    /// </summary>
    /// <param name="input">The data to be scored.</param>
    /// <exception cref="ArgumentException">A column used in training is missing, or has another type or length.</exception>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return new StageView(input, this);
    }

    [System.Diagnostics.CodeAnalysis.SuppressMessage(
        "Design", "CA1033", Justification = "Only ML.NET can make the context, and only this library can derive from this class.")]
    void ICanSaveModel.Save(ModelSaveContext ctx) => TransformerStore.Save(this, ctx);

    /// <summary>Writes what the reader listed in <see cref="TransformerStore"/> reads back.</summary>
    internal abstract void Write(ModelWriter writer);

    private protected static string ReadOutputName(ModelReader reader)
    {
        string name = reader.ReadString();
        ModelReader.Require(name.Length > 0, "its output column is not named");
        return name;
    }

    private InputColumn InputNamed(string name)
    {
        InputColumn[] columns = [.. Plan.Features.Columns, .. Plan.Label.Columns];
        return Array.Find(columns, column => column.Name == name) ?? throw SchemaErrors.Missing(name, columns.Select(column => column.Name));
    }

    private double InColumnOf<T>(string name, double seconds)
    {
        InputColumn column = InputNamed(name);
        return column.Item.Type.RawType == typeof(T)
            ? seconds
            : throw new ArgumentException($"Column '{name}' is {column.Type}, but the value is a {typeof(T).Name}. Pass a value of the column's type.");
    }
}
