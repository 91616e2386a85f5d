using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A fitted conditional flow with its columns, and the calculations that transformers make their outputs from.</summary>
internal sealed class ConditionalFit(InputSet features, InputSet label, ConditionalTreeFlowModel model, FitRecord record)
{
    public DistributionOutputs Outputs { get; } = new(model);

    public InputSet Features => features;

    public InputSet Label => label;

    public ConditionalTreeFlowModel Model => model;

    public FitRecord Record => record;

    public static bool CanPredict(DataViewType item) => item is NumberDataViewType || IsTime(item);

    /// <summary>The type of predictions of a label. A time keeps its own, since a Single could not hold it to the second.</summary>
    public static PrimitiveDataViewType PredictionType(DataViewType item) => IsTime(item) ? (PrimitiveDataViewType)item : NumberDataViewType.Single;

    public static ConditionalFit Read(ModelReader reader, FitRecord record)
    {
        InputSet features = InputSet.Read(reader);
        InputSet label = InputSet.Read(reader);
        ModelReader.Require(label.Columns is [{ Key: null } column] && CanPredict(column.Item.Type), "its label is not a column of numbers or times");
        var model = ConditionalTreeFlowModel.Read(reader);
        features.RequireSlotCount(model.FeatureSlotCount);
        label.RequireSlotCount(model.LabelSlotCount);
        return new(features, label, model, record.OrFrom(features, model.Features.NeverMissing));
    }

    public void Write(ModelWriter writer)
    {
        features.Write(writer);
        label.Write(writer);
        model.Write(writer);
    }

    public ScoringPlan Plan(params OutputColumn[] outputs) => new(features, outputs) { Label = label, ScoresRowsAlone = true, Record = record };

    /// <summary>A column of predictions of the label, which is a vector if it has slot names.</summary>
    public OutputColumn Predictions(string name, Calculation calculation, string[]? slotNames = null)
    {
        InputColumn column = label.Columns[0];
        if (IsTime(column.Type))
            return OutputColumn.Like(new([column.Renamed(name, slotNames)]), calculation)[0];
        return slotNames is null ? OutputColumn.Number(name, calculation) : OutputColumn.Vector(name, calculation, slotNames);
    }

    public Calculation LogDensity() => Outputs.Derive(1, (state, row, results) => results[0] = model.LogDensityOf(state, row.Labels), usesLabel: true);

    /// <summary>A drawn label, which depends only on the seed and on the row's features and identifier.</summary>
    public Calculation Draw(int seed)
    {
        var rng = new Rng(seed);
        long SeedOf(DataViewRowId id) => (long)rng.Fork((long)id.Low).Fork((long)id.High).NextBits();
        return Outputs.Derive(label.SlotCount, (state, row, results) => model.Draw(state, SeedOf(row.Ids[0]), results), usesIds: true);
    }

    private static bool IsTime(DataViewType item) => item is DateTimeDataViewType or DateTimeOffsetDataViewType or TimeSpanDataViewType;
}
