using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

internal static class RegressionReport
{
    public static string Render(string source, TreeFlowRegressionTransformer model, IDataView heldOut, string label) =>
        new Page(source).ToString();
}
