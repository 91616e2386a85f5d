namespace MLNet.TreeFlow;

/// <summary>One column of a linear model, centred on its mean in training.</summary>
/// <param name="Slot">The slot that it reads.</param>
/// <param name="Code">For an indicator, the value that it marks, which is NaN for a missing one. Null for a number.</param>
/// <param name="Center">The mean.</param>
/// <param name="Scale">The distance that becomes 1.</param>
internal readonly record struct DesignTerm(int Slot, double? Code, double Center, double Scale)
{
    /// <summary>Far beyond any use, and small enough for its square to be summed.</summary>
    private const double Largest = 1e12;

    public static DesignTerm Read(ModelReader reader, int slotCount) =>
        new(reader.ReadInt32(0, slotCount - 1), reader.ReadBoolean() ? reader.ReadAnyDouble() : null, reader.ReadDouble(), reader.ReadDouble(double.Epsilon));

    public double Encode(double value)
    {
        if (Code is { } code)
            return (value.Equals(code) ? 1 : 0) - Center;
        return double.IsNaN(value) ? 0 : Math.Clamp((value - Center) / Scale, -Largest, Largest);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Slot);
        writer.Write(Code is not null);
        if (Code is { } code)
            writer.Write(code);
        writer.Write(Center);
        writer.Write(Scale);
    }
}
