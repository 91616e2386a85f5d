using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Cli.Tests.Files;

public sealed class SavedFormsTests : FileTest
{
    private const string Clean = "city,price,day,paid\nZürich,1234.5,2024-01-31,true\nKöln,-0.25,2024-02-01,false\n,,,true\nNew York,7,2023-12-05,false\n";

    private static readonly Dictionary<string, byte[]> Forms = new()
    {
        ["clean"] = Utf8(Clean),
        ["UTF-8 mark"] = Utf8('\uFEFF' + Clean),
        ["UTF-16"] = Encoding.Unicode.GetBytes('\uFEFF' + Clean),
        ["UTF-16 big-endian"] = Encoding.BigEndianUnicode.GetBytes('\uFEFF' + Clean),
        ["UTF-16 unmarked"] = Encoding.Unicode.GetBytes(Clean),
        ["UTF-32"] = Encoding.UTF32.GetBytes('\uFEFF' + Clean),
        ["Windows-1252"] = Encoding.Latin1.GetBytes(Clean),
        ["combining accents"] = Utf8(Clean.Replace("ü", "u\u0308")),
        ["gzip"] = Gzip(Utf8(Clean)),
        ["gzipped UTF-16 tabs"] = Gzip(Encoding.Unicode.GetBytes('\uFEFF' + Clean.Replace(',', '\t'))),
        ["tabs"] = Utf8(Clean.Replace(',', '\t')),
        ["bars"] = Utf8(Clean.Replace(',', '|')),
        ["semicolons"] = Utf8(Clean.Replace(',', ';')),
        ["delimiter hint"] = Utf8("sep=;\n" + Clean.Replace(',', ';')),
        ["decimal commas"] = Utf8(Clean.Replace(',', ';').Replace('.', ',').Replace("1234", "1.234")),
        ["thousands"] = Utf8(Clean.Replace("1234.5", "\"1,234.5\"")),
        ["CRLF"] = Utf8(Clean.Replace("\n", "\r\n")),
        ["CR"] = Utf8(Clean.Replace('\n', '\r')),
        ["no last line end"] = Utf8(Clean.TrimEnd()),
        ["quoted"] = Utf8(Regex.Replace(Clean, "[^,\n]+", "\"$0\"")),
        ["spaces"] = Utf8(Regex.Replace(Clean, "[^,\n]+", " \"$0\u00A0\" ")),
        ["title"] = Utf8("Sales, by city\n\n" + Clean),
        ["padded title"] = Utf8("Sales,,,\nExported,2024-03-01,,\n,,,\n" + Clean),
        ["empty rows"] = Utf8(Clean.Replace("\n", "\n\n,,,\n \n")),
        ["trailing delimiters"] = Utf8(Clean.Replace("\n", ",\n")),
        ["missing words"] = Utf8(Clean.Replace(",,,", "NULL,NA,n/a,")),
        ["placeholders"] = Utf8(Clean.Replace(",,,", ",-,None,")),
        ["capitals"] = Utf8(Clean.Replace("city,price,day,paid", "CITY,PRICE,Day,PAID").Replace("true", "TRUE")),
        ["day first"] = Utf8(Regex.Replace(Clean, @"(\d{4})-(\d\d)-(\d\d)", "$3.$2.$1")),
        ["month first"] = Utf8(Regex.Replace(Clean, @"20(\d\d)-0?(\d+)-0?(\d+)", "$2/$3/$1")),
    };

    public static TheoryData<string> FormNames => [.. Forms.Keys];

    [Theory]
    [MemberData(nameof(FormNames))]
    public void Every_form_reads_as_the_clean_file(string form) => AssertClean(Open(Forms[form]));

    [Fact]
    public void Parquet_reads_as_the_clean_file_across_row_groups()
    {
        string[] cities = ["Zürich", "Köln", null, "New York"];
        double?[] prices = [1234.5, -0.25, null, 7];
        DateTime?[] days = [new(2024, 1, 31), new(2024, 2, 1), null, new(2023, 12, 5)];
        bool[] paid = [true, false, true, false];
        int[][] tags = [[1, 2], [], [3], [4]];
        foreach (int groupSize in new[] { 3, 4 })
        {
            byte[] bytes = Parquets.Of([new("City", cities), new("Price", prices), new("Day", days), new("Paid", paid), new("Tags", tags)], groupSize);
            AssertClean(Open(bytes, new() { Decimal = ',' }));
            Assert.Contains("'Tags' holds lists", Notices[^1]);
            AssertRefused(() => Open(bytes[..^20]), "Parquet");
        }
    }

    [Fact]
    public void A_workbook_reads_as_the_clean_file()
    {
        object[][] rows =
        [
            ["city", "price", "day", "paid"],
            ["Zürich", 1234.5, new DateTime(2024, 1, 31), true],
            ["Köln", -0.25, new DateTime(2024, 2, 1), false],
            [null, null, null, true],
            ["New York", "7", "2023-12-05", false],
        ];
        AssertClean(Open(Workbooks.Of(new Sheet("Sales", rows))));
        AssertClean(Open(Workbooks.Of(new Sheet("Sales", rows)), new() { Decimal = ',' }));
        AssertClean(Open(Workbooks.Of(new Sheet("Sales", [[null, "Sales in 2024"], [], .. rows.Select(row => (object[])[null, .. row])]))));
    }

    [Fact]
    public void A_code_page_is_announced_and_can_be_named()
    {
        Open(Forms["Windows-1252"]);
        Assert.Matches("line 2, column 'city'.*Zürich.*--encoding", Assert.Single(Notices));

        Encoding cyrillic = CodePagesEncodingProvider.Instance.GetEncoding(1251);
        Assert.Equal(["Київ"], Read<string>(Open(cyrillic.GetBytes("city\nКиїв"), new() { Encoding = cyrillic }), "city"));
        AssertRefused(() => Open([.. Utf8(Clean), .. Encoding.Latin1.GetBytes("Köln,1,,true")]), "line 6", "--encoding");
        AssertRefused(() => Open([0xE9, .. Utf8(Clean)]), "line 1", "--encoding");
    }

    [Theory]
    [InlineData("\n")]
    [InlineData("\r\n")]
    [InlineData("\r")]
    public void Rows_keep_their_cells_and_line_numbers(string end)
    {
        DataFile file = Open("Title\nnote,n\n\n\"a, \"\"b\"\"\nc\",1.50\n5\" pipe,NA\n".Replace("\n", end));
        Assert.Equal([4L, 6], file.Rows().Select(row => row.Line));
        Assert.Equal([$"a, \"b\"{end}c", "1.50", "5\" pipe", "NA"], file.Rows().SelectMany(row => row.Cells));
        Assert.Matches("line 2.*--header-line", Assert.Single(Notices));
    }

    [Theory]
    [InlineData(",a\n0,x\n1,y", null, "Column1 a", 2)]
    [InlineData("land,2019,2020\nx,1,2\ny,3,4", null, "land 2019 2020", 2)]
    [InlineData("a,b\nx,y,\nz,w,", null, "a b", 2)]
    [InlineData("a,b,c\n1,,\n2,,\n3,4,5", null, "a b c", 3)]
    [InlineData("a\n1\n\"\"\n\n2", null, "a", 3)]
    [InlineData("1,x\n2,y", 0, "Column1 Column2", 2)]
    [InlineData("my,title\na,b\n1,2", 2, "a b", 1)]
    public void The_header_is_found(string text, int? line, string names, int rows)
    {
        DataFile file = Open(text, new() { HeaderLine = line });
        Assert.Equal(names.Split(' '), file.Columns.Select(column => column.Name));
        Assert.Equal(rows, file.RowCount);
    }

    [Theory]
    [InlineData("", "is empty")]
    [InlineData("a,b\n", "no rows")]
    [InlineData("PK\u0003\u0004xl/workbook.xml", "Save the sheet as CSV")]
    [InlineData("\u007FELF\0\0\0\0\0\0\0\0", "not a text file")]
    [InlineData("[{\"a\":1}]", "JSON")]
    [InlineData("a,a\n1,2", "both named 'a'")]
    [InlineData("x,1.5\ny,2.5\nz,3", "--header-line 0")]
    [InlineData("a,b\n1,2\n3,4\n5", "line 4")]
    [InlineData("a,b\n1,2\n3,4\n5,6,7", "line 4")]
    [InlineData("a,b\n1,x\n2,\"y\n3,z\n4,w", "line 3: a quotation mark")]
    [InlineData("a,b\n1,x\n2,\"y\n3,\"z\"\n4,w", "line 3: a quotation mark")]
    [InlineData("my,title\na,b\n1,2\n3,4", "--header-line 2")]
    public void What_is_not_a_table_is_refused(string text, string message) => AssertRefused(() => View(Open(text)), message);

    [Fact]
    public void A_row_of_totals_is_pointed_out()
    {
        Assert.Equal(5, Open(Clean + "Total,1241.25,,").RowCount);
        Assert.Contains("line 6: the last row says 'Total'", Assert.Single(Notices));
    }

    [Fact]
    public void Damage_and_excess_are_refused()
    {
        AssertRefused(() => Open([0xD0, 0xCF, 0x11, 0xE0, 0xA1]), "workbook");
        AssertRefused(() => Open(Gzip(Utf8(Lines("a", 5000, i => $"{i}")))[..^2000]), "cut short");
        AssertRefused(() => Open("a,b\n1," + new string('x', 2 * CheckedText.LongestRow)), "line 2", "4,000,000");
        AssertRefused(() => Open(string.Join(',', Enumerable.Repeat("c", RowSource.MostColumns + 1))), "50,000 columns");
        AssertRefused(() => DataFile.Open(Folder, new(), Notices.Add, default), "folder");
        AssertRefused(() => DataFile.Open(Path.Combine(Folder, "none"), new(), Notices.Add, default), "no file");
    }

    [Fact]
    public void Reading_stops_when_cancelled_or_when_the_file_changes()
    {
        using var stop = new CancellationTokenSource();
        DataFile file = DataFile.Open(Save(Utf8(Clean)), new(), Notices.Add, stop.Token);
        File.AppendAllText(file.Path, "Bern,1,,true\n");
        AssertRefused(() => Read<double>(file, "price"), "changed");
        stop.Cancel();
        Assert.Throws<OperationCanceledException>(() => file.Rows().First());
        Assert.Throws<OperationCanceledException>(() => DataFile.Open(file.Path, new(), Notices.Add, stop.Token));
    }

    private static void AssertClean(DataFile file)
    {
        Assert.Equal([ColumnType.Category, ColumnType.Number, ColumnType.Time, ColumnType.Boolean], file.Columns.Select(column => column.Type));
        Assert.Equal(["Zürich", "Köln", "", "New York"], Read<string>(file, " city "));
        Assert.Equal([1234.5, -0.25, double.NaN, 7], Read<double>(file, "price"));
        Assert.Equal([new(2024, 1, 31), new(2024, 2, 1), default, new DateTime(2023, 12, 5)], Read<DateTime>(file, "day"));
        Assert.Equal([true, false, true, false], Read<bool>(file, "paid"));
    }

    private static byte[] Utf8(string text) => Encoding.UTF8.GetBytes(text);

    private static byte[] Gzip(byte[] bytes)
    {
        using var result = new MemoryStream();
        using (var zip = new GZipStream(result, CompressionLevel.Fastest))
            zip.Write(bytes);
        return result.ToArray();
    }
}
