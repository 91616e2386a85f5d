using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A fitted selector: it adds a vector of the kept slots, and tells how every slot scored.</summary>
/// <inheritdoc cref="PolyaTreeSelectorEstimator" path="/remarks"/>
public sealed class PolyaTreeSelectorTransformer : TreeFlowTransformer
{
    internal PolyaTreeSelectorTransformer(InputColumn input, SlotScore[] scores, string outputColumn, FitRecord record)
        : base(CreatePlan(input, scores, outputColumn), record) => Scores = scores.AsReadOnly();

    /// <summary>Every slot of the input, kept or not, in slot order.</summary>
    public IReadOnlyList<SlotScore> Scores { get; }

    internal static PolyaTreeSelectorTransformer Read(ModelReader reader, FitRecord record)
    {
        string output = reader.ReadString();
        var input = InputColumn.Read(reader);
        ModelReader.Require(output.Length > 0 && input.Type is VectorDataViewType, "its output is not named, or its input is not a vector");
        return new(input, SlotScore.ReadAll(reader, input.SlotCount, slot => input.Describe(slot, alone: true).Name), output, record);
    }

    internal override void Write(ModelWriter writer)
    {
        writer.Write(Plan.Outputs[0].Name);
        Plan.Features.Columns[0].Write(writer);
        SlotScore.WriteAll(writer, Scores);
    }

    private static ScoringPlan CreatePlan(InputColumn input, SlotScore[] scores, string outputColumn)
    {
        int[] kept = [.. scores.Where(score => score.Selected).Select(score => score.Slot)];
        var subset = new SlotSubset(input, kept);
        var type = new VectorDataViewType(((VectorDataViewType)input.Type).ItemType, kept.Length);
        string[] names = [.. kept.Select(slot => scores[slot].Name)];
        ColumnAnnotations annotations = input.Annotations with { SlotNames = names, OneHotBlocks = subset.OneHotBlocks() };
        return new(new([input]), [OutputColumn.FromInput(outputColumn, type, annotations, row => input.Item.CreateGetter(subset, row))]);
    }
}
