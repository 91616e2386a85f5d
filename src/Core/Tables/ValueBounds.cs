namespace MLNet.TreeFlow;

/// <summary>The least and the greatest value allowed. Use an infinity for no limit on one side.</summary>
/// <param name="Minimum">The least value.</param>
/// <param name="Maximum">The greatest value.</param>
public readonly record struct ValueBounds(double Minimum, double Maximum)
{
    internal static ValueBounds All { get; } = new(double.NegativeInfinity, double.PositiveInfinity);

    internal ValueBounds Within(ValueBounds other) => new(Math.Max(Minimum, other.Minimum), Math.Min(Maximum, other.Maximum));

    internal bool Contains(double value) => value >= Minimum && value <= Maximum;
}
