namespace MLNet.TreeFlow;

/// <summary>A column as rules see it. Dates are seconds since 1970, however they are written.</summary>
/// <param name="Description">The column.</param>
/// <param name="Time">How its numbers stand for dates, or null.</param>
/// <param name="IsSingle">Whether its values are floats, and so good to about seven digits.</param>
internal sealed record RuleColumn(ColumnDescription Description, TimeFormat? Time, bool IsSingle)
{
    /// <summary>How far a few steps of arithmetic may move a float, and a double that went through text, as a share of its size.</summary>
    private const double SingleError = 2.5e-7;
    private const double DoubleError = 1e-12;

    public string Name => Description.Name;

    public bool IsCategory => Description.Kind == ColumnKind.Categorical;

    public bool IsDate => Time is not null;

    /// <summary>The step; 0 if there is none.</summary>
    public double Step => Description.Step ?? 0;

    /// <summary>A value of the column's slot as rules see it.</summary>
    public double FromSlot(double value) => Time is { IsDigits: true } ? Time.ToClock(value) : value;

    /// <summary>The same for a value from outside.</summary>
    public double FromSlot(ColumnCoder coder, double value) => FromSlot(coder.Tidy(value));

    /// <summary>The inverse of <see cref="FromSlot(double)"/>.</summary>
    public double ToSlot(double value) => Time is { IsDigits: true } ? Time.FromClock(value) : value;

    /// <summary>How far floating-point arithmetic may have moved a value.</summary>
    public double ErrorAt(double value) => Math.Abs(value) * (IsSingle ? SingleError : DoubleError);

    /// <summary>A value in words.</summary>
    public string Text(double value)
    {
        if (double.IsNaN(value))
            return ValueText.Missing;
        if (IsCategory && Description.Categories.Count > 0)
            return value >= 0 && value < Description.Categories.Count ? $"'{Description.Categories[(int)value]}'" : "a new category";
        if (Time is not null)
            return ValueText.Date(value + Time.Offset);
        return Description.IsTime ? ValueText.Duration(value) : ValueText.Number(value, Description.Step);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteOptional(Time, time => time.Write(writer));
        writer.Write(IsSingle);
    }

    public static RuleColumn Read(ModelReader reader, ColumnDescription description) =>
        new(description, reader.ReadOptional(() => TimeFormat.Read(reader)), reader.ReadBoolean());
}
