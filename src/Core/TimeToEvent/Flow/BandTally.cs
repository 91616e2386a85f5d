namespace MLNet.TreeFlow;

/// <summary>The events in each band of a hazard, and the exposure to it. A row whose event lies somewhere in an interval is shared out over it.</summary>
/// <param name="starts">Where each band starts, from 0.</param>
/// <param name="rates">The present rate in each.</param>
internal sealed class BandTally(double[] starts, double[] rates)
{
    /// <summary>Over less cumulative hazard than this, an event is as likely in one part of an interval as in another.</summary>
    private const double Slight = 1e-4;

    private readonly double[] _events = new double[starts.Length];
    private readonly double[] _exposures = new double[starts.Length];

    // The risk of the rows that were last seen in each band, and so went through all before it.
    private readonly double[] _leaving = new double[starts.Length];

    public double[] Events => _events;

    public double[] Exposures()
    {
        double[] exposures = [.. _exposures];
        double passing = 0;
        for (int band = starts.Length - 2; band >= 0; band--)
        {
            passing += _leaving[band + 1];
            exposures[band] += passing * (starts[band + 1] - starts[band]);
        }

        return exposures;
    }

    public void Clear()
    {
        Array.Clear(_events);
        Array.Clear(_exposures);
        Array.Clear(_leaving);
    }

    /// <summary>Adds a row, whose ends are on the scale of the starts and whose lower one lies in the given band.</summary>
    public void Add(double lower, double upper, int band, double risk, double weight)
    {
        _leaving[band] += weight * risk;
        _exposures[band] += weight * risk * (lower - starts[band]);
        if (double.IsPositiveInfinity(upper))
            return;

        double WidthIn(int each) => (each + 1 < starts.Length ? Math.Min(upper, starts[each + 1]) : upper) - Math.Max(lower, starts[each]);
        int last = band;
        double whole = risk * rates[band] * WidthIn(band);
        while (last + 1 < starts.Length && starts[last + 1] < upper)
        {
            last++;
            whole += risk * rates[last] * WidthIn(last);
        }

        Tails through = Tails.OfHazard(whole);
        double passed = 0;
        for (; band <= last; band++)
        {
            double hazard = risk * rates[band] * WidthIn(band);
            double share = whole == 0 ? 1.0 / (last - band + 1)
                : whole < Slight ? hazard / whole
                : Math.Exp(-passed) * Tails.OfHazard(hazard).Below / through.Below;

            // The integral, over the band, of the chance that the event is still to come.
            double exposure = whole < Slight
                ? risk * WidthIn(band) * (whole == 0 ? 1 : 1 - ((passed + (hazard / 2)) / whole))
                : (share / rates[band]) - (through.Above * risk * WidthIn(band) / through.Below);
            _events[band] += weight * share;
            _exposures[band] += weight * Math.Max(exposure, 0);
            passed += hazard;
        }
    }
}
