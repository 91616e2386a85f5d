using System.CommandLine;
using System.Globalization;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli.Tests.Files;

public sealed class ColumnTests : FileTest
{
    [Theory]
    [InlineData("1,234,567.5", 1234567.5)]
    [InlineData("1.234.567,5", 1234567.5)]
    [InlineData("1\u202F234,5", 1234.5)]
    [InlineData("1'234.5", 1234.5)]
    [InlineData("12,34,567", 1234567)]
    [InlineData("0,125", 0.125)]
    [InlineData("1,5E-3", 0.0015)]
    [InlineData("−5", -5)]
    [InlineData("398,51-", -398.51)]
    [InlineData("($1,200.50)", -1200.5)]
    [InlineData("-3,50 €", -3.5)]
    [InlineData("12.3%", 0.123)]
    [InlineData("-Inf", double.NegativeInfinity)]
    public void Numbers_are_read_as_people_write_them(string cell, double value) => Assert.Equal([value], Read<double>(Open($"k;x\na;{cell}"), "x"));

    [Theory]
    [InlineData("2024-03-15T14:30:00.25Z", "2024-03-15 14:30:00.25")]
    [InlineData("2024-03-15 14:30-05:30", "2024-03-15 20:00")]
    [InlineData("2024-03-15T14:30:07", "2024-03-15 14:30:07")]
    [InlineData("2024/3/5", "2024-03-05")]
    [InlineData("3/15/2024 2:30 PM", "2024-03-15 14:30")]
    [InlineData("15-Mar-24", "2024-03-15")]
    [InlineData("April 5th, 2024", "2024-04-05")]
    [InlineData("Fri, 15 Mar 2024 14:30:00 GMT", "2024-03-15 14:30")]
    [InlineData("2024-03", "2024-03-01")]
    public void Times_are_read_as_people_write_them(string cell, string time) =>
        Assert.Equal([DateTime.Parse(time, CultureInfo.InvariantCulture)], Read<DateTime>(Open($"k;x\na;{cell}"), "x"));

    [Theory]
    [InlineData("k;x\na;5\nb;1.234", "--decimal")]
    [InlineData("k,x\na,5\nb,\"1,234\"", "--decimal")]
    [InlineData("k;x\na;1.5\nb;2,5", "'1.5' in line 2")]
    [InlineData("k;x\na;01/01/2024\nb;01/02/2024", "--date-order")]
    [InlineData("k;x\na;13/01/2024\nb;01/14/2024", "order of day and month")]
    [InlineData("k;x\na;$5\nb;€5", "unit")]
    [InlineData("k;x\na;5%\nb;5", "unit")]
    [InlineData("k;x\na;1\nb;oops\nc;3", "--missing 'oops'")]
    [InlineData("k;x\na;2024-01-01\nb;2024-02-30\nc;2024-03-01", "not a date")]
    public void A_doubtful_cell_is_named_when_its_column_is_used(string text, string mend)
    {
        DataFile file = Open(text);
        AssertRefused(() => View(file), "line 3", "column 'x'", mend);
        Assert.Equal("a", Read<string>(file, "k")[0]);
    }

    [Fact]
    public void Options_or_other_cells_settle_the_doubt()
    {
        Assert.Equal([1234.0], Read<double>(Open("k;x\na;1.234", Parse("--decimal comma")), "x"));
        Assert.Equal([1.234], Read<double>(Open("k;x\na;1.234", Parse("--decimal point")), "x"));
        Assert.Equal([1234.0], Read<double>(Open("k;x\n0,5;1.234"), "x"));
        Assert.Equal([1.234], Read<double>(Open("k,x\na,1.234"), "x"));
        Assert.Equal(1234, Read<double>(Open(Lines("k;x", 500, i => i < 499 ? "a;1.234" : "a;0,5")), "x")[0]);
        Assert.Equal([new DateTime(2003, 2, 1)], Read<DateTime>(Open("x\n01/02/03", Parse("--date-order dmy")), "x"));
        Assert.Equal([new DateTime(2003, 1, 2)], Read<DateTime>(Open("x\n01/02/03", Parse("--date-order mdy")), "x"));
        Assert.Equal([new DateTime(2001, 2, 3)], Read<DateTime>(Open("x\n01/02/03", Parse("--date-order ymd")), "x"));
        Assert.Equal([1, double.NaN, double.NaN], Read<double>(Open("x\n1\noops\n-999", Parse("--missing oops --missing -999")), "x"));
        Assert.Equal(["1", "oops", "3"], Read<string>(Open("x\n1\noops\n3", Parse("--text X")), "x"));
        Assert.Equal([123.0], Read<double>(Open("k x\na 00123", Parse("--numbers x --delimiter space")), "x"));
    }

    [Theory]
    [InlineData("--delimiter ab", "--delimiter")]
    [InlineData("--decimal x", "--decimal")]
    [InlineData("--encoding klingon", "--encoding")]
    [InlineData("--header-line 9", "--header-line")]
    [InlineData("--text y", "no such column")]
    [InlineData("--text x --numbers x", "both")]
    public void A_bad_option_is_named(string arguments, string message) => AssertRefused(() => Open("x\n1", Parse(arguments)), message);

    [Fact]
    public void Columns_get_the_type_that_a_person_would_give_them()
    {
        DataFile file = Open(Lines(
            "OrderId,store_id,paid,code,zip,note,doors,version,blank,income",
            60,
            i => $"{i}.0,{i % 3},{i * 7},A{i},0{1000 + (i % 4)},this is note {i},"
                + $"{(i % 4 == 0 ? "5more" : i % 4)},1.2.1{i % 3},,{(i % 3 == 0 ? "unknown" : i)}"));
        Assert.Equal(
            "Identifier Number Number Identifier Category FreeText Category Category Empty Number",
            string.Join(' ', file.Columns.Select(column => column.Type)));
        Assert.Contains("'5more'", Assert.Single(Notices));
        AssertRefused(() => Read<double>(file, "income"), "'unknown'");
    }

    [Fact]
    public void A_column_is_read_in_the_type_that_a_model_needs()
    {
        DataFile file = Open("flag,answer,n,word\ntrue,yes,1.5,None\n,no,2,x\nfalse,Y,3,-");
        Assert.Equal([1, double.NaN, 0], Read<double>(file, "flag"));
        Assert.Equal([true, false, true], Read<bool>(file, "answer", BooleanDataViewType.Instance));
        Assert.Equal([1.5f, 2, 3], Read<float>(file, "n", NumberDataViewType.Single));
        Assert.Equal(["1.5", "2", "3"], Read<string>(file, "n", TextDataViewType.Instance));
        Assert.Equal(["None", "x", "-"], Read<string>(file, "word"));
        AssertRefused(() => Read<bool>(file, "flag", BooleanDataViewType.Instance), "line 3", "missing");
        AssertRefused(() => Read<double>(file, "word", NumberDataViewType.Double), "line 3", "'x' is not a number");
        AssertRefused(() => Read<DateTime>(file, "n", DateTimeDataViewType.Instance), "line 2", "not a date");
        Assert.Null(file.Find("other"));
    }

    private static ReadOptions Parse(string arguments)
    {
        var (binder, command) = (new ReadOptionsBinder(), new Command("read"));
        binder.AddTo(command);
        ParseResult result = command.Parse(arguments);
        Assert.Empty(result.Errors);
        return binder.From(result);
    }
}
