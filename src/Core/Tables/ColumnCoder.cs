namespace MLNet.TreeFlow;

/// <summary>
/// Splits a column into cells that share out the unit interval. A level (a category, a repeated value, NaN) is a cell
/// with a probability. All other values fall in one more cell, the body, which a model gives a density.
/// </summary>
internal sealed class ColumnCoder
{
    /// <summary>Standardised values are held within this, so that their squares cannot overflow.</summary>
    private const double Farthest = 1e100;

    private readonly double[] _values;
    private readonly double[] _masses;
    private readonly double[] _starts;
    private readonly double[] _logFactors;
    private readonly double[] _sortedLevels;
    private readonly int[] _sortedCells;
    private readonly int _usualCell;
    private readonly double _logScale;

    /// <param name="description">The column.</param>
    /// <param name="values">Each cell's value, in the order of the unit interval. The body's entry is its centre.</param>
    /// <param name="masses">Each cell's share of the training weight.</param>
    /// <param name="bodyCell">Which cell is the body, or −1.</param>
    /// <param name="center">The value that standardises to 0.</param>
    /// <param name="scale">The distance that standardises to 1.</param>
    /// <param name="logUnseen">The log of the factor that a value of a kind never seen in training pays.</param>
    public ColumnCoder(ColumnDescription description, double[] values, double[] masses, int bodyCell, double center, double scale, double logUnseen)
    {
        (Description, _values, _masses, BodyCell, Center, Scale, LogUnseen) = (description, values, masses, bodyCell, center, scale, logUnseen);
        _starts = new double[masses.Length];
        for (int cell = 1; cell < masses.Length; cell++)
            _starts[cell] = _starts[cell - 1] + masses[cell - 1];
        _logScale = Math.Log(scale);
        _logFactors = [.. masses.Select((mass, cell) => Math.Log(mass) - (cell == bodyCell ? _logScale : 0))];
        _sortedCells = [.. Enumerable.Range(0, values.Length).Where(cell => cell != bodyCell).OrderBy(cell => values[cell])];
        _sortedLevels = [.. _sortedCells.Select(cell => values[cell])];
        _usualCell = Array.IndexOf(masses, masses.Max());
    }

    public ColumnDescription Description { get; }

    public int CellCount => _masses.Length;

    public int BodyCell { get; }

    public bool HasBody => BodyCell >= 0;

    public bool IsOrdered => Description.Kind != ColumnKind.Categorical;

    public double Center { get; }

    public double Scale { get; }

    public double LogUnseen { get; }

    public double Value(int cell) => _values[cell];

    public double Mass(int cell) => _masses[cell];

    /// <summary>The point of the unit interval that lies a fraction of the way through a cell.</summary>
    public double ToUnit(int cell, double fraction) => _starts[cell] + (_masses[cell] * fraction);

    /// <summary>The inverse of <see cref="ToUnit"/>.</summary>
    public (int Cell, double Fraction) FromUnit(double unit)
    {
        int cell = SortedSearch.LastAtOrBelow(_starts, unit);
        return (cell, (unit - _starts[cell]) / _masses[cell]);
    }

    /// <summary>A number in units of <see cref="Scale"/> from <see cref="Center"/>; 0 for NaN and for a category.</summary>
    public double Standardize(double value)
    {
        if (!IsOrdered || double.IsNaN(value))
            return 0;

        // The distance between two finite numbers can overflow where half of it does not.
        double distance = value - Center;
        return Math.Clamp(double.IsFinite(distance) ? distance / Scale : ((value / 2) - (Center / 2)) / Scale * 2, -Farthest, Farthest);
    }

    /// <summary>The standardised value of a level, for use as a predictor. An infinity says nothing by its size.</summary>
    public double StandardLevel(int cell) => double.IsFinite(_values[cell]) ? Standardize(_values[cell]) : 0;

    /// <summary>
    /// Finds a value's cell and its standardised value, and returns its log probability; for the body, the log of the
    /// factor that turns a standardised density into one in the column's units. What was never seen is scored as the
    /// nearest thing that was, times the unseen factor, so it is unusual in any units.
    /// </summary>
    public double Encode(double value, out int cell, out double standard)
    {
        int place = _sortedLevels.Length == 0 ? ~0 : Array.BinarySearch(_sortedLevels, value);
        if (place < 0 && HasBody && !double.IsNaN(value))
        {
            (cell, standard) = (BodyCell, Standardize(value));
            return _logFactors[cell] + (Description.Kind == ColumnKind.Integer && value != Math.Floor(value) ? LogUnseen : 0);
        }

        bool hasNeighbours = IsOrdered && !double.IsNaN(value);
        cell = place >= 0 ? _sortedCells[place] : hasNeighbours ? NearestLevel(~place, value) : _usualCell;
        standard = StandardLevel(cell);
        if (place >= 0)
            return _logFactors[cell];
        return _logFactors[cell] + LogUnseen - (hasNeighbours ? 3 * Math.Log(1 + Math.Abs(Standardize(value) - standard)) : 0);
    }

    /// <summary>
    /// Like <see cref="Encode"/>, with the body's density left in standard units. Only then can it be weighed against a
    /// level's probability without the column's units deciding which is rarer.
    /// </summary>
    public double EncodeInStandardUnits(double value, out int cell, out double standard) => Encode(value, out cell, out standard) + (cell == BodyCell ? _logScale : 0);

    /// <summary>The inverse of <see cref="Encode"/>, before any rounding.</summary>
    public double Decode(int cell, double standard) =>
        cell == BodyCell ? Math.Clamp(Center + (Scale * standard), double.MinValue, double.MaxValue) : _values[cell];

    public void Write(ModelWriter writer)
    {
        Description.Write(writer);
        writer.Write(_values);
        writer.Write(_masses);
        writer.Write(BodyCell);
        writer.Write(Center);
        writer.Write(Scale);
        writer.Write(LogUnseen);
    }

    public static ColumnCoder Read(ModelReader reader)
    {
        var description = ColumnDescription.Read(reader);
        double[] values = reader.ReadList(reader.ReadAnyDouble), masses = reader.ReadDoubles(double.Epsilon, 1 + 1e-9);
        ModelReader.Require(values.Length == masses.Length && Math.Abs(masses.Sum() - 1) < 1e-9, "a column's probabilities do not sum to 1");
        int bodyCell = reader.ReadInt32(-1, description.Kind == ColumnKind.Categorical ? -1 : values.Length - 1);
        return new(description, values, masses, bodyCell, reader.ReadDouble(), reader.ReadDouble(double.Epsilon), reader.ReadDouble(-100, 0));
    }

    private int NearestLevel(int above, double value)
    {
        int below = Math.Max(above - 1, 0);
        above = Math.Min(above, _sortedLevels.Length - 1);
        return _sortedCells[value - _sortedLevels[below] <= _sortedLevels[above] - value ? below : above];
    }
}
