namespace MLNet.TreeFlow;

/// <summary>The parts of a column's unit interval that are open to it, given the columns before it.</summary>
/// <param name="possible">What is left once no value has two places, as 0 would as both a level and a copy of another column.</param>
/// <param name="allowed">The part of that which keeps the rules.</param>
/// <param name="breakChance">The probability that the rules are not looked at.</param>
internal readonly ref struct Room(ReadOnlySpan<double> possible, ReadOnlySpan<double> allowed, double breakChance)
{
    public ReadOnlySpan<double> Possible { get; } = possible;

    public ReadOnlySpan<double> Allowed { get; } = allowed;

    public double BreakChance => breakChance;
}
