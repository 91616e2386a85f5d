namespace MLNet.TreeFlow.Cli.Tests.Files;

public sealed class OutputTests : FileTest
{
    [Theory]
    [InlineData("=1+2", "'=1+2")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData("+A1", "'+A1")]
    [InlineData("\t=A1", "\"'\t=A1\"")]
    [InlineData("a;=A1", "\"a;=A1\"")]
    [InlineData("say \"hi\"\n", "\"say \"\"hi\"\"\n\"")]
    [InlineData("-5", "-5")]
    [InlineData("-1,5", "\"-1,5\"")]
    [InlineData("-1e-3", "-1e-3")]
    [InlineData("", "\"\"")]
    public void Text_is_never_a_formula_and_numbers_stay_numbers(string cell, string written) => Assert.Equal(written + "\n", Row(cell));

    [Fact]
    public void Values_are_written_in_the_invariant_culture() => Assert.Equal(
        "-1234.5,0.1,,,true,2024-02-01,2024-02-01T03:04:05.5,,-Infinity\n",
        Row(-1234.5, 0.1f, double.NaN, null, true,
            new DateTime(2024, 2, 1), new DateTime(2024, 2, 1, 3, 4, 5, 500), default(DateTime), double.NegativeInfinity));

    [Fact]
    public void An_interrupted_write_leaves_things_as_they_were()
    {
        string existing = Save([1, 2, 3]);
        foreach (string path in new[] { existing, Path.Combine(Folder, "new") })
        {
            Assert.Throws<OperationCanceledException>(() => AtomicFile.Write(path, stream =>
            {
                stream.Write(new byte[100_000]);
                throw new OperationCanceledException();
            }));
        }

        Assert.Equal([existing], Directory.GetFiles(Folder));
        Assert.Equal([1, 2, 3], File.ReadAllBytes(existing));
    }

    [Fact]
    public void A_finished_write_replaces_the_file_and_keeps_its_link_and_permissions()
    {
        string existing = Save([1, 2, 3]), path = existing;
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(existing, Private);
            path = File.CreateSymbolicLink(Path.Combine(Folder, "link"), existing).FullName;
        }

        AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream);
            writer.Write("new");
        });
        Assert.Equal("new", File.ReadAllText(existing));
        Assert.True(OperatingSystem.IsWindows() || File.GetUnixFileMode(existing) == Private);
    }

    [Fact]
    public void A_path_that_cannot_be_written_is_refused_before_any_work()
    {
        AssertRefused(() => AtomicFile.Write(Folder, _ => Assert.Fail()), "folder");
        AssertRefused(() => AtomicFile.Write(Path.Combine(Folder, "none", "out.csv"), _ => Assert.Fail()), "does not exist");
    }

    private static string Row(params object[] cells)
    {
        using var text = new StringWriter();
        new CsvOutput(text).WriteRow(cells);
        return text.ToString();
    }
}
