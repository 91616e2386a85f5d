using System.Globalization;

namespace MLNet.TreeFlow.Cli;

/// <summary>Finds the delimiter and the header from a file's first records.</summary>
internal static class Layout
{
    private const int SampleRows = 100;

    /// <summary>However long they are, the sample has so many records: enough for a header and some rows to compare it with.</summary>
    private const int FewestSampleRows = 3;

    /// <summary>Whole numbers in this range may be years that name the columns.</summary>
    private const int EarliestYear = 1800;
    private const int LatestYear = 2200;

    // Rarest in ordinary text first, which is how ties are broken: "1,5;2,5" splits evenly on commas too.
    private const string Delimiters = "\t;|,";

    public static (char Delimiter, List<FileRow> Sample) Split(char? given, Func<char, IEnumerable<FileRow>> read)
    {
        var splits = (given?.ToString() ?? Delimiters).Select(delimiter => (Delimiter: delimiter, Sample: Sample(read(delimiter)))).ToList();
        var best = splits.MaxBy(split => Evenness(split.Sample));
        return Evenness(best.Sample) > 0 ? best : splits[^1];
    }

    /// <summary>The first record that is as wide as the table, unless that is data and the one above it could name it.</summary>
    public static int FindHeader(List<FileRow> sample)
    {
        int usual = sample.Select(Width).Order().ElementAt(sample.Count / 2);
        int first = Math.Max(0, sample.FindIndex(row => Width(row) >= usual && !row.Cells[0].StartsWith("# ", StringComparison.Ordinal)));
        return first > 0 && 2 * Width(sample[first - 1]) > usual && IsData(sample, first) ? first - 1 : first;
    }

    /// <summary>Whether a record has numbers or dates wherever the next has, and they are not years or 0, 1, 2 used as names.</summary>
    public static bool IsData(List<FileRow> sample, int index)
    {
        string[] cells = sample[index].Cells;
        string[] values = [.. cells.Where(IsValue)];
        bool years = values.All(IsYear);
        bool counted = values.SequenceEqual(values.Select((_, i) => CsvOutput.Spell(i)));
        if (values.Length == 0 || (values.Length > 1 && (years || counted)))
            return false;
        if (index + 1 == sample.Count)
            return true;
        var missing = new CellText([], []);
        return cells.Zip(sample[index + 1].Cells).All(pair => IsValue(pair.First) || missing.IsBlank(pair.First) || !IsValue(pair.Second));
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public static int Width(FileRow row) => Array.FindLastIndex(row.Cells, cell => !string.IsNullOrWhiteSpace(cell)) + 1;

    /// <summary>The first records, or fewer if together they are as long as a row may be.</summary>
    public static List<FileRow> Sample(IEnumerable<FileRow> records)
    {
        List<FileRow> sample = [];
        long size = 0;
        foreach (FileRow row in records.Take(SampleRows))
        {
            size += row.Cells.Sum(cell => cell.Length + 1);
            if (size >= CheckedText.LongestRow && sample.Count >= FewestSampleRows)
                break;
            sample.Add(row);
        }

        return sample;
    }

    private static bool IsYear(string cell) =>
        int.TryParse(cell, NumberStyles.None, CultureInfo.InvariantCulture, out int year) && year is >= EarliestYear and <= LatestYear;

    private static bool IsValue(string cell) =>
        (NumberText.Parse(cell.Trim(), '.') ?? NumberText.Parse(cell.Trim(), ',')) is not null
        || (TimeText.Parse(cell.Trim(), DateOrder.Dmy) ?? TimeText.Parse(cell.Trim(), DateOrder.Mdy)) is not null;

    /// <summary>The share of records that have the commonest number of cells above one; 0 if most are not split at all.</summary>
    private static double Evenness(List<FileRow> sample)
    {
        int[] lengths = [.. sample.Select(row => row.Cells.Length).Where(length => length > 1)];
        if (lengths.Length == 0 || 2 * lengths.Length < sample.Count)
            return 0;
        return (double)lengths.CountBy(length => length).Max(group => group.Value) / sample.Count;
    }
}
