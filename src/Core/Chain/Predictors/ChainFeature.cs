namespace MLNet.TreeFlow;

/// <summary>What a <see cref="ChainFeature"/> takes from its column. The numbers are in saved files: never change or reuse one.</summary>
internal enum FeaturePart
{
    Value = 0,
    Weekday = 1,
    TimeOfDay = 2,
    TimeOfYear = 3,

    /// <summary>What is left after the formula that the column is measured from.</summary>
    Remainder = 4,
}

/// <summary>Something about one column that later columns are predicted from, in bins.</summary>
internal sealed record ChainFeature(int Column, FeaturePart Part, FeatureBins Bins)
{
    /// <param name="part">What to take.</param>
    /// <param name="column">The column.</param>
    /// <param name="value">Its value.</param>
    /// <param name="origin">The value of the formula that it is measured from.</param>
    public static double Take(FeaturePart part, RuleColumn column, double value, double origin)
    {
        double time = value + (column.Time?.Offset ?? 0);
        return part switch
        {
            FeaturePart.Value => value,
            FeaturePart.Weekday => Clock.Weekday(time),
            FeaturePart.TimeOfDay => Clock.Phase(time, Clock.Day),
            FeaturePart.TimeOfYear => Clock.Phase(time, Clock.Year),
            _ => value - origin,
        };
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Column);
        writer.Write((int)Part);
        Bins.Write(writer);
    }

    public static ChainFeature Read(ModelReader reader, int columnCount) =>
        new(reader.ReadInt32(0, columnCount - 1), reader.ReadEnum<FeaturePart>(), FeatureBins.Read(reader));
}
