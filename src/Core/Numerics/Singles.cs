namespace MLNet.TreeFlow;

/// <summary>Training holds its values as <see cref="float"/>s.</summary>
internal static class Singles
{
    /// <summary>Beyond any real standardised value, and far enough below the largest float for many to be summed.</summary>
    private const double Largest = 1e30;

    /// <summary>A standardised value as a finite float.</summary>
    public static float Narrow(double standard) => (float)Math.Clamp(standard, -Largest, Largest);
}
