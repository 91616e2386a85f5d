using System.Text;
using System.Xml.Linq;
using MLNet.TreeFlow.Cli.Tests.Files;
using ParquetSharp;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

/// <summary>What goes in as one form of file comes out whole in another, and a model reads new files as it read its first.</summary>
public sealed class FileFormTests : IDisposable
{
    private readonly Workspace _space = new();

    public void Dispose() => _space.Dispose();

    [Fact]
    public void Scored_and_drawn_rows_are_written_as_typed_Parquet()
    {
        _space.Succeed("fit density parcels.csv -o d.zip");
        _space.Succeed("score d.zip parcels.csv -o scored.parquet");
        _space.Succeed("sample d.zip -n 40 -o drawn.parquet");
        _space.Succeed("sample d.zip -n 40 -o drawn.csv");

        Assert.Equal(["ByteArray", "Double", "Double", "Double", "ByteArray", "Boolean", "Int32", "Float"], Types("scored.parquet"));
        Assert.Equal(_space.Succeed("score d.zip drawn.csv").Output, _space.Succeed("score d.zip drawn.parquet").Output);
        Assert.Equal(_space.Succeed("score d.zip parcels.csv").Numbers("LogDensity"), _space.Succeed("score d.zip scored.parquet").Numbers("LogDensity"));
        Assert.Contains("--format is json", _space.Run("sample d.zip -o x.parquet --format json").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Long_numbers_keep_every_digit()
    {
        _space.Write("long.csv", ["x,signed,grouped,fine", .. Enumerable.Range(0, 30).Select(row =>
            Invariant($"{row},-1222619047149017{row % 10},\"12,226,190,471,490,179\",0.1234567890123456789"))]);
        _space.Succeed("fit density long.csv --columns x -o x.zip");
        _space.Succeed("score x.zip long.csv -o long.parquet");

        string json = _space.Succeed("score x.zip long.csv --format json").Output;
        Assert.All(["-12226190471490179", "\"12226190471490179", "0.1234567890123456789"], digits => Assert.Contains(digits, json, StringComparison.Ordinal));
        Assert.Equal("-12226190471490179", _space.Succeed("score x.zip long.parquet").Csv[9]["signed"]);
        Assert.Equal("Int64", Types("long.parquet")[1]);
    }

    [Fact]
    public void A_word_for_missing_among_categories_gets_a_notice_and_can_be_kept_for_the_life_of_the_model()
    {
        _space.Write("iata.csv", ["continent,seats", .. Enumerable.Range(0, 90).Select(row =>
            Invariant($"{(row % 3 == 0 ? "NA" : row % 3 == 1 ? "EU" : "AS")},{(row == 5 ? "NA" : 100 + row)}"))]);

        Assert.Matches("'NA' is read as a missing value in 'continent'.*line 2.*--not-missing NA", _space.Succeed("fit density iata.csv -o lost.zip").Error);
        Assert.DoesNotContain("missing value", _space.Succeed("fit density iata.csv -o kept.zip --not-missing NA").Error, StringComparison.Ordinal);
        Assert.Equal(["AS", "EU", "NA"], _space.Succeed("sample kept.zip").Csv.Select(row => row["continent"]).Distinct().Order());
        Assert.DoesNotContain("warning", _space.Succeed("score kept.zip iata.csv").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_model_remembers_how_its_file_was_read_and_yields_to_a_file_that_shows_otherwise()
    {
        var cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251);
        string[] lines = [.. Enumerable.Range(0, 60).Select(row =>
            Invariant($"{(row % 2 == 0 ? "Київ" : "Львів")} {(row == 3 ? "-999" : $"{1 + (row % 9)}.{100 + row}")} 0{1 + (row % 9)}/02/2024"))];
        File.WriteAllLines(_space.PathOf("old.csv"), lines, cyrillic);
        const string Options = "--delimiter space --header-line 0 --encoding windows-1251 --decimal comma --date-order dmy --missing -999";
        _space.Succeed($"fit density old.csv -o m.zip {Options}");
        _space.Write("plain.csv", ["Column1,Column2,Column3", "Київ,1100.0,2024-02-01"]);

        Outcome remembered = _space.Succeed("score m.zip old.csv");

        Assert.Equal(_space.Succeed($"score m.zip old.csv {Options}").Output, remembered.Output);
        Assert.Equal("1100", remembered.Csv[0]["Column2"]);
        Assert.Contains("--missing '-999'", remembered.Error, StringComparison.Ordinal);
        Assert.Equal(remembered.Numbers("LogDensity")[0], _space.Succeed("score m.zip plain.csv").Numbers("LogDensity").Single());
        Assert.NotNull(new Microsoft.ML.MLContext().Model.Load(_space.PathOf("m.zip"), out _).Find<TreeFlowDensityTransformer>());
    }

    [Fact]
    public void A_model_remembers_its_sheet()
    {
        object[][] Rows(int count) => [["x"], .. Enumerable.Range(0, count).Select(row => (object[])[row])];
        File.WriteAllBytes(_space.PathOf("book.xlsx"), Workbooks.Of(new("Notes", Rows(3)), new("Data", Rows(40))));
        _space.Succeed("fit density book.xlsx --sheet Data -o m.zip");

        Assert.Equal(40, _space.Succeed("score m.zip book.xlsx").Csv.Count);
        Assert.Equal(3, _space.Succeed("score m.zip book.xlsx --sheet Notes").Csv.Count);
    }

    [Theory]
    [InlineData("yes", "no")]
    [InlineData("1", "0")]
    public void Any_two_classes_get_the_binary_figures_and_the_page_agrees(string yes, string no)
    {
        void Write(string name, string first, string second)
        {
            var random = new Random(1);
            _space.Write(name, ["x,sold", .. Enumerable.Range(0, 400).Select(row =>
                Invariant($"{random.NextDouble() + (0.4 * (row % 2)):F3},{(row % 2 == 1 ? first : second)}"))]);
        }

        Write("words.csv", yes, no);
        Write("flags.csv", "true", "false");
        var words = _space.Succeed("fit classifier words.csv --label sold -o w.zip --format json --report w.html").Json;
        var flags = _space.Succeed("fit classifier flags.csv --label sold -o f.zip --format json").Json;
        var page = XDocument.Load(_space.PathOf("w.html"));

        // ML.NET's evaluator measures the true-or-false label.
        double area = flags.GetProperty("AreaUnderRocCurve").GetDouble();
        Assert.Equal(area, words.GetProperty("AreaUnderRocCurve").GetDouble(), 1e-6);
        Assert.Contains(Invariant($"{yes}: area under the curve {area:F3}"), page.Root.Value, StringComparison.Ordinal);
        int right = page.Descendants("td").Where(cell => cell.Attribute("class") is not null).Sum(cell => (int)cell);
        Assert.Equal(words.GetProperty("Accuracy").GetDouble(), right / 80.0, 1e-9);
    }

    [Fact]
    public void A_row_of_totals_is_to_be_removed_and_not_declared_missing()
    {
        _space.Write("sums.csv", ["shop,sales", .. Enumerable.Range(0, 40).Select(row => Invariant($"{row % 4},{row}")), "Total,780"]);

        string error = _space.Run("screen sums.csv --label shop").Error;

        Assert.Contains("Remove the row", error, StringComparison.Ordinal);
        Assert.DoesNotContain("--missing", error, StringComparison.Ordinal);
    }

    [Fact]
    public void Copied_columns_lose_nothing_in_Parquet()
    {
        _space.Write("in.csv", ["x,code,phone,money,at", .. Enumerable.Range(0, 30).Select(row =>
            Invariant($"{row},{row % 3:D3},+49151{row % 4},12345678901234567.8{row % 2},2024-01-01T09:00:0{row % 5}Z"))]);
        _space.Succeed("fit density in.csv --columns x -o x.zip");
        _space.Succeed("score x.zip in.csv -o out.parquet");

        Assert.Equal(_space.Succeed("score x.zip in.csv").Output, _space.Succeed("score x.zip out.parquet --ignore LogDensity").Output);
    }

    [Fact]
    public void A_number_that_means_missing_does_so_however_it_is_written()
    {
        _space.Write("a.csv", ["x", .. Enumerable.Range(0, 200).Select(row => row % 5 == 0 ? "-999" : $"{row}")]);
        _space.Write("b.csv", ["x", .. Enumerable.Range(0, 200).Select(row => row % 5 == 0 ? "-999.0" : $"{row}.0")]);

        _space.Succeed("drift a.csv b.csv --missing -999 --fail-on-drift");
    }

    [Fact]
    public void A_remembered_decimal_comma_does_not_reach_a_file_whose_commas_part_its_cells()
    {
        _space.Write("eu.csv", ["x;g", .. Enumerable.Range(0, 40).Select(row => Invariant($"{row},125;a"))]);
        _space.Write("us.csv", ["x,g", "20.125,a"]);
        _space.Succeed("fit density eu.csv --decimal comma -o m.zip");

        Assert.Equal([20.125], _space.Succeed("score m.zip us.csv").Numbers("x"));
    }

    [Fact]
    public void A_report_reads_another_spelling_of_two_classes_and_refuses_labels_that_the_model_never_had()
    {
        void Write(string name, string yes, string no) =>
            _space.Write(name, ["x,sold", .. Enumerable.Range(0, 100).Select(row => $"{row},{(row < 50 ? yes : no)}")]);
        Write("words.csv", "yes", "no");
        Write("digits.csv", "1", "0");
        Write("other.csv", "up", "down");
        _space.Succeed("fit classifier words.csv --label sold -o m.zip");

        _space.Succeed("score m.zip digits.csv --report m.html");

        Assert.Matches(@"accuracy on 100 rows is (9\d|100)%", XDocument.Load(_space.PathOf("m.html")).Root.Value);
        Assert.Contains("'no', 'yes'", _space.Run("score m.zip other.csv --report m.html").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void A_row_of_sums_gets_a_notice_even_without_a_name()
    {
        _space.Write("sums.csv", ["shop,sales", .. Enumerable.Range(0, 40).Select(row => Invariant($"s{row % 4},{row}")), ",780"]);

        Assert.Contains("line 42: the last row has the sum of column 'sales'", _space.Succeed("rules sums.csv").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void Too_many_columns_get_advice_for_the_command_line()
    {
        string header = string.Join(',', Enumerable.Range(0, 5000).Select(column => $"c{column}"));
        _space.Write("wide.csv", [header, .. Enumerable.Range(0, 12).Select(row => string.Join(',', Enumerable.Repeat(row, 5000)))]);

        Assert.Matches("4,096.*--columns.*treeflow screen", _space.Run("anomalies wide.csv").Error);
    }

    [Fact]
    public void Json_spells_out_changes_of_direction()
    {
        _space.Write("odd.csv", ["word,x", .. Enumerable.Range(0, 40).Select(row => Invariant($"{(row % 2 == 0 ? "a\u202Eb" : "c")},{row}"))]);
        _space.Succeed("fit density odd.csv -o m.zip");

        Outcome drawn = _space.Succeed("sample m.zip -n 20 --format json", onScreen: true);

        Assert.DoesNotContain('\u202E', drawn.Output);
        Assert.Contains("a\u202Eb", drawn.Json.EnumerateArray().Select(row => row.GetProperty("word").GetString()));
    }

    private string[] Types(string name)
    {
        using var file = new ParquetFileReader(_space.PathOf(name));
        return [.. Enumerable.Range(0, file.FileMetaData.NumColumns).Select(column => file.FileMetaData.Schema.Column(column).PhysicalType.ToString())];
    }
}
