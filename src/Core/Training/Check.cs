using System.Globalization;
using System.Numerics;

namespace MLNet.TreeFlow;

/// <summary>Argument checks whose messages name the option, its value and the allowed range.</summary>
internal static class Check
{
    public static void AtLeast<T>(T value, T least, string name)
        where T : INumber<T> =>
        That(value >= least && T.IsFinite(value), value, name, string.Create(CultureInfo.InvariantCulture, $"{least} or more"));

    public static void Between<T>(T value, T least, T most, string name)
        where T : INumber<T> =>
        That(value >= least && value <= most, value, name, string.Create(CultureInfo.InvariantCulture, $"a value from {least} to {most}"));

    /// <summary>Requires a probability that is neither 0 nor 1.</summary>
    public static void Fraction(double value, string name) => That(value is > 0 and < 1, value, name, "a value above 0 and below 1");

    public static void Defined<T>(T value, string name)
        where T : struct, Enum =>
        That(Enum.IsDefined(value), value, name, "one of " + string.Join(", ", Enum.GetNames<T>()));

    public static void That<T>(bool holds, T value, string name, string allowed)
    {
        if (!holds)
            throw new ArgumentOutOfRangeException(name, string.Create(CultureInfo.InvariantCulture, $"{name} is {value}. Use {allowed}."));
    }

    /// <summary>Requires a span to have the length that a model expects.</summary>
    public static void Length(int actual, int expected, string name)
    {
        if (actual != expected)
            throw new ArgumentException($"'{name}' has {actual} values, but the model needs {expected}. Pass a span of that length.", name);
    }
}
