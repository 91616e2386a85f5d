namespace MLNet.TreeFlow.Cli.Tests.Commands;

[Collection(nameof(Workspace))]
public sealed class AnalysisTests(Workspace work)
{
    [Fact]
    public void Anomalies_lists_a_planted_row_first_with_its_line_and_reason()
    {
        string[] lines = Workspace.Parcels(1);
        lines[50] = "P-odd,5.00,15.50,40.5,road,False,2024-03-01";
        work.Write("planted.csv", ["Parcels of 2024", "", .. lines]);

        Outcome outcome = work.Succeed("anomalies planted.csv --top 3 --format csv --report planted.html");

        var first = outcome.Csv[0];
        Assert.Equal(("53", "P-odd", "true", "Noise = 40.5"), (first["Line"], first["Id"], first["Flagged"], first["Why"]));
        Assert.Equal(3, outcome.Csv.Count);
        Assert.Equal(outcome.Numbers("Score").OrderDescending(), outcome.Numbers("Score"));
        Assert.Contains("note: Column 'Id' looks like an identifier", outcome.Error);
        string page = File.ReadAllText(work.PathOf("planted.html"));
        Assert.Contains("<svg", page);
        Assert.All(outcome.Csv, row => Assert.Contains($"Line {row["Line"]}: score", page));
    }

    [Fact]
    public void Anomalies_lists_rows_that_are_odd_for_one_reason_once_with_what_was_expected()
    {
        var random = new Random(1);
        string Row(int row) => $"{(row % 200 == 0 ? 99999 : random.Next(1000))},{random.Next(20, 60)}";
        work.Write("capped.csv", ["gain,age", .. Enumerable.Range(0, 2000).Select(Row)]);

        string[] table = work.Succeed("anomalies capped.csv --report capped.html").Output.Split('\n');
        Outcome csv = work.Succeed("anomalies capped.csv --top 10 --format csv");

        string capped = Assert.Single(table, line => line.Contains("99999", StringComparison.Ordinal));
        Assert.Matches(@"yes +│ +1\d │ gain is 99999; \d+ to 9\d\d is usual", capped);
        Assert.All(csv.Csv, row => Assert.StartsWith("gain is 99999; ", row["Explanation"]));
        Assert.Contains("rows have this reason", File.ReadAllText(work.PathOf("capped.html")));
    }

    [Fact]
    public void Anomalies_never_lets_a_lack_of_flags_pass_for_a_clean_file()
    {
        work.Write("small.csv", Workspace.Parcels(1)[..121]);

        Outcome table = work.Succeed("anomalies small.csv --columns Weight --report small.html");
        Outcome csv = work.Succeed("anomalies small.csv --columns Weight --false-alarm-rate 0.001 --format csv");

        Assert.Contains("of 120 rows are flagged, at a false-alarm rate of 0.01.", table.Output);
        Assert.All([table.Output, csv.Error, File.ReadAllText(work.PathOf("small.html"))], text => Assert.Contains("can go unflagged", text));
    }

    [Fact]
    public void The_seed_decides_the_result()
    {
        string With(int seed) => work.Succeed($"anomalies parcels.csv --columns weight,PRICE --format json --seed {seed}").Output;

        string first = With(3);
        Assert.Equal(first, With(3));
        Assert.NotEqual(first, With(4));
    }

    [Fact]
    public void Warnings_of_the_library_go_to_standard_error_in_the_tools_words()
    {
        work.Write("few.csv", Workspace.Parcels(1)[..31]);

        Outcome outcome = work.Succeed("anomalies few.csv --columns Weight --format json");

        Assert.StartsWith("warning: --false-alarm-rate is 0.01", outcome.Error);
        Assert.Equal(20, outcome.Json.GetArrayLength());
    }

    [Theory]
    [InlineData("service", "Express Price Weight")]
    [InlineData("Price", "Express Service Weight")]
    public void Screen_selects_the_columns_that_depend_on_the_label(string label, string expected)
    {
        var rows = work.Succeed($"screen parcels.csv --label {label} --format csv --report screen.html").Csv;

        Assert.Equal(5, rows.Count);
        Assert.Equal(expected.Split(' '), rows.Take(3).Select(row => row["Column"]).Order());
        Assert.Equal(["true", "true", "true", "false", "false"], rows.Select(row => row["Selected"]));
    }

    [Fact]
    public void Screen_selects_nothing_from_noise_and_names_constant_columns()
    {
        work.Write("constant.csv", Workspace.Parcels(1).Select((line, i) => line + (i == 0 ? ",Depot" : ",north")));

        Outcome outcome = work.Succeed("screen constant.csv --label Service --columns Noise --columns Depot");

        Assert.Contains("0 of 1 columns are selected", outcome.Output);
        Assert.Contains("'Depot'", outcome.Error);
    }

    [Fact]
    public void Drift_names_the_changed_column_and_fails_only_when_asked()
    {
        string[] lines = Workspace.Parcels(2, noiseShift: 0.5);
        lines[0] = lines[0].ToUpperInvariant();
        work.Write("shifted.csv", lines);

        Outcome failed = work.Run("drift parcels.csv shifted.csv --fail-on-drift --format json --report drift.html");

        Assert.Equal(1, failed.Code);
        var drifted = Assert.Single(failed.Json.GetProperty("Columns").EnumerateArray(), column => column.GetProperty("Drifted").GetBoolean());
        Assert.Equal("Noise", drifted.GetProperty("Name").GetString());
        Assert.NotEmpty(drifted.GetProperty("Regions").EnumerateArray());
        Assert.Contains("<svg", File.ReadAllText(work.PathOf("drift.html")));
        Assert.Matches("(?s)  Noise .* of the reference.*Drift in 1 of 6 columns", work.Succeed("drift parcels.csv shifted.csv").Output);
        Assert.Contains("No drift", work.Succeed("drift parcels.csv shifted.csv --fail-on-drift --ignore noise").Output);
    }

    [Fact]
    public void A_column_that_became_empty_is_drift_and_one_that_is_gone_is_noted()
    {
        work.Write("emptied.csv", Workspace.Parcels(2).Select((line, i) => i == 0 ? "Weight,Price,Express" : line.Split(',')[1] + ",,"));

        Outcome outcome = work.Succeed("drift parcels.csv emptied.csv --format csv");

        Assert.Equal(["Express", "Price"], outcome.Csv.SkipLast(1).Where(row => row["Drifted"] == "true").Select(row => row["Column"]).Order());
        Assert.Contains("The columns differ. Noise", outcome.Error);
    }
}
