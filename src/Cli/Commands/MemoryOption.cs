using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace MLNet.TreeFlow.Cli;

/// <summary><c>--memory</c>: how much training data to hold before a sample is taken.</summary>
internal static class MemoryOption
{
    private const long Kilobyte = 1024;

    /// <summary>A fit peaks at up to six times its data, and the collector needs as much again to work in.</summary>
    private const int PeakFactor = 12;

    /// <summary>What the tool and a fit need whatever the number of rows.</summary>
    private const long Overhead = 48 * Kilobyte * Kilobyte;
    private const long LeastDefault = 256 * Kilobyte;

    /// <summary>Past this, a fit's largest array would have more items than .NET allows.</summary>
    private const long MostDefault = 8 * Kilobyte * Kilobyte * Kilobyte;

    private static readonly string[] Units = ["", "K", "M", "G", "T"];

    public static Option<long?> Create() => new("--memory")
    {
        Description = "The most training data to hold, such as 500MB. Past it, a sample is used. The default follows the memory available.",
        HelpName = "size",
        CustomParser = Parse,
    };

    /// <summary>The budget that suits this machine, or the limit of the container or the heap.</summary>
    public static long Available() => Math.Clamp((GC.GetGCMemoryInfo().TotalAvailableMemoryBytes - Overhead) / PeakFactor, LeastDefault, MostDefault);

    private static long? Parse(ArgumentResult result)
    {
        string written = result.Tokens[0].Value;
        string text = written.ToUpperInvariant().TrimEnd('B').TrimEnd('I');
        int power = Array.FindLastIndex(Units, unit => text.EndsWith(unit, StringComparison.Ordinal));
        bool isNumber = double.TryParse(text[..^Units[power].Length], NumberStyles.Float, CultureInfo.InvariantCulture, out double size);
        double bytes = size * Math.Pow(Kilobyte, power);
        if (isNumber && bytes >= Kilobyte && double.IsFinite(bytes))
            return (long)bytes;
        result.AddError($"--memory is '{written}'. Give a size of at least 1KB with its unit, such as 500MB or 2GB.");
        return null;
    }
}
