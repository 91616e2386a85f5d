namespace MLNet.TreeFlow;

/// <summary>
/// The line along which a column's numbers get their density: their own standardised position, or their remainder from a
/// formula of earlier columns. A value on a step stands for its whole cell.
/// </summary>
internal abstract class Axis(ColumnCoder coder, RuleColumn column)
{
    /// <summary>No position is farther from 0 than this, so that sums of them stay finite.</summary>
    public const double LargestPosition = 1e200;

    /// <summary>What remainders are taken from, if they are.</summary>
    public virtual Origin? Base => null;

    protected ColumnCoder Coder => coder;

    protected RuleColumn Column => column;

    /// <summary>The value that the other members measure from in a row.</summary>
    public virtual double OriginIn(ReadOnlySpan<double> values) => 0;

    /// <summary>The ends of a value's cell. They are the same if it has none.</summary>
    public abstract (double Lower, double Upper) CellOf(double value, double origin);

    /// <summary>The position of a value that has no step, without any allowance for rounding.</summary>
    public abstract double PositionOf(double value, double origin);

    /// <summary>The value, on its step, at a position.</summary>
    public abstract double ValueAt(double position, double origin);

    /// <summary>The log of the factor that turns a density on the axis into one for a unit of the column.</summary>
    public abstract double LogPerUnit(double value);

    public abstract void Write(ModelWriter writer);

    public static Axis Read(ModelReader reader, ColumnCoder coder, RuleColumn column, int columnCount) =>
        reader.ReadOptional(() => Origin.Read(reader, columnCount)) is { } origin
            ? new RemainderAxis(coder, column, origin, reader.ReadDouble(0))
            : new OwnAxis(coder, column);
}

/// <summary>A column's own position, which for a time is busy time.</summary>
internal sealed class OwnAxis(ColumnCoder coder, RuleColumn column) : Axis(coder, column)
{
    private readonly double _logPerUnit = coder.Meaning.LogUnit - Math.Log(coder.Scale);

    public override (double Lower, double Upper) CellOf(double value, double origin) => Coder.StandardEdges(Coder.Ruler.Round(Column.ToSlot(value)));

    public override double PositionOf(double value, double origin) => Coder.Standardize(Column.ToSlot(value));

    public override double ValueAt(double position, double origin) => Column.FromSlot(Coder.Ruler.Round(Coder.Decode(Coder.BodyCell, position)));

    public override double LogPerUnit(double value) => _logPerUnit + Coder.LogPace(Column.ToSlot(value));

    public override void Write(ModelWriter writer) => writer.Write(false);
}
