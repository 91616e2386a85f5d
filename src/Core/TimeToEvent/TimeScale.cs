using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Turns times into the standard units that models work in: the logarithm, centred and scaled.</summary>
/// <param name="Step">The step that times are recorded to, such as whole months, or 0 if there is none.</param>
/// <param name="Shift">What is added before the logarithm, if some events came at time 0.</param>
/// <param name="Center">The logarithm that becomes 0.</param>
/// <param name="Spread">The distance that becomes 1.</param>
internal sealed record TimeScale(double Step, double Shift, double Center, double Spread)
{
    /// <summary>An event on no step is taken to lie in a window of this share of its time, over which its density is constant.</summary>
    private const double Window = 1e-6;

    /// <summary>Without a step, the shift is this quantile of the positive times: small, but not at the mercy of the smallest.</summary>
    private const double ShiftQuantile = 0.01;

    /// <summary>Times that are all but equal keep this spread, so that nothing is divided by 0.</summary>
    private const double LeastSpread = 0.01;

    public static TimeScale Of(EventTime[] times)
    {
        // Rows that were last seen between the events' dates show that those are deadlines, such as renewals, and not rounding.
        bool hasExact = Array.Exists(times, time => time.IsExact);
        IEnumerable<EventTime> recorded = times.Where(time => time.IsExact || (hasExact && !time.HasEvent));
        double step = StepFinder.SizeOf(recorded.Select(time => time.LastSeen));
        double[] positive = [.. times.Select(time => time.LastSeen).Where(time => time > 0).DefaultIfEmpty(1)];
        double shift = !Array.Exists(times, time => time.Upper == 0) ? 0 : step > 0 ? step : positive.Quantile(ShiftQuantile);
        var (center, spread) = positive.Select(time => Math.Log(time + shift)).MeanStandardDeviation();
        return new(step, shift, center, spread > LeastSpread ? spread : LeastSpread);
    }

    public static TimeScale Read(ModelReader reader) => new(reader.ReadDouble(0), reader.ReadDouble(0), reader.ReadDouble(), reader.ReadDouble(LeastSpread));

    public double ToStandard(double time) => time + Shift > 0 ? (Math.Log(time + Shift) - Center) / Spread : double.NegativeInfinity;

    public double ToTime(double standard) => Math.Clamp(Math.Exp(Center + (Spread * standard)) - Shift, 0, double.MaxValue);

    /// <summary>The length of the window that ends at an event's recorded time. An event in month 3 came after month 2.</summary>
    public double WindowAt(double time) => Step > 0 ? Step : time > 0 ? Window * time : Shift > 0 ? Shift : Window;

    /// <summary>A row's interval in standard units.</summary>
    public (double Lower, double Upper) ToStandard(EventTime time) =>
        (ToStandard(time.IsExact ? time.Upper - WindowAt(time.Upper) : time.Lower), ToStandard(time.Upper));

    public void Write(ModelWriter writer)
    {
        writer.Write(Step);
        writer.Write(Shift);
        writer.Write(Center);
        writer.Write(Spread);
    }
}
