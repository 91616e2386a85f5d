namespace MLNet.TreeFlow;

/// <summary>What a column's numbers stand for, beyond their kind.</summary>
/// <param name="Ruler">How the modelled values are measured: those of the column, or its gaps.</param>
/// <param name="Gap">For a time that is modelled as its distance from another, that other; or null.</param>
/// <param name="Pool">The rare categories that share one cell, or null.</param>
internal sealed record ColumnMeaning(Ruler Ruler, TimeGap? Gap = null, CategoryPool? Pool = null)
{
    /// <summary>The ruler of the values as the user has them.</summary>
    public Ruler OwnRuler => Gap?.Own ?? Ruler;

    /// <summary>The log of the positions in one unit of the column. Only the unit of a yyyyMMdd date, a day, is not 1.</summary>
    public double LogUnit { get; } = (Gap?.Own ?? Ruler).Time is { IsDigits: true } ? Math.Log(Clock.Day) : 0;

    /// <summary>All that format version 1 knew of a column.</summary>
    public static ColumnMeaning Of(ColumnKind kind) => new(kind == ColumnKind.Integer ? Ruler.Whole : Ruler.Plain);

    public void Write(ModelWriter writer)
    {
        Ruler.Write(writer);
        writer.WriteOptional(Gap, gap => gap.Write(writer));
        writer.WriteOptional(Pool, pool => pool.Write(writer));
    }

    public static ColumnMeaning Read(ModelReader reader, ColumnKind kind)
    {
        if (reader.Version == 1)
            return Of(kind);
        var meaning = new ColumnMeaning(
            Ruler.Read(reader),
            reader.ReadOptional(() => TimeGap.Read(reader)),
            reader.ReadOptional(() => CategoryPool.Read(reader)));
        ModelReader.Require(kind != ColumnKind.Integer || meaning.Ruler.Step is not null, "a column of whole numbers has no step");
        return meaning;
    }
}
