namespace MLNet.TreeFlow;

/// <summary>The probabilities behind a <c>Quantiles</c> column.</summary>
internal static class QuantileList
{
    public static double[] Default => [0.05, 0.5, 0.95];

    /// <summary>Requires one or more different probabilities, and returns a copy of them.</summary>
    public static double[] Require(double[] quantiles) =>
        SlotNumbers.Require(quantiles, nameof(quantiles), "Give at least one, such as 0.5 for the median.", Check.Fraction);

    public static double[] Read(ModelReader reader) => SlotNumbers.RequireSaved(reader.ReadDoubles(double.Epsilon, Math.BitDecrement(1)), "quantiles");
}
