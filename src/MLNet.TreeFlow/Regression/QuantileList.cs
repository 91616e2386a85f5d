using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>The probabilities behind a <c>Quantiles</c> column.</summary>
internal static class QuantileList
{
    public static double[] Default => [0.05, 0.5, 0.95];

    /// <summary>Requires one or more different probabilities, and returns a copy of them.</summary>
    public static double[] Require(double[] quantiles)
    {
        if (quantiles is null || quantiles.Length == 0)
            throw new ArgumentException($"quantiles is {(quantiles is null ? "null" : "empty")}. Give at least one, such as 0.5 for the median.", nameof(quantiles));
        var seen = new HashSet<double>();
        foreach (var (i, quantile) in quantiles.Index())
        {
            Check.Fraction(quantile, $"quantiles[{i}]");
            if (!seen.Add(quantile))
                throw new ArgumentException(FormattableString.Invariant($"quantiles has {quantile} twice. Give each once."), nameof(quantiles));
        }

        return [.. quantiles];
    }

    public static double[] Read(ModelReader reader)
    {
        double[] quantiles = reader.ReadDoubles(double.Epsilon, Math.BitDecrement(1));
        ModelReader.Require(quantiles.Length > 0 && quantiles.Distinct().Count() == quantiles.Length, "its quantiles are absent or repeated");
        return quantiles;
    }

    public static string[] Names(double[] quantiles) => [.. quantiles.Select(quantile => quantile.ToString(CultureInfo.InvariantCulture))];
}
