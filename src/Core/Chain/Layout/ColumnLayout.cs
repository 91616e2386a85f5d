using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The stretch of the unit interval that stands for one level, or for being equal to one earlier column.</summary>
/// <param name="Index">The level's cell in the column's coder, or the earlier column.</param>
/// <param name="Lower">Where the stretch starts.</param>
/// <param name="Upper">Where it ends.</param>
internal readonly record struct Place(int Index, double Lower, double Upper)
{
    public double Middle => (Lower + Upper) / 2;

    public bool Contains(double unit) => unit >= Lower && unit < Upper;
}

/// <summary>Where a value lies in the unit interval, and its log-density if the earlier columns said nothing.</summary>
internal readonly record struct Spot(double Unit, double LogDensity);

/// <summary>
/// Shares out the unit interval among a column's values, by how often training had them: its levels, its echoes of earlier
/// columns, and the rest along an axis. A value that could be more than one of these is the first.
/// </summary>
internal sealed class ColumnLayout
{
    private readonly double[] _levelStarts;
    private readonly int[] _levelOfCell;
    private readonly double[] _logLevelFactors;

    /// <param name="coder">The column's levels and step.</param>
    /// <param name="column">The column.</param>
    /// <param name="levels">The levels' places, in increasing order. Those within an axis's stretch are bins of its shape.</param>
    /// <param name="echoes">The echoes' places.</param>
    /// <param name="body">The axis and its shape, unless every value is a level.</param>
    public ColumnLayout(ColumnCoder coder, RuleColumn column, Place[] levels, Place[] echoes, (Axis Axis, AxisShape Shape)? body)
    {
        Coder = coder;
        Column = column;
        LevelPlaces = levels;
        Echoes = echoes;
        Axis = body?.Axis;
        Shape = body?.Shape;
        Levels = new([.. levels.Select(level => column.FromSlot(coder.Value(level.Index)))]);
        _levelStarts = [.. levels.Select(level => level.Lower)];
        _logLevelFactors = [.. levels.Select(level => Math.Log((level.Upper - level.Lower) / coder.Mass(level.Index)))];
        _levelOfCell = new int[coder.CellCount];
        foreach (var (index, level) in levels.Index())
            _levelOfCell[level.Index] = index;
    }

    public ColumnCoder Coder { get; }

    public RuleColumn Column { get; }

    public Levels Levels { get; }

    public Place[] LevelPlaces { get; }

    public Place[] Echoes { get; }

    public Axis? Axis { get; }

    public AxisShape? Shape { get; }

    private Step? Step => Coder.Ruler.Step;

    /// <summary>The log of the factor that spreads a probability over one step.</summary>
    private double LogPerStep => Step is null ? 0 : Coder.Meaning.LogUnit - Math.Log(Step.Size);

    public double OriginIn(ReadOnlySpan<double> values) => Axis?.OriginIn(values) ?? 0;

    /// <summary>The value that an echo stands for in a row; NaN if it is not this column's to take, or is a level's or an earlier echo's.</summary>
    public double EchoValue(int echo, ReadOnlySpan<double> values)
    {
        double value = values[Echoes[echo].Index];
        for (int earlier = 0; earlier < echo; earlier++)
        {
            if (values[Echoes[earlier].Index] == value)
                return double.NaN;
        }

        return double.IsFinite(value) && OnStep(value) == value && Levels.IndexOf(value) < 0 ? value : double.NaN;
    }

    /// <param name="slotValue">The value, as a row holds it.</param>
    /// <param name="values">The earlier columns' values.</param>
    /// <param name="origin">What <see cref="OriginIn"/> gives for them.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Spot Locate(double slotValue, ReadOnlySpan<double> values, double origin)
    {
        // The coder knows what a new category or a first missing value is taken for, and charges for it.
        double logFactor = Coder.Encode(slotValue, out int cell, out _);
        if (cell != Coder.BodyCell)
            return new(LevelPlaces[_levelOfCell[cell]].Middle, logFactor + _logLevelFactors[_levelOfCell[cell]]);

        bool isUnseen = double.IsNaN(slotValue) || !Coder.IsPossible(slotValue);
        double logCharge = isUnseen ? Coder.LogUnseen : 0;
        double value = Column.FromSlot(double.IsNaN(slotValue) ? Coder.Value(cell) : Coder.Ruler.Tidy(slotValue));
        double rounded = OnStep(value);

        // A level owns its whole step, and the other values in it were never seen.
        if (Step is not null && Levels.IndexOf(rounded) is >= 0 and var level)
            return SpotOf(LevelPlaces[level], Coder.LogUnseen);

        for (int echo = 0; echo < Echoes.Length; echo++)
        {
            if (values[Echoes[echo].Index] == rounded)
                return SpotOf(Echoes[echo], logCharge);
        }

        var (lower, upper) = Axis!.CellOf(value, origin);
        double unit = Shape!.ToUnit(lower, upper, out double logDensity);
        return new(Math.Min(unit, Math.BitDecrement(Shape.Stretch.Maximum)), logDensity + Axis.LogPerUnit(value) + logCharge);
    }

    /// <summary>The value at a point of the unit interval.</summary>
    public double ValueAt(double unit, ReadOnlySpan<double> values, double origin)
    {
        if (LevelAt(unit) is >= 0 and var level)
            return Levels[level];

        foreach (Place echo in Echoes)
        {
            if (echo.Contains(unit))
                return values[echo.Index];
        }

        return Axis!.ValueAt(Shape!.FromUnit(unit), origin);
    }

    /// <summary>The level's or the echo's place that a point is in, if any.</summary>
    public Place? PlaceAt(double unit) => LevelAt(unit) is >= 0 and var level
        ? LevelPlaces[level]
        : Echoes.Cast<Place?>().FirstOrDefault(echo => echo!.Value.Contains(unit));

    /// <summary>The nearest value on the step, if there is one.</summary>
    public double OnStep(double value) => Column.FromSlot(Coder.Ruler.Round(Column.ToSlot(value)));

    public void Write(ModelWriter writer)
    {
        WritePlaces(writer, LevelPlaces);
        WritePlaces(writer, Echoes);
        Axis?.Write(writer);
        Shape?.Write(writer);
    }

    public static ColumnLayout Read(ModelReader reader, ColumnCoder coder, RuleColumn column, int columnCount)
    {
        Place[] levels = ReadPlaces(reader, coder.CellCount);
        Place[] echoes = ReadPlaces(reader, columnCount);
        IEnumerable<int> cells = Enumerable.Range(0, coder.CellCount).Where(cell => cell != coder.BodyCell);
        ModelReader.Require(levels.Select(level => level.Index).Order().SequenceEqual(cells), "a column's levels are not its own");
        ModelReader.Require(coder.HasBody || echoes.Length == 0, "a column of levels copies another");
        return new(coder, column, levels, echoes, coder.HasBody ? (Axis.Read(reader, coder, column, columnCount), AxisShape.Read(reader)) : null);
    }

    private static void WritePlaces(ModelWriter writer, Place[] places) => writer.WriteList(places, place =>
    {
        writer.Write(place.Index);
        writer.Write(place.Lower);
        writer.Write(place.Upper);
    });

    private static Place[] ReadPlaces(ModelReader reader, int indexCount)
    {
        Place[] places = reader.ReadList(() => new Place(reader.ReadInt32(0, indexCount - 1), reader.ReadDouble(0, 1), reader.ReadDouble(0, 1)));
        bool areApart = places.Zip(places.Skip(1)).All(pair => pair.First.Upper <= pair.Second.Lower);
        ModelReader.Require(areApart && places.All(place => place.Lower < place.Upper), "a column's places overlap");
        return places;
    }

    private int LevelAt(double unit)
    {
        int level = SortedSearch.LastAtOrBelow(_levelStarts, unit);
        return Shape is null || (LevelPlaces.Length > 0 && LevelPlaces[level].Contains(unit)) ? level : -1;
    }

    private Spot SpotOf(Place place, double logCharge) => new(place.Middle, Math.Log(place.Upper - place.Lower) + LogPerStep + logCharge);
}
