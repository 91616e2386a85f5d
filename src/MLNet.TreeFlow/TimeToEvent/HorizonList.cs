using System.Globalization;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The times at which a transformer gives survival.</summary>
internal static class HorizonList
{
    private const string WarningStart = "Survival beyond ";

    /// <summary>Requires one or more different times, and returns a copy of them.</summary>
    public static double[] Require(double[] horizons) =>
        SlotNumbers.Require(horizons, nameof(horizons), "Give at least one time.", (horizon, name) => Check.AtLeast(horizon, 0, name));

    public static double[] Read(ModelReader reader) => SlotNumbers.RequireSaved(reader.ReadDoubles(0), "horizons");

    /// <summary>A quarter, a half and three quarters of the longest follow-up, to two digits.</summary>
    public static double[] Within(double longest)
    {
        static double ToTwoDigits(double time) => double.Parse(Invariant($"{time:G2}"), CultureInfo.InvariantCulture);
        double[] shares = [0.25, 0.5, 0.75];
        return [.. shares.Select(share => ToTwoDigits(share * longest)).Distinct()];
    }

    /// <summary>The record with a warning of the horizons that no training row reached, in place of any earlier one. It is logged too.</summary>
    public static FitRecord Noted(FitRecord record, double[] horizons, TimeToEventModel model)
    {
        string[] others = Array.FindAll(record.Warnings, warning => !warning.StartsWith(WarningStart, StringComparison.Ordinal));
        double[] beyond = Array.FindAll(horizons, horizon => horizon > model.LongestFollowUp);
        if (beyond.Length == 0)
            return record with { Warnings = others };
        string which = beyond.Length == 1 ? Invariant($"the horizon {beyond[0]}") : Invariant($"{beyond.Length} horizons from {beyond.Min()} on");
        string warning = Invariant($"{WarningStart}{model.LongestFollowUp:G6}, the longest follow-up in training, is an extrapolation, ")
            + $"and that takes in {which}. Use shorter horizons, or fit rows that were followed for longer.";
        record.Host.Warn(warning);
        return record with { Warnings = [.. others, warning] };
    }
}
