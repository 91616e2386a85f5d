namespace MLNet.TreeFlow;

/// <summary>A fitted model that gives each row its median time to an event, and its chance of lasting to some horizons.</summary>
/// <inheritdoc cref="TimeToEventTrainer" path="/remarks"/>
public sealed class TimeToEventTransformer : TreeFlowTransformer
{
    private readonly double[] _horizons;

    internal TimeToEventTransformer(InputSet features, EventColumns columns, TimeToEventModel model, double[] horizons, FitRecord record)
        : base(CreatePlan(features, model, horizons), record)
    {
        Columns = columns;
        Model = model;
        _horizons = horizons;
    }

    /// <summary>The model itself, which has the coefficients, and gives the distribution for a span of features.</summary>
    public TimeToEventModel Model { get; }

    /// <summary>The time behind each slot of the <c>Survival</c> column.</summary>
    public IReadOnlyList<double> Horizons => _horizons.AsReadOnly();

    internal EventColumns Columns { get; }

    /// <summary>The same model with other horizons. Nothing is refitted, and only the <c>Survival</c> column changes.</summary>
    /// <param name="horizons">Different times of 0 or more, in any order. One beyond the longest follow-up gets a warning.</param>
    /// <exception cref="ArgumentException">There are none, one is negative or not finite, or one is given twice.</exception>
    public TimeToEventTransformer WithHorizons(params double[] horizons)
    {
        double[] own = HorizonList.Require(horizons);
        return new(Plan.Features, Columns, Model, own, HorizonList.Noted(Record, own, Model));
    }

    internal static TimeToEventTransformer Read(ModelReader reader, FitRecord record)
    {
        double[] horizons = HorizonList.Read(reader);
        var columns = new EventColumns(
            Time: reader.ReadString(),
            Event: reader.ReadOptional(reader.ReadString),
            UpperTime: reader.ReadOptional(reader.ReadString),
            AreDurations: reader.ReadBoolean());
        var features = InputSet.Read(reader);
        var model = TimeToEventModel.Read(reader);
        features.RequireSlotCount(model.FeatureSlotCount, mayBeEmpty: true);
        return new(features, columns, model, horizons, record);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Write(_horizons);
        writer.Write(Columns.Time);
        writer.WriteOptional(Columns.Event, writer.Write);
        writer.WriteOptional(Columns.UpperTime, writer.Write);
        writer.Write(Columns.AreDurations);
        Plan.Features.Write(writer);
        Model.Write(writer);
    }

    private static ScoringPlan CreatePlan(InputSet features, TimeToEventModel model, double[] horizons)
    {
        var state = new Calculation(model.Law.StateWidth, (row, results) => model.Law.Prepare(row.Features, results)) { RowByRow = true };
        var median = new Calculation(1, (row, results) => results[0] = model.QuantileOf(row.ResultsOf(state), 0.5)) { RowByRow = true };
        void Survival(Rows row, Span<double> results)
        {
            for (int k = 0; k < horizons.Length; k++)
                results[k] = model.SurvivalOf(row.ResultsOf(state), horizons[k]);
        }

        OutputColumn[] outputs =
        [
            OutputColumn.Number(ColumnNames.Score, median),
            OutputColumn.Vector(ColumnNames.Survival, new(horizons.Length, Survival) { RowByRow = true }, SlotNumbers.Names(horizons)),
            OutputColumn.Flag(ColumnNames.IsExtrapolated, median, time => time > model.LongestFollowUp),
        ];
        return new(features, outputs) { ScoresRowsAlone = true, Scores = ScoreAnnotations.Regression };
    }
}
