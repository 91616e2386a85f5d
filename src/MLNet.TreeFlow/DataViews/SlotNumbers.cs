using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>The different numbers that an output vector has a slot for each of, such as quantiles or horizons.</summary>
internal static class SlotNumbers
{
    /// <summary>Requires one or more different numbers, and returns a copy of them.</summary>
    /// <param name="numbers">What the caller passed.</param>
    /// <param name="parameter">The name that it was passed by.</param>
    /// <param name="whenNone">What to do about having none.</param>
    /// <param name="checkRange">Throws if a number, of the given name, is out of range.</param>
    public static double[] Require(double[] numbers, string parameter, string whenNone, Action<double, string> checkRange)
    {
        if (numbers is null || numbers.Length == 0)
            throw new ArgumentException($"{parameter} is {(numbers is null ? "null" : "empty")}. {whenNone}", parameter);
        var seen = new HashSet<double>();
        foreach (var (i, number) in numbers.Index())
        {
            checkRange(number, $"{parameter}[{i}]");
            if (!seen.Add(number))
                throw new ArgumentException(FormattableString.Invariant($"{parameter} has {number} twice. Give each once."), parameter);
        }

        return [.. numbers];
    }

    /// <summary>Rejects a saved model unless it has one or more different numbers, and returns them.</summary>
    public static double[] RequireSaved(double[] numbers, string name)
    {
        ModelReader.Require(numbers.Length > 0 && numbers.Distinct().Count() == numbers.Length, $"its {name} are absent or repeated");
        return numbers;
    }

    public static string[] Names(double[] numbers) => [.. numbers.Select(number => number.ToString(CultureInfo.InvariantCulture))];
}
