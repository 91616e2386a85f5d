using System.Diagnostics;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;

namespace MLNet.TreeFlow.Manual.Tests;

public sealed class ManualTests
{
    private const string ToolComment = "// treeflow ";

    private static readonly ScriptOptions Options = ScriptOptions.Default
        .AddReferences(Directory.GetFiles(AppContext.BaseDirectory, "Microsoft.ML*.dll").Where(file => !file.Contains("Native", StringComparison.Ordinal)))
        .AddReferences(typeof(TreeFlowOptions).Assembly, typeof(TreeFlowDensityCatalog).Assembly)
        .AddImports("System", "System.Collections.Generic", "System.IO", "System.Linq", "Microsoft.ML", "MLNet.TreeFlow");

    public static TheoryData<string> Pages => [.. Page.Names];

    public static TheoryData<string> PagesWithCode => [.. Page.Names.Where(name => new Page(name).Code.Any())];

    // A page's blocks run in order as one script, so each sees the variables of those above it.
    [Theory]
    [MemberData(nameof(PagesWithCode))]
    public async Task Code_compiles_and_runs(string name)
    {
        // The blocks read and write files by bare names. This assembly has one test class, so nothing else runs meanwhile.
        var folder = Directory.CreateTempSubdirectory("treeflow-manual-");
        Environment.CurrentDirectory = folder.FullName;
        try
        {
            ScriptState<object> state = null;
            foreach (string code in new Page(name).Code)
            {
                foreach (string line in code.Split('\n').Where(line => line.StartsWith(ToolComment, StringComparison.Ordinal)))
                    await RunTool(line[ToolComment.Length..]);
                var options = Options.WithFilePath(name);
                state = await (state?.ContinueWithAsync(code, options) ?? CSharpScript.RunAsync(code, options, new Givens(name)));
            }

            // Views are lazy: they run only when read.
            foreach (var view in state.Variables.Select(variable => variable.Value).OfType<IDataView>())
                Assert.NotEmpty(view.Preview(maxRows: 5).RowView);
        }
        finally
        {
            Environment.CurrentDirectory = AppContext.BaseDirectory;
            folder.Delete(recursive: true);
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    [InlineData("benchmarks/README.md")]
    public void Links_resolve(string name) => Assert.All(new Page(name).Links, link =>
    {
        Assert.True(Path.Exists(link.Path), $"{name} links to {link.Path}, which does not exist.");
        if (link.Anchor.Length > 0)
            Assert.Contains(link.Anchor, new Page(link.Path).Anchors);
    });

    private static async Task RunTool(string arguments)
    {
        Givens.WriteParcels("parcels.csv");
        string tool = Path.Combine(AppContext.BaseDirectory, "MLNet.TreeFlow.Cli.dll");
        string dotnet = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using var process = Process.Start(new ProcessStartInfo(dotnet, [tool, .. arguments.Split(' ')]) { RedirectStandardError = true });
        string errors = await process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        Assert.True(process.ExitCode == 0, $"treeflow {arguments}: {errors}");
    }
}
