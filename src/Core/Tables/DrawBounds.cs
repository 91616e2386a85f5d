using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>The limits of a column's drawn values.</summary>
/// <param name="Minimum">The least value.</param>
/// <param name="Maximum">The greatest value.</param>
/// <param name="IsWhole">Whether values are rounded.</param>
/// <param name="IsChosen">Whether the options set the limits. Those may cut through the data, so a row outside them is drawn again.</param>
internal readonly record struct DrawBounds(double Minimum, double Maximum, bool IsWhole, bool IsChosen)
{
    public static DrawBounds Of(ColumnSource source, ColumnKind kind, DistinctValues values)
    {
        bool whole = kind == ColumnKind.Integer;
        if (source.Bounds is var (minimum, maximum))
        {
            DrawBounds chosen = whole ? new(Math.Ceiling(minimum), Math.Floor(maximum), true, true) : new(minimum, maximum, false, true);
            return chosen.Minimum <= chosen.Maximum ? chosen : throw new ArgumentException(
                string.Create(CultureInfo.InvariantCulture, $"ColumnBounds limits '{source.Name}' to {minimum} to {maximum}, which holds no whole number. Widen the bounds."));
        }

        if (kind == ColumnKind.Categorical || values.FiniteCount == 0)
            return new(double.NegativeInfinity, double.PositiveInfinity, false, false);
        double least = values[values.FirstFinite], greatest = values[values.FirstFinite + values.FiniteCount - 1];
        return whole ? new(least, greatest, true, false) : new(least >= 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity, false, false);
    }

    public bool Rejects(double value) => IsChosen && (Round(value) < Minimum || Round(value) > Maximum);

    public double Round(double value) => IsWhole ? Math.Round(value) : value;

    /// <summary>Brings a value inside. What spills over a limit is mirrored back, so that it does not pile up on the limit.</summary>
    public double Confine(double value)
    {
        if (!IsChosen && !double.IsFinite(value))
            return value;
        double slack = IsWhole ? 0.5 : 0, low = Minimum - slack, high = Maximum + slack;
        value = value < low ? low + (low - value) : value > high ? high - (value - high) : value;

        // Adding zero turns a rounded −0 into 0.
        return Math.Clamp(Round(value), Minimum, Maximum) + 0.0;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Minimum);
        writer.Write(Maximum);
        writer.Write(IsWhole);
        writer.Write(IsChosen);
    }

    public static DrawBounds Read(ModelReader reader)
    {
        double minimum = reader.ReadDouble(double.NegativeInfinity);
        return new(minimum, reader.ReadDouble(minimum, double.PositiveInfinity), reader.ReadBoolean(), reader.ReadBoolean());
    }
}
