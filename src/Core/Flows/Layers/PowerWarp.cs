namespace MLNet.TreeFlow;

/// <summary>
/// A shifted Box-Cox map, (t^λ − 1)/λ with t = 1 + (x − low)/shift, standardised. It continues in a straight line
/// outside the training range, so it is defined and invertible on the whole line.
/// </summary>
internal sealed record PowerWarp(double Low, double High, double Shift, double Power, double Mean, double Deviation)
{
    private readonly double _logScale = Math.Log(Shift * Deviation);

    /// <summary>The warped value. <paramref name="inside"/> is that of the nearest value within the range, for use as a predictor.</summary>
    public double Apply(double value, out double inside, out double logSlope)
    {
        double clamped = Math.Clamp(value, Low, High);
        double log = Math.Log(1 + ((clamped - Low) / Shift));
        inside = (BoxCox(log, Power) - Mean) / Deviation;
        logSlope = ((Power - 1) * log) - _logScale;
        return clamped == value ? inside : inside + ((value - clamped) * Math.Exp(logSlope));
    }

    public double Invert(double warped)
    {
        double raw = Mean + (Deviation * warped);
        double log = raw <= 0 ? 0 : Power * raw <= -1 ? double.PositiveInfinity : Math.Log(1 + (Power * raw)) / Power;
        double value = Low + (Shift * (Math.Exp(log) - 1));
        if (value > Low && value < High)
            return value;
        double edge = value <= Low ? Low : High;
        double image = Apply(edge, out _, out double logSlope);
        return edge + ((warped - image) / Math.Exp(logSlope));
    }

    /// <summary>Keeps a power far enough from 0 for the formula, which is then the logarithm for every practical purpose.</summary>
    public static double AwayFromZero(double power) => Math.Abs(power) < 1e-5 ? 1e-5 : power;

    public static double BoxCox(double log, double power) => (Math.Exp(power * log) - 1) / power;

    public void Write(ModelWriter writer)
    {
        foreach (double value in (double[])[Low, High, Shift, Power, Mean, Deviation])
            writer.Write(value);
    }

    public static PowerWarp Read(ModelReader reader)
    {
        double low = reader.ReadDouble(-1e3, 1e3);
        double high = reader.ReadDouble(low, 1e3);
        double shift = reader.ReadDouble(1e-4, 1e4);
        double power = reader.ReadDouble(-4, 4);
        ModelReader.Require(power == AwayFromZero(power), "a power is too near zero");
        return new(low, high, shift, power, reader.ReadDouble(-1e30, 1e30), reader.ReadDouble(1e-15, 1e30));
    }
}
