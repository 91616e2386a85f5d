namespace MLNet.TreeFlow;

/// <summary>Says that a time is modelled as its distance from another, as the end of a trip is by the trip's length.</summary>
/// <param name="AnchorSlot">The slot of the other time.</param>
/// <param name="Anchor">The other time's format.</param>
/// <param name="Own">The ruler of the time itself, which knows its step and the parts of the week that it never falls in.</param>
internal sealed record TimeGap(int AnchorSlot, TimeFormat Anchor, Ruler Own)
{
    /// <summary>The seconds from the other time to this one, whatever their clocks.</summary>
    public static double Between(double earlier, TimeFormat earlierFormat, double later, TimeFormat laterFormat) =>
        Instant(later, laterFormat) - Instant(earlier, earlierFormat);

    public double GapOf(double value, double anchor) => Between(anchor, Anchor, value, Own.Time!);

    /// <summary>The inverse of <see cref="GapOf"/>.</summary>
    public double ValueOf(double gap, double anchor) => Own.Round(Own.Time!.FromClock(Instant(anchor, Anchor) + gap + Own.Time.Offset));

    public void Write(ModelWriter writer)
    {
        writer.Write(AnchorSlot);
        Anchor.Write(writer);
        Own.Write(writer);
    }

    public static TimeGap Read(ModelReader reader)
    {
        var gap = new TimeGap(reader.ReadInt32(0), TimeFormat.Read(reader), Ruler.Read(reader));
        ModelReader.Require(gap.Own.Time is not null, "a gap belongs to a column that is not a time");
        return gap;
    }

    private static double Instant(double value, TimeFormat format) => format.IsDigits ? format.ToClock(value) : value;
}
