namespace MLNet.TreeFlow.Cli;

/// <summary>The record that names the columns of a CSV file or a sheet.</summary>
/// <param name="Line">Its line, or 0 if there is none.</param>
/// <param name="Cells">One for each column, empty if there is no header.</param>
/// <param name="Notice">What to say if text above it is skipped.</param>
internal sealed record Header(long Line, string[] Cells, string? Notice)
{
    /// <param name="path">The file, for messages.</param>
    /// <param name="unit">What its records are called.</param>
    /// <param name="sample">Its first records, from the given line on.</param>
    /// <param name="givenLine">The value of --header-line.</param>
    /// <param name="delimiter">What joins cells in a message.</param>
    public static Header Find(string path, string unit, List<FileRow> sample, int? givenLine, char delimiter)
    {
        if (givenLine > 0 && (sample.Count == 0 || sample[0].Line != givenLine))
            throw new InputException($"--header-line is {givenLine}, but '{path}' has no column names on that {unit}.");
        if (sample.Count == 0)
            throw new InputException($"'{path}' is empty.");
        if (sample.Exists(row => Layout.Width(row) > RowSource.MostColumns))
            throw RowSource.TooManyColumns(path);

        int index = givenLine is null ? Layout.FindHeader(sample) : 0;
        FileRow header = sample[index];
        if (givenLine is null && Layout.IsData(sample, index))
        {
            bool mayBeDecimalCommas = index == 1 && delimiter == ',' && unit == "line";
            string text = CellText.Quote(string.Join(delimiter, header.Cells));
            throw new InputException(
                $"'{path}', {unit} {header.Line}: {text} looks like data, not column names. "
                + "Give --header-line 0 if the file has no header, or the header's line"
                + (mayBeDecimalCommas ? ". For one column with decimal commas, give --delimiter semicolon." : "."));
        }

        // A delimiter at the end of every line does not make a column.
        int width = Math.Clamp(sample.Skip(index).Max(Layout.Width), 1, header.Cells.Length);
        long line = givenLine ?? header.Line;
        string? notice = index == 0
            ? null
            : $"'{path}': {unit} {line} is taken as the header, and the text above it is skipped. If that is wrong, give --header-line.";
        return new(line, line == 0 ? [.. Enumerable.Repeat("", width)] : header.Cells[..width], notice);
    }
}
