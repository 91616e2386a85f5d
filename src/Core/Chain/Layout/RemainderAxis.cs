namespace MLNet.TreeFlow;

/// <summary>What is left of a column after a formula of earlier ones, as the end of a trip less its start is its length.</summary>
/// <param name="coder">The column's step and scale.</param>
/// <param name="column">The column.</param>
/// <param name="formula">The formula.</param>
/// <param name="resolution">For a column with no step, the remainder that floating-point arithmetic alone may leave.</param>
internal sealed class RemainderAxis(ColumnCoder coder, RuleColumn column, Origin formula, double resolution) : Axis(coder, column)
{
    private readonly Step? _step = coder.Ruler.Step;
    private readonly double _logPerUnit = coder.Meaning.LogUnit - Math.Log(coder.Scale);

    /// <summary>A time's step lies on the wall clock.</summary>
    private readonly double _offset = column.Time?.Offset ?? 0;

    public override Origin Base => formula;

    /// <summary>Where a term is missing, the column's middle value stands in for the formula.</summary>
    public override double OriginIn(ReadOnlySpan<double> values)
    {
        double result = formula.Evaluate(values);
        return double.IsFinite(result) ? result : Column.FromSlot(Coder.Value(Coder.BodyCell));
    }

    public override (double Lower, double Upper) CellOf(double value, double origin)
    {
        if (_step is not null)
        {
            double steps = _step.IndexOf(value + _offset) - _step.IndexOf(origin + _offset);
            return (Standardize((steps - 0.5) * _step.Size), Standardize((steps + 0.5) * _step.Size));
        }

        double position = PositionOf(value, origin);
        return Math.Abs(value - origin) <= resolution ? (Standardize(-resolution), Standardize(resolution)) : (position, position);
    }

    public override double PositionOf(double value, double origin) => Standardize(value - origin);

    public override double ValueAt(double position, double origin)
    {
        double remainder = position * Coder.Scale;
        double value = _step is not null
            ? _step.At(_step.IndexOf(origin + _offset) + Math.Round(remainder / _step.Size)) - _offset
            : origin + (Math.Abs(remainder) <= resolution ? 0 : remainder);
        return Math.Clamp(value, double.MinValue, double.MaxValue);
    }

    /// <summary>A part of the week that never had the time is as unusual as ever.</summary>
    public override double LogPerUnit(double value) => _logPerUnit + (Coder.Ruler.PaceAt(Column.ToSlot(value)) == 0 ? Coder.LogUnseen : 0);

    public override void Write(ModelWriter writer)
    {
        writer.WriteOptional(formula, _ => formula.Write(writer));
        writer.Write(resolution);
    }

    private double Standardize(double remainder) =>
        double.IsNaN(remainder) ? LargestPosition : Math.Clamp(remainder / Coder.Scale, -LargestPosition, LargestPosition);
}
