namespace MLNet.TreeFlow;

/// <summary>
/// How busy each part of the week is. It turns the wall clock into busy time, which runs fast in a rush hour and stands
/// still while the shop is shut. A smooth density of busy time therefore keeps to the real weekdays and hours.
/// </summary>
internal sealed class WeekProfile
{
    /// <summary>Opening hours start and end on the quarter hour.</summary>
    private const double NarrowestBin = 15 * Clock.Minute;
    private const int MostBins = (int)(Clock.Week / NarrowestBin);

    /// <summary>The log-likelihood that a change of pace must gain. Among hundreds of bins, chance gains this in few tables.</summary>
    private const double ChargePerRun = 5;

    private readonly double _start;
    private readonly double[] _paces;
    private readonly double[] _busyBefore;
    private readonly double _binWidth;

    /// <param name="start">A time at which the first bin starts.</param>
    /// <param name="paces">The busy seconds in each second of each bin. Their mean is 1.</param>
    private WeekProfile(double start, double[] paces)
    {
        _start = start;
        _paces = paces;
        _binWidth = Clock.Week / paces.Length;
        _busyBefore = new double[paces.Length];
        for (int bin = 1; bin < paces.Length; bin++)
            _busyBefore[bin] = _busyBefore[bin - 1] + (paces[bin - 1] * _binWidth);
    }

    /// <summary>The profile of some different times in increasing order, or null if they show no pattern.</summary>
    public static WeekProfile? Fit(IReadOnlyList<double> times, Func<int, double> weightOf, Step? step)
    {
        var period = Period.Of(times, weightOf);
        double size = step?.Size ?? 0;
        double width = Math.Max(size, NarrowestBin);
        if (period.Length < Clock.Day || Clock.Day % width != 0)
            return null;

        // A time on a step stands for half a step on each side of it, so the bins start half a step early.
        double monday = period.First - Clock.Phase(period.First - Clock.Monday, Clock.Week);
        double start = monday + (step is null ? 0 : Clock.Phase(step.Round(monday) - monday, size) - (size / 2));
        var counts = new double[(int)(Clock.Week / width)];
        for (int i = 0; i < times.Count; i++)
            counts[(int)(Clock.Phase(times[i] - start, Clock.Week) / width)] += period.Contains(times[i]) ? weightOf(i) : 0;
        double firstBin = Math.Floor((period.First - start) / width);
        double lastBin = Math.Floor((period.Last - start) / width);
        double Visits(int bin) => Math.Floor((lastBin - bin) / counts.Length) - Math.Ceiling((firstBin - bin) / counts.Length) + 1;

        double[] paces = Smooth(counts, [.. Enumerable.Range(0, counts.Length).Select(Visits)], seesWeekdays: period.Days >= 7);
        double mean = paces.Average();
        return paces.All(pace => pace == paces[0]) ? null : new(start, Array.ConvertAll(paces, pace => pace / mean));
    }

    /// <summary>The busy seconds in one second at a time; 0 where training had no rows.</summary>
    public double PaceAt(double time) => double.IsFinite(time) ? _paces[BinOf(Clock.Phase(time - _start, Clock.Week))] : 1;

    public double ToBusy(double time)
    {
        if (!double.IsFinite(time))
            return time;
        double phase = Clock.Phase(time - _start, Clock.Week);
        int bin = BinOf(phase);
        return time - phase + _busyBefore[bin] + (_paces[bin] * (phase - (bin * _binWidth)));
    }

    /// <summary>The inverse of <see cref="ToBusy"/>. It never gives a time at which the pace is 0.</summary>
    public double FromBusy(double busy)
    {
        // Keeps a time clear of its bin's ends, where rounding to the step could carry it next door.
        const double Margin = 1e-6;
        if (!double.IsFinite(busy))
            return busy;
        double phase = Clock.Phase(busy - _start, Clock.Week);
        int bin = SortedSearch.LastAtOrBelow(_busyBefore, phase);
        while (_paces[bin] == 0 && bin > 0)
            bin--;
        double within = Math.Clamp((phase - _busyBefore[bin]) / _paces[bin] / _binWidth, Margin, 1 - Margin);
        return busy - phase + ((bin + within) * _binWidth);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(_start);
        writer.Write(_paces);
    }

    public static WeekProfile Read(ModelReader reader)
    {
        double start = reader.ReadDouble(-1e12, 1e12);
        double[] paces = reader.ReadDoubles(0, MostBins + 1);
        ModelReader.Require(paces.Length is > 0 and <= MostBins && Math.Abs(paces.Average() - 1) < 1e-9, "a week's paces do not average 1");
        return new(start, paces);
    }

    /// <summary>The pattern that all days share comes first, so that each weekday need only show how it differs.</summary>
    private static double[] Smooth(double[] counts, double[] visits, bool seesWeekdays)
    {
        int binsInDay = counts.Length / 7;
        double[] OverDays(double[] week) =>
            [.. Enumerable.Range(0, binsInDay).Select(bin => Enumerable.Range(0, 7).Sum(day => week[(day * binsInDay) + bin]))];

        double[] daily = RateBlocks.Fit(OverDays(counts), OverDays(visits), ChargePerRun);
        double[] paces = [.. Enumerable.Range(0, counts.Length).Select(bin => daily[bin % binsInDay])];
        if (!seesWeekdays)
            return paces;
        double[] factors = RateBlocks.Fit(counts, [.. paces.Zip(visits, (pace, times) => pace * times)], ChargePerRun);
        return [.. paces.Zip(factors, (pace, factor) => pace * factor)];
    }

    private int BinOf(double phase) => Math.Min((int)(phase / _binWidth), _paces.Length - 1);
}
