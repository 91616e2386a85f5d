using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>What a transformer reads and what it adds. The shared mapper does the rest.</summary>
/// <param name="Features">The columns that the data must have.</param>
/// <param name="Outputs">The columns to add.</param>
internal sealed record ScoringPlan(InputSet Features, OutputColumn[] Outputs)
{
    /// <summary>The label, which is read when the data has it and is NaN otherwise.</summary>
    public InputSet Label { get; init; } = InputSet.Empty;

    /// <summary>What the fit saw, against which scored rows are checked for new values; null for no check.</summary>
    public FitRecord? Record { get; init; }

    /// <summary>Whether cursors read a block of rows ahead. A model that scores each row on its own gains nothing from that.</summary>
    public bool ReadsAhead { get; init; } = true;

    /// <summary>The plan with its label in the numeric type that some data has it in.</summary>
    public ScoringPlan WithLabelAsIn(DataViewSchema schema) => this with { Label = new([.. Label.Columns.Select(column => column.AsNumbersIn(schema))]) };
}
