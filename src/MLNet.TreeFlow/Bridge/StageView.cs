using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Model.OnnxConverter;

namespace MLNet.TreeFlow;

/// <summary>
/// A stage's output as ML.NET's ONNX export sees it. The export walks back through the views, and would take any other kind for
/// the raw data. Answering that a stage cannot be saved would still give a file, so a stage that has no export throws.
/// </summary>
internal sealed class StageView(IDataView source, TreeFlowTransformer stage) : MappedView(source, stage.Plan), ITransformCanSaveOnnx
{
    // The export asks this before it looks at the input's types, of which ONNX may lack some.
    public bool CanSaveOnnx(OnnxContext ctx) => Selector() is not null;

    public void SaveAsOnnx(OnnxContext ctx)
    {
        PolyaTreeSelectorTransformer selector = Selector();
        string input = selector.Plan.Features.Columns[0].Name;
        OutputColumn output = selector.Plan.Outputs[0];
        if (!ctx.ContainsColumn(input))
        {
            throw new NotSupportedException($"The feature selector cannot be exported to ONNX, because the stage that makes its input '{input}' was not. "
                + "Export a pipeline without that stage.");
        }

        // The input's variable is looked up first, as the output may take its name.
        string whole = ctx.GetVariableName(input);
        long[] kept = [.. selector.Scores.Where(score => score.Selected).Select(score => (long)score.Slot)];
        string slots = ctx.AddInitializer(kept, [kept.Length], "KeptSlots");
        string part = ctx.AddIntermediateVariable(output.Type, output.Name);
        OnnxNode gather = ctx.CreateNode("Gather", [whole, slots], [part], ctx.GetNodeName("Gather"), domain: "");
        gather.AddAttribute("axis", 1);
    }

    void ICanSaveModel.Save(ModelSaveContext ctx) =>
        throw new NotSupportedException($"The rows that a {stage.GetType().Name} gives are not a model. Save the transformer with Model.Save.");

    private PolyaTreeSelectorTransformer Selector() => stage as PolyaTreeSelectorTransformer ?? throw new NotSupportedException(
        $"{stage.GetType().Name} cannot be exported to ONNX. Of the stages of MLNet.TreeFlow, only the feature selector can. "
        + "Export the pipeline without this stage, or save it with Model.Save and run it in .NET.");
}
