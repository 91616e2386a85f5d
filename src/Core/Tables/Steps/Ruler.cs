namespace MLNet.TreeFlow;

/// <summary>
/// How a column's numbers are measured. Models work with a value's position, which is the number itself unless it is a
/// time: then it is busy time, or the seconds on the wall clock where the week has no pattern.
/// </summary>
/// <param name="Step">The step that the values lie on, for a time on the wall clock; or null.</param>
/// <param name="Time">How the numbers stand for times, or null if they do not.</param>
/// <param name="Week">The pattern of the week, or null.</param>
internal sealed record Ruler(Step? Step, TimeFormat? Time = null, WeekProfile? Week = null)
{
    public static Ruler Plain { get; } = new(Step: null);

    public static Ruler Whole { get; } = new(DecimalStep.Whole);

    /// <summary>Learns the step of a column and, if it holds times, their pattern.</summary>
    public static Ruler Fit(DistinctValues values, TimeFormat? time, float[]? weights)
    {
        ArraySegment<double> finite = values.FiniteValues;
        int Repeats(int i) => values.Repeats(values.FirstFinite + i);
        if (time is null || finite.Count == 0)
            return new(StepFinder.Find(finite, Repeats));

        double[] times = [.. finite.Select(time.ToClock)];
        Step? step = MonthStep.Find(times, Repeats) ?? (Step?)StepFinder.Find(times, Repeats);
        if (time.IsDigits && step is not { Size: >= Clock.Day })
            step = DecimalStep.Whole with { Units = (long)Clock.Day };
        return new(step, time, WeekProfile.Fit(times, i => RowWeights.Total(values.Rows(values.FirstFinite + i), weights), step));
    }

    public double Position(double value) => Time is null ? value : Busy(Time.ToClock(value));

    /// <summary>The inverse of <see cref="Position"/>.</summary>
    public double ValueAt(double position) => Time is null ? position : Time.FromClock(Week?.FromBusy(position) ?? position);

    /// <summary>How fast the position grows at a value; 0 at a time of the week at which training had no rows.</summary>
    public double PaceAt(double value) => Week?.PaceAt(Time!.ToClock(value)) ?? 1;

    /// <summary>Whether a value lies on the step, if there is one.</summary>
    public bool Holds(double value) => Step is null || !double.IsFinite(value) || (Step.Holds(ToClock(value)) && Time?.IsValid(value) != false);

    /// <summary>The nearest value on the step, if there is one.</summary>
    public double Round(double value) => Step is null ? value : FromClock(Step.Round(ToClock(value)));

    /// <summary>A value without the error of floating-point arithmetic, so that 0.1 + 0.2 is 0.3. One off the step stays as it is.</summary>
    public double Tidy(double value) => Step is DecimalStep { RelativeError: > 0 } && Holds(value) ? Round(value) : value;

    /// <summary>The least value on the step that is at least this one.</summary>
    public double Ceiling(double value) => Round(value) is var near && near >= value ? near : Shift(near, 1);

    /// <summary>The greatest value on the step that is at most this one.</summary>
    public double Floor(double value) => Round(value) is var near && near <= value ? near : Shift(near, -1);

    /// <summary>The position half a step below a value.</summary>
    public double LowerEdge(double value) => Edge(value, -1);

    /// <summary>The position half a step above a value.</summary>
    public double UpperEdge(double value) => Edge(value, 1);

    public void Write(ModelWriter writer)
    {
        writer.WriteOptional(Step, step => step.Write(writer));
        writer.WriteOptional(Time, time => time.Write(writer));
        if (Time is not null)
            writer.WriteOptional(Week, week => week.Write(writer));
    }

    public static Ruler Read(ModelReader reader)
    {
        Step? step = reader.ReadOptional(() => Step.Read(reader));
        TimeFormat? time = reader.ReadOptional(() => TimeFormat.Read(reader));
        return new(step, time, time is null ? null : reader.ReadOptional(() => WeekProfile.Read(reader)));
    }

    private double ToClock(double value) => Time?.ToClock(value) ?? value;

    private double FromClock(double time) => Time?.FromClock(time) ?? time;

    private double Busy(double time) => Week?.ToBusy(time) ?? time;

    private double Shift(double value, int steps) =>
        Step is null || !double.IsFinite(value) ? value : FromClock(Step.At(Step.IndexOf(ToClock(value)) + steps));

    private double Edge(double value, int side)
    {
        double time = ToClock(value);
        if (Step is null || !double.IsFinite(value))
            return Busy(time);
        double width = Step is MonthStep ? Math.Abs(Step.At(Step.IndexOf(time) + side) - Step.Round(time)) : Step.Size;
        return Busy(time + (side * width / 2));
    }
}
