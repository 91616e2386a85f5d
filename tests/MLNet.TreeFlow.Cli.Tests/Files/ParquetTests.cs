using ParquetSharp;

namespace MLNet.TreeFlow.Cli.Tests.Files;

public sealed class ParquetTests : FileTest
{
    [Fact]
    public void Every_kind_of_flat_column_is_spelled_by_its_meaning()
    {
        var moment = new DateTime(2024, 3, 1, 12, 30, 15, 250);
        (ParquetColumn Column, string Cell)[] cases =
        [
            (new("runs", new[] { true }, Encoding: Encoding.Rle), "true"),
            (new("half", new[] { (Half)1.5 }), "1.5"),
            (new("split", new[] { 0.1f }, Encoding: Encoding.ByteStreamSplit), "0.1"),
            (new("delta", new[] { long.MinValue }, Encoding: Encoding.DeltaBinaryPacked), "-9223372036854775808"),
            (new("unsigned", new[] { uint.MaxValue }), "4294967295"),
            (new("wide", new[] { ulong.MaxValue }), "18446744073709551615"),
            (new("money", new[] { -0.05m }, LogicalType.Decimal(29, 2)), "-0.05"),
            (new("day", new[] { new Date(1969, 7, 20) }), "1969-07-20"),
            (new("millis", new[] { moment }, LogicalType.Timestamp(false, TimeUnit.Millis)), "2024-03-01T12:30:15.25"),
            (new("nanos", new[] { new DateTimeNanos(moment) }, LogicalType.Timestamp(true, TimeUnit.Nanos)), "2024-03-01T12:30:15.25Z"),
            (new("clock", new[] { TimeSpan.FromHours(9.5) }), "09:30:00"),
            (new("uuid", new[] { Guid.Parse("00112233-4455-6677-8899-aabbccddeeff") }), "00112233-4455-6677-8899-aabbccddeeff"),
            (new("bytes", new byte[][] { [0, 255] }), "0x00FF"),
        ];

        Assert.Equal(cases.Select(one => one.Cell), Open(Parquets.Of([.. cases.Select(one => one.Column)])).Rows().Single().Cells);
    }

    [Fact]
    public void Nulls_keep_their_rows_across_batches_and_groups()
    {
        double?[] values = [.. Enumerable.Range(0, 5000).Select(row => row % 7 == 0 ? null : (double?)row)];

        Assert.Equal(values.Select(value => value ?? double.NaN), Read<double>(Open(Parquets.Of([new("x", values)], groupSize: 3001)), "x"));
    }

    [Fact]
    public void A_damaged_column_is_named_if_it_is_used_and_not_decoded_if_it_is_not()
    {
        string[] words = ["aaa", "a word in the middle", "zzz"];
        double[] numbers = [1, 2, 3];
        byte[] bytes = Parquets.Of([new("x", numbers), new("note", words)]);
        bytes[bytes.AsSpan().IndexOf("middle"u8)] ^= 1;

        AssertRefused(() => Open(bytes), "column 'note'", "--ignore");
        Assert.Equal(numbers, Read<double>(Open(bytes, new() { IsUsed = name => name == "x" }), "x"));
    }

    [Fact]
    public void A_row_has_the_length_limit_of_a_CSV_file()
    {
        string[] cells = [new('x', 3_000_000)];

        AssertRefused(() => Open(Parquets.Of([new("a", cells), new("b", cells)])), "row 1", "4,000,000");
    }
}
