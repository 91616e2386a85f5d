using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>What a transformer reads and what it adds. The shared mapper does the rest.</summary>
/// <param name="Features">The columns that the data must have.</param>
/// <param name="Outputs">The columns to add.</param>
internal sealed record ScoringPlan(InputSet Features, OutputColumn[] Outputs)
{
    /// <summary>A block holds its rows dense, so this trades other cores against the cost of filling in a sparse row's zeros.</summary>
    private const int WidestRowReadAhead = 1024;

    /// <summary>The label, which is read when the data has it and is NaN otherwise.</summary>
    public InputSet Label { get; init; } = InputSet.Empty;

    /// <summary>What the fit saw, against which scored rows are checked for new values; null for no check.</summary>
    public FitRecord? Record { get; init; }

    /// <summary>Whether the model scores each row on its own, and no faster in a block.</summary>
    public bool ScoresRowsAlone { get; init; }

    /// <summary>How ML.NET knows the outputs for a trainer's scores; null for a stage that is no trainer.</summary>
    public ScoreAnnotations? Scores { get; init; }

    /// <summary>Whether a cursor should read ahead. Rows that are scored alone gain only other cores, and wide ones lose more by not staying sparse.</summary>
    public bool GainsFromReadingAhead(int blocks) => !ScoresRowsAlone || (blocks > 1 && Features.SlotCount <= WidestRowReadAhead);

    /// <summary>The plan with its label in the numeric type that some data has it in.</summary>
    public ScoringPlan WithLabelAsIn(DataViewSchema schema) => this with { Label = new([.. Label.Columns.Select(column => column.AsNumbersIn(schema))]) };
}
