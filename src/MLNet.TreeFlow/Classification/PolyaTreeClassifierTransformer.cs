using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A fitted Pólya-tree classifier, binary or multiclass.</summary>
public abstract partial class PolyaTreeClassifierTransformer : TreeFlowTransformer, ISingleFeaturePredictionTransformer<PolyaTreeClassifierModel>
{
    private protected PolyaTreeClassifierTransformer(
        InputSet features, PolyaTreeClassifierModel model, OutputColumn[] outputs, ScoreAnnotations scores, FitRecord record)
        : base(new(features, outputs) { ScoresRowsAlone = true, Scores = scores }, record.OrFrom(features, model.NeverMissing)) => Model = model;

    /// <summary>The classifier itself, which lists the features that it uses and works on spans of numbers.</summary>
    public PolyaTreeClassifierModel Model { get; }

    /// <summary>The name of the feature column, or of the first of several.</summary>
    public string FeatureColumnName => Plan.Features.Columns[0].Name;

    /// <summary>The type that the feature column had in training.</summary>
    public DataViewType FeatureColumnType => Plan.Features.Columns[0].Type;

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        Model.Write(writer);
    }

    private protected static (InputSet Features, PolyaTreeClassifierModel Model) ReadShared(ModelReader reader)
    {
        var features = InputSet.Read(reader);
        var model = PolyaTreeClassifierModel.Read(reader);
        features.RequireSlotCount(model.SlotCount);
        ModelReader.Require(features.SlotCount <= TableRequest.MostFeatureSlots, "a classifier has more features than it takes");
        return (features, model);
    }

    /// <summary>One result for each of the model's features, as a sparse vector over all the input's slots.</summary>
    private protected static OutputColumn Contributions(InputSet features, PolyaTreeClassifierModel model, Kernel kernel)
    {
        int[] slots = [.. model.Features.Select(feature => feature.Slot)];
        return new(
            ColumnNames.FeatureContributions,
            new VectorDataViewType(NumberDataViewType.Single, features.SlotCount),
            new() { SlotNames = features.SlotNames() },
            new(slots.Length, kernel) { RowByRow = true },
            (_, current) => (ValueGetter<VBuffer<float>>)((ref VBuffer<float> vector) =>
            {
                ReadOnlySpan<double> results = current();
                var editor = VBufferEditor.Create(ref vector, features.SlotCount, slots.Length);
                for (int i = 0; i < slots.Length; i++)
                    editor.Values[i] = (float)results[i];
                if (slots.Length < features.SlotCount)
                    slots.CopyTo(editor.Indices);
                vector = editor.Commit();
            }));
    }
}
