using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A table's rules as a stage: it says which of them each row breaks, and leaves the other columns as they are.</summary>
/// <inheritdoc cref="RuleCheckEstimator" path="/remarks"/>
public sealed class RuleCheckTransformer : TreeFlowTransformer
{
    private readonly RuleModel _model;

    internal RuleCheckTransformer(InputSet input, RuleModel model, string outputColumn, FitRecord record)
        : base(CreatePlan(input, model, outputColumn), record) => _model = model;

    /// <summary>The rules that were found, less those that the options switch off.</summary>
    public IReadOnlyList<TableRule> Rules => _model.Rules.Public;

    internal static RuleCheckTransformer Read(ModelReader reader, FitRecord record)
    {
        var input = InputSet.Read(reader);
        string output = reader.ReadString();
        ModelReader.Require(output.Length > 0, "its output column is not named");
        var model = RuleModel.Read(reader);
        input.RequireSlotCount(model.Encoding.SlotCount);
        return new(input, model, output, record);
    }

    internal override void Write(ModelWriter writer)
    {
        Plan.Features.Write(writer);
        writer.Write(Plan.Outputs[0].Name);
        _model.Write(writer);
    }

    // Rows are not read ahead, so that the input is still on the row whose new text is to be named.
    private static ScoringPlan CreatePlan(InputSet input, RuleModel model, string outputColumn)
    {
        var slots = new Calculation(input.SlotCount, (rows, results) => rows.Features.CopyTo(results)) { RowByRow = true };
        Delegate CreateGetter(DataViewRow row, CurrentValues current)
        {
            Func<int, string?> textOf = input.TextReader(row);
            return (ValueGetter<ReadOnlyMemory<char>>)((ref ReadOnlyMemory<char> text) => text = model.Check(current(), textOf).AsMemory());
        }
        return new(input, [new(outputColumn, TextDataViewType.Instance, ColumnAnnotations.None, slots, CreateGetter)]) { ReadsAhead = false };
    }
}
