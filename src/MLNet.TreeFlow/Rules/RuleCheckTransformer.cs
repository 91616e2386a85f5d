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
        string output = ReadOutputName(reader);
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

    private static ScoringPlan CreatePlan(InputSet input, RuleModel model, string outputColumn)
    {
        // Whether the row is sound, and then its slots. Only a row that is not has to be put into words by the cursor's own thread.
        var verdict = new Calculation(1 + input.SlotCount, (rows, results) =>
        {
            results[0] = model.Check(rows.Features, _ => null).Length == 0 ? 1 : 0;
            rows.Features.CopyTo(results[1..]);
        })
        { RowByRow = true };

        Delegate CreateGetter(DataViewRow row, CurrentValues current)
        {
            Func<int, string?> textOf = input.TextReader(row);
            return (ValueGetter<ReadOnlyMemory<char>>)((ref ReadOnlyMemory<char> text) =>
            {
                ReadOnlySpan<double> results = current();
                text = (results[0] == 1 ? "" : model.Check(results[1..], textOf)).AsMemory();
            });
        }

        var output = new OutputColumn(outputColumn, TextDataViewType.Instance, ColumnAnnotations.None, verdict, CreateGetter) { ReadsInput = true };
        return new(input, [output]) { ScoresRowsAlone = true };
    }
}
