namespace MLNet.TreeFlow.Cli.Tests.Files;

public sealed class WorkbookTests : FileTest
{
    private static readonly byte[] Book = Workbooks.Of(
        new("Lookup", [["code"], [0]], IsHidden: true), new("Blank", []), new("North", [["n"], [1]]), new("South", [["n"], [2]]));

    [Fact]
    public void The_first_visible_sheet_with_cells_is_read_and_another_can_be_named()
    {
        Assert.Equal([1], Read<double>(Open(Book), "n"));
        Assert.Matches("'North', 'South'.*'North' is read.*--sheet", Assert.Single(Notices));
        Assert.Equal([2], Read<double>(Open(Book, new() { Sheet = "south" }), "n"));
        Assert.Equal([2], Read<double>(Open(Book, new() { Sheet = "4" }), "n"));
        AssertRefused(() => Open(Book, new() { Sheet = "East" }), "--sheet is 'East'", "'South'");
        AssertRefused(() => Open("n\n1", new() { Sheet = "East" }), "--sheet is 'East'", "not a workbook");
        AssertRefused(() => Open(Book[..^40]), "cannot be read as a workbook");
    }

    [Fact]
    public void Times_of_day_and_cells_merged_downwards_mean_what_they_show()
    {
        object[][] rows = [["shop", "opens"], ["a", TimeSpan.FromHours(9.5)], [null, TimeSpan.Zero], [null, TimeSpan.FromHours(18)]];
        DataFile file = Open(Workbooks.Of(new Sheet("S", rows, Merged: "A2:A3")));

        Assert.Equal(["a", "a", ""], Read<string>(file, "shop"));
        Assert.Equal([TimeSpan.FromHours(9.5), TimeSpan.Zero, TimeSpan.FromHours(18)], Read<TimeSpan>(file, "opens"));
    }

    [Fact]
    public void A_stored_number_is_never_read_by_the_decimal_mark_of_text()
    {
        byte[] book = Workbooks.Of(new Sheet("S", [["stored", "typed", "both"], [1.234, "2,5", 1.234], [5.678, "3,5", "4,5"]]));

        Assert.Equal([1.234, 5.678], Read<double>(Open(book), "stored"));
        AssertRefused(() => Read<double>(Open(book), "both"), "row 3", "'4,5'", "--decimal comma");
        Assert.Equal([1.234, 4.5], Read<double>(Open(book, new() { Decimal = ',' }), "both"));
    }

    [Fact]
    public void A_failed_formula_is_not_a_missing_value_in_silence()
    {
        static object Ratio(int row) => row == 4 ? new FailedCell("#DIV/0!") : row == 9 ? new FailedCell("#N/A") : row / 4.0;
        object[][] rows = [["a", "ratio"], .. Enumerable.Range(0, 30).Select(row => (object[])[row, Ratio(row)])];
        byte[] book = Workbooks.Of(new("Other", [], IsHidden: true), new("S", rows));

        AssertRefused(() => Read<double>(Open(book), "ratio"), "row 6", "'#DIV/0!'", "--missing");
        Assert.Equal(2, Read<double>(Open(book, new() { MissingWords = ["#DIV/0!"] }), "ratio").Count(double.IsNaN));
    }

    [Fact]
    public void A_cell_beside_the_table_is_refused_by_its_row() => AssertRefused(
        () => Open(Workbooks.Of(new Sheet("S", [["a", "b"], .. Enumerable.Range(0, 150).Select(row => (object[])[row, 1, row == 140 ? "check" : null])]))),
        "row 142",
        "'check'");
}
