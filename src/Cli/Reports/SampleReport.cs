using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

internal static class SampleReport
{
    public static string Render(string source, IDataView? real, IDataView drawn) =>
        new Page(source).ToString();
}
