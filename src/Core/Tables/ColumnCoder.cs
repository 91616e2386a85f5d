namespace MLNet.TreeFlow;

/// <summary>
/// Splits a column into cells that share out the unit interval. A level (a category, a repeated value, NaN) is a cell
/// with a probability. All other values fall in one more cell, the body, which a model gives a density.
/// </summary>
internal sealed class ColumnCoder
{
    /// <summary>Standardised values are held within this, so that their squares cannot overflow.</summary>
    private const double LargestStandard = 1e100;

    /// <summary>A new number's probability falls with this power of its distance from the nearest level, so that a far one is odder than a near one.</summary>
    private const double UnseenDecay = 3;

    /// <summary>How far rounding may leave the sum of saved probabilities from 1.</summary>
    private const double MassTolerance = 1e-9;

    private readonly double[] _values;
    private readonly double[] _masses;
    private readonly double[] _starts;
    private readonly double[] _logFactors;
    private readonly double[] _sortedLevels;
    private readonly int[] _sortedCells;
    private readonly int _usualCell;
    private readonly double _logScale;

    /// <param name="description">The column.</param>
    /// <param name="meaning">What its numbers stand for.</param>
    /// <param name="cells">Its cells.</param>
    /// <param name="center">The position that standardises to 0.</param>
    /// <param name="scale">The distance that standardises to 1.</param>
    /// <param name="logUnseen">The log of the factor that a value of a kind never seen in training pays.</param>
    public ColumnCoder(ColumnDescription description, ColumnMeaning meaning, ColumnCells cells, double center, double scale, double logUnseen)
    {
        var (values, masses, bodyCell) = cells;
        Description = description.WithStep(meaning.OwnRuler.Step?.Size);
        Meaning = meaning;
        BodyCell = bodyCell;
        Center = center;
        Scale = scale;
        LogUnseen = logUnseen;
        _values = values;
        _masses = masses;
        _starts = new double[masses.Length];
        for (int cell = 1; cell < masses.Length; cell++)
            _starts[cell] = _starts[cell - 1] + masses[cell - 1];
        _logScale = Math.Log(scale);
        _logFactors = [.. masses.Select((mass, cell) => Math.Log(mass) + LogPerUnit(cell))];
        _sortedCells = [.. Enumerable.Range(0, values.Length).Where(cell => cell != bodyCell).OrderBy(cell => values[cell])];
        _sortedLevels = [.. _sortedCells.Select(cell => values[cell])];
        _usualCell = Array.IndexOf(masses, masses.Max());
    }

    public ColumnDescription Description { get; }

    public ColumnMeaning Meaning { get; }

    public Ruler Ruler => Meaning.Ruler;

    /// <summary>Whether a training row had no value.</summary>
    public bool HadMissing => _sortedLevels is [double.NaN, ..];

    public int CellCount => _masses.Length;

    public int BodyCell { get; }

    public bool HasBody => BodyCell >= 0;

    public bool IsOrdered => Description.Kind != ColumnKind.Categorical;

    public double Center { get; }

    public double Scale { get; }

    public double LogUnseen { get; }

    public double Value(int cell) => _values[cell];

    /// <summary>Whether a value was seen in training as a level, pooled or not.</summary>
    public bool HasLevel(double value) => Array.BinarySearch(_sortedLevels, value) >= 0 || Meaning.Pool?.Contains(value) == true;

    /// <summary>False for a fraction among whole numbers, and for digits that name no day.</summary>
    public bool IsPossible(double value) =>
        Description.Kind != ColumnKind.Integer || (value == Math.Floor(value) && Ruler.Time?.IsValid(value) != false);

    /// <summary>
    /// A value from outside as training held it: a float's tail of digits is removed, and a rare category becomes the one
    /// that stands for its pool.
    /// </summary>
    public double Tidy(double value) => (Meaning.Pool?.Recode(value) ?? Ruler.Tidy(value)) + 0.0;

    public double Mass(int cell) => _masses[cell];

    /// <summary>The point of the unit interval that lies a fraction of the way through a cell.</summary>
    public double ToUnit(int cell, double fraction) => _starts[cell] + (_masses[cell] * fraction);

    /// <summary>The inverse of <see cref="ToUnit"/>.</summary>
    public (int Cell, double Fraction) FromUnit(double unit)
    {
        int cell = SortedSearch.LastAtOrBelow(_starts, unit);
        return (cell, (unit - _starts[cell]) / _masses[cell]);
    }

    /// <summary>The value that is modelled in a row: the column's own, or its gap from another time.</summary>
    public double ValueIn(ReadOnlySpan<double> row) =>
        Meaning.Gap is { } gap ? gap.GapOf(row[Description.FirstSlot], row[gap.AnchorSlot]) : Description.ValueIn(row);

    /// <summary>The inverse of <see cref="ValueIn"/>. The time that a gap starts from must be in the row already.</summary>
    public void SetValue(Span<double> row, double value) =>
        Description.SetValue(row, Meaning.Gap is { } gap ? gap.ValueOf(value, row[gap.AnchorSlot]) : value);

    /// <summary>A number in units of <see cref="Scale"/> from <see cref="Center"/>; 0 for NaN and for a category.</summary>
    public double Standardize(double value) => IsOrdered && !double.IsNaN(value) ? StandardizePosition(Ruler.Position(value)) : 0;

    /// <summary>The standardised ends of the stretch that a value on the step stands for.</summary>
    public (double Lower, double Upper) StandardEdges(double value) =>
        (StandardizePosition(Ruler.LowerEdge(value)), StandardizePosition(Ruler.UpperEdge(value)));

    /// <summary>The log of that stretch's length.</summary>
    public double LogStandardWidth(double value) => Math.Log(Ruler.Step!.Size * Ruler.PaceAt(value)) - _logScale;

    /// <summary>The standardised point below which lies all that is at most a value. A whole number stands for the stretch around it.</summary>
    public double StandardUpTo(double value) =>
        Description.Kind == ColumnKind.Integer ? StandardEdges(Ruler.Floor(value)).Upper : Standardize(value);

    /// <summary>The log of how busy the week is at a time. One at which training had no rows is charged as unseen.</summary>
    public double LogPace(double value) => Ruler.Week is null ? 0 : Math.Max(Math.Log(Ruler.PaceAt(value)), LogUnseen);

    public double StandardizePosition(double position)
    {
        // The distance between two finite numbers can overflow where half of it does not.
        double distance = position - Center;
        return Math.Clamp(double.IsFinite(distance) ? distance / Scale : ((position / 2) - (Center / 2)) / Scale * 2, -LargestStandard, LargestStandard);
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
        if (Meaning.Pool is { } pool && pool.Contains(value))
            return EncodeTidy(pool.StandIn, out cell, out standard) - Math.Log(pool.Codes.Length);
        return EncodeTidy(Ruler.Tidy(value), out cell, out standard);
    }

    private double EncodeTidy(double value, out int cell, out double standard)
    {
        int place = _sortedLevels.Length == 0 ? ~0 : Array.BinarySearch(_sortedLevels, value);
        if (place < 0 && HasBody && !double.IsNaN(value))
        {
            cell = BodyCell;
            standard = Standardize(value);
            return _logFactors[cell] + LogPace(value) + (IsPossible(value) ? 0 : LogUnseen);
        }

        bool hasNeighbours = IsOrdered && !double.IsNaN(value);
        cell = place >= 0 ? _sortedCells[place] : hasNeighbours ? NearestLevel(~place, value) : _usualCell;
        standard = StandardLevel(cell);
        if (place >= 0)
            return _logFactors[cell];
        return _logFactors[cell] + LogUnseen - (hasNeighbours ? UnseenDecay * Math.Log(1 + Math.Abs(Standardize(value) - standard)) : 0);
    }

    /// <summary>
    /// Like <see cref="Encode"/>, with the body's density left in standard units. Only then can it be weighed against a
    /// level's probability without the column's units deciding which is rarer. As this is no density, a value off the step is charged too.
    /// </summary>
    public double EncodeInStandardUnits(double value, out int cell, out double standard)
    {
        double logFactor = Encode(value, out cell, out standard);
        if (cell != BodyCell)
            return logFactor;
        bool isOffStep = Description.Kind == ColumnKind.Integer && IsPossible(value) && !Ruler.Holds(value);
        return logFactor + _logScale + (isOffStep ? LogUnseen : 0);
    }

    /// <summary>The inverse of <see cref="Encode"/>, before any rounding.</summary>
    public double Decode(int cell, double standard) =>
        cell == BodyCell ? Ruler.ValueAt(Math.Clamp(Center + (Scale * standard), double.MinValue, double.MaxValue)) : _values[cell];

    public void Write(ModelWriter writer)
    {
        Description.Write(writer);
        Meaning.Write(writer);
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
        var meaning = ColumnMeaning.Read(reader, description.Kind);
        double[] values = reader.ReadList(reader.ReadAnyDouble);
        double[] masses = reader.ReadDoubles(double.Epsilon, 1 + MassTolerance);
        ModelReader.Require(values.Length == masses.Length && Math.Abs(masses.Sum() - 1) < MassTolerance, "a column's probabilities do not sum to 1");
        int bodyCell = reader.ReadInt32(-1, description.Kind == ColumnKind.Categorical ? -1 : values.Length - 1);
        return new(description, meaning, new(values, masses, bodyCell), reader.ReadDouble(), reader.ReadDouble(double.Epsilon), reader.ReadDouble(-100, 0));
    }

    /// <summary>What turns a cell's standardised density, or its probability, into one for a unit of the column.</summary>
    private double LogPerUnit(int cell)
    {
        if (cell == BodyCell)
            return Meaning.LogUnit - _logScale;
        // A time has a density even where its gaps are so few that each has a probability.
        bool isGap = Meaning.Gap is not null && double.IsFinite(_values[cell]);
        return isGap ? Meaning.LogUnit - Math.Log(Meaning.Gap!.Own.Step?.Size ?? Ruler.Step?.Size ?? 1) : 0;
    }

    private int NearestLevel(int above, double value)
    {
        int below = Math.Max(above - 1, 0);
        above = Math.Min(above, _sortedLevels.Length - 1);
        return _sortedCells[value - _sortedLevels[below] <= _sortedLevels[above] - value ? below : above];
    }
}
