using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The limits of a column's drawn values.</summary>
/// <param name="Minimum">The least value.</param>
/// <param name="Maximum">The greatest value.</param>
/// <param name="IsChosen">Whether the options set the limits. Those may cut through the data, so a row outside them is drawn again.</param>
/// <param name="Ruler">The column's ruler, whose step drawn values are rounded to.</param>
internal readonly record struct DrawBounds(double Minimum, double Maximum, bool IsChosen, Ruler Ruler)
{
    public static DrawBounds Of(ColumnSource source, ColumnKind kind, Ruler ruler, DistinctValues values)
    {
        bool whole = kind == ColumnKind.Integer;
        if (source.Bounds is var (minimum, maximum))
        {
            DrawBounds chosen = whole ? new(Math.Ceiling(minimum), Math.Floor(maximum), true, ruler) : new(minimum, maximum, true, ruler);
            if (chosen.Minimum <= chosen.Maximum)
                return chosen.OnStep();

            throw new ArgumentException(
                Invariant($"ColumnBounds limits '{source.Name}' to {minimum} to {maximum}, which holds no whole number. Widen the bounds."));
        }

        if (kind == ColumnKind.Categorical || values.FiniteCount == 0)
            return new(double.NegativeInfinity, double.PositiveInfinity, false, ruler);

        double least = values.FiniteValues[0];
        if (whole || source.IsTime)
            return new(least, values.FiniteValues[^1], false, ruler);
        return new(least >= 0 ? Math.Min(ruler.Ceiling(0), least) : double.NegativeInfinity, double.PositiveInfinity, false, ruler);
    }

    public bool Rejects(double value) => IsChosen && (Ruler.Round(value) < Minimum || Ruler.Round(value) > Maximum);

    /// <summary>Brings a value inside and onto the step. What spills over a limit is mirrored back, so that it does not pile up on the limit.</summary>
    public double Confine(double value)
    {
        if (!IsChosen && !double.IsFinite(value))
            return value;
        double position = Ruler.Position(value);
        double low = Ruler.LowerEdge(Minimum);
        double high = Ruler.UpperEdge(Maximum);
        if (position < low)
            value = Ruler.ValueAt(low + (low - position));
        else if (position > high)
            value = Ruler.ValueAt(high - (position - high));
        // Adding zero turns a rounded −0 into 0.
        return Math.Clamp(Ruler.Round(value), Minimum, Maximum) + 0.0;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Minimum);
        writer.Write(Maximum);
        writer.Write(IsChosen);
    }

    public static DrawBounds Read(ModelReader reader, Ruler ruler)
    {
        double minimum = reader.ReadDouble(double.NegativeInfinity);
        double maximum = reader.ReadDouble(minimum, double.PositiveInfinity);
        // Version 1 said here whether values are whole, which the ruler knows.
        if (reader.Version == 1)
            reader.ReadBoolean();
        return new(minimum, maximum, reader.ReadBoolean(), ruler);
    }

    /// <summary>Narrows the limits to the step, unless no value on it lies between them.</summary>
    private DrawBounds OnStep()
    {
        double minimum = Ruler.Ceiling(Minimum);
        double maximum = Ruler.Floor(Maximum);
        return minimum <= maximum ? this with { Minimum = minimum, Maximum = maximum } : this;
    }
}
