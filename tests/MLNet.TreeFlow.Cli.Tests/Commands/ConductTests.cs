using System.Globalization;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

/// <summary>The rules that every command keeps: exit codes, safe files and safe text.</summary>
[Collection(nameof(Workspace))]
public sealed class ConductTests(Workspace work)
{
    [Theory]
    [InlineData("polish", "polish")]
    [InlineData("anomalies", "treeflow anomalies --help")]
    [InlineData("anomalies absent.csv", "absent.csv")]
    [InlineData("anomalies --tpo parcels.csv", "--tpo")]
    [InlineData("anomalies parcels.csv --top 0", "--top is 0")]
    [InlineData("anomalies parcels.csv --top many", "many")]
    [InlineData("anomalies parcels.csv --format xml", "one of: 'table' 'csv' 'json'. See")]
    [InlineData("anomalies parcels.csv --false-alarm-rate 2", "--false-alarm-rate has '2'")]
    [InlineData("anomalies parcels.csv --columns Wieght", "--columns names 'Wieght'")]
    [InlineData("anomalies parcels.csv --columns Weight --ignore weight", "no column left")]
    [InlineData("anomalies parcels.csv --report nowhere/page.html", "folder that does not exist")]
    [InlineData("anomalies parcels.csv --false-alarm-rate 0,05", "with a decimal point, such as 0.05. See")]
    [InlineData("anomalies tiny.csv", "has 2 rows, and at least 5 are needed. Supply more rows.")]
    [InlineData("screen tiny.csv --label A", "has 2 rows with a label, and at least 4")]
    [InlineData("screen parcels.csv", "--label")]
    [InlineData("screen parcels.csv --label Id", "identifier")]
    [InlineData("drift parcels.csv tiny.csv --fail-on-drift", "no column in common")]
    [InlineData("fit forest parcels.csv -o new.zip", "forest")]
    [InlineData("fit density parcels.csv", "--output")]
    [InlineData("fit density parcels.csv -o new.zip --quantiles 0.5", "--quantiles is for")]
    [InlineData("fit regression parcels.csv -o new.zip", "needs --label")]
    [InlineData("fit regression parcels.csv -o new.zip --label Service", "fit classifier")]
    [InlineData("fit classifier parcels.csv -o new.zip --label Price", "fit regression")]
    [InlineData("fit regression parcels.csv -o new.zip --label Price --quantiles 0.1,0.1", "--quantiles has '0.1' twice")]
    [InlineData("score anomaly.zip parcels.csv -o rows.tsv", "End the name in .csv, .json or .parquet")]
    [InlineData("sample anomaly.zip -o rows.xlsx", "End the name in .csv, .json or .parquet")]
    [InlineData("score parcels.csv anomaly.zip", "cannot be loaded")]
    [InlineData("score absent.zip parcels.csv", "no model")]
    [InlineData("score anomaly.zip tiny.csv", "lacks 'Weight'")]
    [InlineData("sample anomaly.zip", "not a density")]
    [InlineData("sample anomaly.zip -n -1", "-n is -1")]
    public void Bad_input_exits_with_2_and_one_line(string line, string expected)
    {
        work.Fit("anomaly");
        work.Write("tiny.csv", ["A,B", "1.5,2.5", "3.5,1.5"]);

        Outcome outcome = work.Run(line);

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        string[] lines = outcome.Error.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string error = Assert.Single(lines, text => !text.StartsWith("note: ", StringComparison.Ordinal));
        Assert.StartsWith("error: ", error);
        Assert.Contains(expected, error);
        Assert.False(File.Exists(work.PathOf("new.zip")));
    }

    [Theory]
    [InlineData("", "anomalies")]
    [InlineData("fit --help", "--quantiles")]
    [InlineData("--version", ".")]
    public void Help_is_a_result(string line, string expected) => Assert.Contains(expected, work.Succeed(line).Output);

    [Theory]
    [InlineData("score anomaly.zip parcels.csv -o parcels.csv")]
    [InlineData("score anomaly.zip parcels.csv -o ./anomaly.zip")]
    [InlineData("score anomaly.zip parcels.csv -o twice.csv --report twice.csv")]
    [InlineData("fit density parcels.csv -o parcels.csv")]
    [InlineData("anomalies parcels.csv --report parcels.csv")]
    public void An_output_never_replaces_another_file_of_the_run(string line)
    {
        work.Fit("anomaly");

        Outcome outcome = work.Run(line);

        Assert.Equal(2, outcome.Code);
        Assert.Contains("the same file as", outcome.Error);
        Assert.Equal(Workspace.Parcels(1), File.ReadAllLines(work.PathOf("parcels.csv")));
    }

    [Fact]
    public void An_input_is_recognised_through_links()
    {
        // Making a link needs a privilege on Windows.
        if (OperatingSystem.IsWindows())
            return;

        Directory.CreateSymbolicLink(work.PathOf("here"), ".");
        File.CreateSymbolicLink(work.PathOf("alias.csv"), "here/parcels.csv");

        Assert.Contains("the same file as an input", work.Run("fit density parcels.csv -o here/alias.csv").Error);
    }

    [Fact]
    public void An_interrupted_run_keeps_the_old_file_and_leaves_no_other()
    {
        work.Fit("density");
        work.Write("old.csv", ["old"]);
        string[] before = [.. Directory.GetFiles(work.Folder).Order()];
        using var interrupt = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        Outcome outcome = work.Run("sample density.zip -n 100000000000 -o old.csv", cancellation: interrupt.Token);

        Assert.Equal((130, "Stopped."), (outcome.Code, outcome.Error.Trim()));
        Assert.Equal(["old"], File.ReadAllLines(work.PathOf("old.csv")));
        Assert.Equal(before, Directory.GetFiles(work.Folder).Order());
    }

    [Fact]
    public void A_closed_pipe_ends_the_run_quietly()
    {
        work.Fit("density");
        using var pipe = new ClosedPipe();

        Outcome outcome = work.Run("sample density.zip -n 100000000000", pipe);

        Assert.Equal((141, ""), (outcome.Code, outcome.Error));
    }

    [Fact]
    public void Users_text_is_never_obeyed()
    {
        work.Fit("anomaly");
        const string Odd = "[red]x[/]\u001b[2J";
        work.Write("marked.csv", [$"{Workspace.Header},{Odd}", .. Workspace.Parcels(1)[1..].Select((line, i) => line + (i % 2 == 0 ? ",=1+1" : ",[bold"))]);

        Outcome table = work.Succeed("screen marked.csv --label Service", onScreen: true);
        Outcome csv = work.Succeed("score anomaly.zip marked.csv", onScreen: true);
        Outcome json = work.Succeed("score anomaly.zip marked.csv --format json");
        Outcome error = work.Run("screen marked.csv --label absent");

        Assert.Contains(@"[red]x[/]\u001b[2J", table.Output);
        Assert.All([table.Output, csv.Output, json.Output, error.Error], text => Assert.DoesNotContain('\u001b', text));
        Assert.Contains(",'=1+1,", csv.Output);
        Assert.Equal("=1+1", json.Json[0].GetProperty(Odd).GetString());
    }

    [Fact]
    public void Bars_are_drawn_only_on_a_terminal()
    {
        Assert.Contains("Screening", work.Succeed("screen parcels.csv --label Noise --ignore Id", onScreen: true).Error);
        Assert.Empty(work.Succeed("screen parcels.csv --label Noise --ignore Id").Error);
    }

    [Theory]
    [InlineData("table")]
    [InlineData("csv")]
    [InlineData("json")]
    public void The_culture_changes_nothing(string format)
    {
        string line = $"drift parcels.csv parcels.csv --false-alarm-rate 0.1 --format {format}";
        Outcome expected = work.Succeed(line);
        CultureInfo before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = ",", NumberGroupSeparator = "." } };
        try
        {
            Assert.Equal(expected, work.Succeed(line));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    private sealed class ClosedPipe() : StringWriter(CultureInfo.InvariantCulture)
    {
        public override void Write(string value) => throw new IOException("Broken pipe", 32);
    }
}
