using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

internal static class DriftPage
{
    public static string Render(string referenceName, string currentName, DriftReport report, IDataView reference, IDataView current) =>
        new Page(currentName).ToString();
}
