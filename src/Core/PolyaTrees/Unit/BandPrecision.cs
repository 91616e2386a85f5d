namespace MLNet.TreeFlow;

/// <summary>
/// Limits how firmly the draws behind a credible band hold to the starting shape. Few rows cannot refute that shape, so a
/// posterior calls wide boxes exactly flat, although the shape is a guess whose centre and scale came from the same rows.
/// </summary>
internal static class BandPrecision
{
    /// <summary>Half a row, so that the rows decide the widest cuts.</summary>
    private const double AtRoot = 0.5;

    /// <summary>A narrower box is left to the posterior: its limit would move a share by about 0.02.</summary>
    private const double Narrowest = 1.0 / 24;

    /// <summary>
    /// A tail that is heavier or lighter than the starting shape's differs from it by a power of the distance to the end. So a box
    /// counts as being at least this share of its width over that distance wide, down to boxes that no sample of use could fill.
    /// </summary>
    private const double TailFactor = 0.8;
    private const double Thinnest = 1.0 / 4096;

    /// <summary>The most precision in a box. Under a smooth density a share departs from the flat one in proportion to the width.</summary>
    public static double Most(double start, double end)
    {
        double width = Math.Max(end - start, TailFactor * (end - start) / Math.Min(end, 1 - start));
        return width < Narrowest || end - start < Thinnest ? double.PositiveInfinity : AtRoot / (width * width);
    }
}
