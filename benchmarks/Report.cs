using System.Diagnostics;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A Markdown table, printed row by row as results arrive.</summary>
internal sealed class Report
{
    private const int NameWidth = 12;
    private const int FigureWidth = 7;
    private readonly int[] _widths;

    public Report(string title, params string[] headings)
    {
        _widths = [.. headings.Select((heading, i) => Math.Max(heading.Length, i == 0 ? NameWidth : FigureWidth))];
        Console.WriteLine($"\n## {title}\n");
        Row(headings);
        Row([.. _widths.Select(width => new string('-', width))]);
    }

    public static string Verdict(bool passed) => passed ? "pass" : "MISS";

    /// <summary>The mean, and its standard error if there are several values.</summary>
    public static string Mean(double[] values) =>
        values.Length == 1 ? $"{values[0]:F3}" : $"{values.Average():F3} ± {values.StandardDeviation() / Math.Sqrt(values.Length):F3}";

    /// <summary>Does some work and measures it on the wall clock.</summary>
    public static (T Result, double Seconds) Time<T>(Func<T> work)
    {
        long start = Stopwatch.GetTimestamp();
        return (work(), Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    public void Row(params string[] cells) =>
        Console.WriteLine($"| {string.Join(" | ", cells.Select((cell, i) => i == 0 ? cell.PadRight(_widths[i]) : cell.PadLeft(_widths[i])))} |");
}
