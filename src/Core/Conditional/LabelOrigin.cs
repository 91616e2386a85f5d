namespace MLNet.TreeFlow;

/// <summary>
/// The feature that a time label is counted from, as a delivery is from its order. The gap is then modelled, which holds for
/// dates long after those of training.
/// </summary>
/// <param name="Slot">The feature's slot.</param>
/// <param name="Format">Its format.</param>
/// <param name="TimeOfDay">The time of day that every label has, to which the origin is moved back; or NaN if they differ.</param>
internal sealed record LabelOrigin(int Slot, TimeFormat Format, double TimeOfDay)
{
    /// <summary>The gap must vary less than the label does, by at least this factor.</summary>
    private const double LargestSpreadRatio = 0.75;

    /// <summary>The time that the label follows most closely, if there is one that every row has.</summary>
    public static LabelOrigin? Find(Table features, Table labels, ConditionalTreeFlowOptions options)
    {
        bool isOneTime = labels.Slots is [{ Type: SlotType.Date }];
        bool isLeftToDefaults = options is { Bounds.Count: 0, ColumnKinds.Count: 0, DefaultColumnKind: ColumnKind.Auto };
        if (!isOneTime || !isLeftToDefaults)
            return null;
        double[] times = labels.Read(0);
        double first = Clock.Phase(times[0], Clock.Day);
        double timeOfDay = times.All(time => Clock.Phase(time, Clock.Day) == first) ? first : double.NaN;
        return CalendarParts.Times(features)
            .Where(time => time.StandIns.Length == 0 && !features.Values[time.Slot].HasMissing)
            .Select(time => new LabelOrigin(time.Slot, time.Format, timeOfDay))
            .Select(origin => (Origin: origin, Spread: TimeColumn.SpreadOf(origin.Gaps(features, labels).Read(0))))
            .Where(tried => tried.Spread < LargestSpreadRatio * TimeColumn.SpreadOf(times))
            .OrderBy(tried => tried.Spread)
            .Select(tried => tried.Origin)
            .FirstOrDefault();
    }

    public static LabelOrigin Read(ModelReader reader, int slotCount) =>
        new(reader.ReadInt32(0, slotCount - 1), TimeFormat.Read(reader), reader.ReadAnyDouble());

    /// <summary>The origin, in the label's seconds, for a value of the feature.</summary>
    public double Of(double value)
    {
        double instant = Format.IsDigits ? Format.ToClock(value) : value;
        return double.IsNaN(TimeOfDay) ? instant : instant - Clock.Phase(instant - TimeOfDay, Clock.Day);
    }

    /// <summary>The labels as lengths of time from their origins.</summary>
    public Table Gaps(Table features, Table labels) => labels with
    {
        Slots = [labels.Slots[0] with { Type = SlotType.Duration, ClockOffset = 0 }],
        Values = [SlotValues.Of([.. labels.Read(0).Zip(features.Read(Slot), (label, value) => label - Of(value))])],
    };

    public void Write(ModelWriter writer)
    {
        writer.Write(Slot);
        Format.Write(writer);
        writer.Write(TimeOfDay);
    }
}
