using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>One weighted normal law of a mixture, on a line or a plane. The second value is normal about a line in the first.</summary>
internal readonly record struct NormalPart(double Weight, double X, double SpreadX, double Y, double SpreadY, double Slope)
{
    /// <summary>A part whose rows are all equal keeps this spread, and so a finite density.</summary>
    public const double LeastSpread = 1e-6;

    private readonly double _logFactor = Math.Log(Weight / (SpreadX * SpreadY));

    public static NormalPart Read(ModelReader reader)
    {
        const double Largest = 1e18;
        double Number() => reader.ReadDouble(-Largest, Largest);
        double Spread() => reader.ReadDouble(LeastSpread, Largest);
        return new(reader.ReadDouble(Tails.Least, 1), Number(), Spread(), Number(), Spread(), Number());
    }

    /// <summary>The log of the weight times the density. On a line, the second spread is 1.</summary>
    public double LogWeighted(ReadOnlySpan<double> point)
    {
        double first = (point[0] - X) / SpreadX;
        double second = point.Length == 1 ? 0 : (point[1] - Y - (Slope * (point[0] - X))) / SpreadY;
        return _logFactor - (((first * first) + (second * second)) / 2) - (point.Length * Constants.LogSqrt2Pi);
    }

    /// <summary>The weight that lies at or below a value of one column.</summary>
    public double WeightBelow(double value, int axis) =>
        Weight * ParametricFamily.Normal.Cdf(axis == 0 ? (value - X) / SpreadX : (value - Y) / double.Hypot(SpreadY, Slope * SpreadX));

    public void Draw(Rng rng, Span<double> point)
    {
        point[0] = X + (SpreadX * rng.NextNormal());
        if (point.Length > 1)
            point[1] = Y + (Slope * (point[0] - X)) + (SpreadY * rng.NextNormal());
    }

    public void Write(ModelWriter writer) => Array.ForEach([Weight, X, SpreadX, Y, SpreadY, Slope], writer.Write);
}
