namespace MLNet.TreeFlow;

/// <summary>Finds where a feature's real values end and far-off codes begin, such as 9999 or an infinity.</summary>
internal static class FarCodes
{
    /// <summary>A code is this many times as far out as any value before it. Even a very heavy tail seldom leaps so.</summary>
    private const double Leap = 20;

    /// <summary>The size of the nearest code among standardised values, or infinity if there is none.</summary>
    public static double Limit(double[] values)
    {
        double last = EncodedFeature.LinearRange;
        foreach (double size in values.Select(Math.Abs).Where(size => size > EncodedFeature.LinearRange).Order())
        {
            if (size > Leap * last)
                return size;
            last = size;
        }

        return double.PositiveInfinity;
    }
}
