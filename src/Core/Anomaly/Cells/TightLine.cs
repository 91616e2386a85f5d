namespace MLNet.TreeFlow;

/// <summary>A line in the other columns that gives a column closely.</summary>
/// <param name="Line">The line.</param>
/// <param name="Rounding">The largest residual that counts as none.</param>
internal sealed record TightLine(Formula Line, double Rounding)
{
    /// <summary>NaN if a value is missing.</summary>
    public double Residual(ReadOnlySpan<double> values, int column)
    {
        double residual = values[column] - Line.Evaluate(values);
        return Math.Abs(residual) <= Rounding ? 0 : residual;
    }

    public void Write(ModelWriter writer)
    {
        Line.Write(writer);
        writer.Write(Rounding);
    }

    public static TightLine Read(ModelReader reader, int width) => new(Formula.Read(reader, width), reader.ReadDouble(0));
}
