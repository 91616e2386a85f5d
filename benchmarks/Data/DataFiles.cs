using System.Globalization;
using System.IO.Compression;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Reads the files of the data folder.</summary>
internal static class DataFiles
{
    /// <summary>The rows of a numeric CSV file with a header, gzipped or not.</summary>
    public static double[][] ReadRows(string path)
    {
        using var file = File.OpenRead(path);
        using var reader = new StreamReader(path.EndsWith(".gz", StringComparison.Ordinal) ? new GZipStream(file, CompressionMode.Decompress) : file);
        reader.ReadLine();
        var rows = new List<double[]>();
        while (reader.ReadLine() is { } line)
            rows.Add(ParseNumbers(line, ','));
        return [.. rows];
    }

    /// <summary>The test rows of each split: one line of row indices per split.</summary>
    public static HashSet<int>[] ReadSplits(string path) =>
        [.. File.ReadLines(path).Select(line => ParseNumbers(line, ' ').Select(index => (int)index).ToHashSet())];

    public static (double[][] Train, double[][] Test) Split(double[][] rows, Func<int, bool> isTest) =>
        ([.. rows.Where((_, i) => !isTest(i))], [.. rows.Where((_, i) => isTest(i))]);

    public static double[] ParseNumbers(string line, char separator) =>
        Array.ConvertAll(line.Split(separator, StringSplitOptions.RemoveEmptyEntries), cell => double.Parse(cell, CultureInfo.InvariantCulture));
}
