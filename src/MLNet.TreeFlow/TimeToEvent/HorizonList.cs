using System.Globalization;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The times at which a transformer gives survival.</summary>
internal static class HorizonList
{
    private const string WarningStart = "Survival beyond ";

    /// <summary>Requires one or more different times, and returns a copy of them.</summary>
    public static double[] Require(double[] horizons)
    {
        if (horizons is null || horizons.Length == 0)
            throw new ArgumentException($"horizons is {(horizons is null ? "null" : "empty")}. Give at least one time.", nameof(horizons));
        var seen = new HashSet<double>();
        foreach (var (i, horizon) in horizons.Index())
        {
            Check.AtLeast(horizon, 0, $"horizons[{i}]");
            if (!seen.Add(horizon))
                throw new ArgumentException(Invariant($"horizons has {horizon} twice. Give each once."), nameof(horizons));
        }

        return [.. horizons];
    }

    /// <summary>A quarter, a half and three quarters of the longest follow-up, to two digits.</summary>
    public static double[] Within(double longest) =>
        [.. ((double[])[0.25, 0.5, 0.75]).Select(share => double.Parse(Invariant($"{share * longest:G2}"), CultureInfo.InvariantCulture)).Distinct()];

    /// <summary>The record with a warning of the horizons that no training row reached, in place of any earlier one. It is logged too.</summary>
    public static FitRecord Noted(FitRecord record, double[] horizons, TimeToEventModel model)
    {
        string[] others = Array.FindAll(record.Warnings, warning => !warning.StartsWith(WarningStart, StringComparison.Ordinal));
        double[] beyond = Array.FindAll(horizons, horizon => horizon > model.LongestFollowUp);
        if (beyond.Length == 0)
            return record with { Warnings = others };
        string which = beyond.Length == 1 ? Invariant($"the horizon {beyond[0]}") : Invariant($"{beyond.Length} horizons from {beyond.Min()} on");
        string warning = Invariant($"{WarningStart}{model.LongestFollowUp:G6}, the longest follow-up in training, is an extrapolation, and that takes in {which}. ")
            + "Use shorter horizons, or fit rows that were followed for longer.";
        record.Host.Warn(warning);
        return record with { Warnings = [.. others, warning] };
    }
}
