using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

internal static class AnomalyReport
{
    public static string Render(string source, TreeFlowAnomalyTransformer detector, IDataView data, int top) =>
        new Page(source).ToString();
}
