using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

internal static class ScreeningReport
{
    public static string Render(string source, IReadOnlyList<(string Column, double Evidence, bool Selected)> ranked, IDataView data, string label) =>
        new Page(source).ToString();
}
