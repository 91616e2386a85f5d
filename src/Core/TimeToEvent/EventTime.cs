namespace MLNet.TreeFlow;

/// <summary>What is known of when a row's event came, in the user's units: after the lower time, and by the upper one.</summary>
/// <param name="Lower">Equal to the upper time if the event was seen as it came, and −∞ if nothing earlier is known.</param>
/// <param name="Upper">+∞ if the event has not come yet.</param>
internal readonly record struct EventTime(double Lower, double Upper)
{
    public bool IsExact => Lower == Upper;

    public bool HasEvent => double.IsFinite(Upper);

    /// <summary>The last time at which the row was looked at.</summary>
    public double LastSeen => HasEvent ? Upper : Lower;

    /// <summary>Where one time is needed: for an interval, its middle.</summary>
    public double Typical => HasEvent ? (Math.Max(Lower, 0) + Upper) / 2 : Lower;
}
