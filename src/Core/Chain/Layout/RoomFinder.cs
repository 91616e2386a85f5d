using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Works out a column's <see cref="Room"/> in a row, from the rules whose other columns all come before it.</summary>
internal sealed class RoomFinder
{
    private static readonly double[] Whole = [0, 1];

    private readonly ColumnLayout _layout;
    private readonly int _column;
    private readonly TableRule[] _rules;
    private readonly double _breakChance;

    /// <summary>The levels whose steps the axis also passes over.</summary>
    private readonly double[] _crossedLevels;

    /// <summary>For each level, the first after it that does not touch the one before.</summary>
    private readonly int[] _runEnds;

    /// <summary>The ends of the possible and the allowed set, where no earlier column bears on them.</summary>
    private readonly (double[] Possible, double[] Allowed)? _fixed;

    public RoomFinder(ColumnLayout layout, int column, TableRule[] rules)
    {
        const double LargestBreakChance = 0.1;
        _layout = layout;
        _column = column;
        _rules = rules;
        _breakChance = Math.Min(rules.Sum(rule => rule.BreakChance), LargestBreakChance);
        _crossedLevels =
        [
            .. Enumerable.Range(0, layout.Levels.Count)
                .Where(level => layout.Shape?.Stretch.Contains(layout.LevelPlaces[level].Middle) == false)
                .Select(level => layout.Levels[level])
                .Where(value => double.IsFinite(value) && layout.Coder.Ruler.Step is not null && layout.OnStep(value) == value),
        ];

        Place[] places = layout.LevelPlaces;
        _runEnds = new int[places.Length];
        for (int level = places.Length - 1; level >= 0; level--)
            _runEnds[level] = level + 1 < places.Length && places[level + 1].Lower == places[level].Upper ? _runEnds[level + 1] : level + 1;

        // Each level, echo and limit may part a stretch in two, in each of the four sets that are held at once.
        const int Limits = 8;
        MemoryLength = 4 * 2 * ((2 * (layout.Levels.Count + layout.Echoes.Length)) + Limits);
        if (layout.Axis?.Base is not null || layout.Echoes.Length > 0 || rules.Any(rule => rule.Indices.Length > 1))
            return;

        Room room = Find(new double[column + 1], 0, new double[MemoryLength]);
        _fixed = (room.Possible.ToArray(), room.Allowed.ToArray());
    }

    /// <summary>The memory that <see cref="Find"/> and <see cref="Narrow"/> need.</summary>
    public int MemoryLength { get; }

    public bool IsFixed => _fixed is not null;

    public IReadOnlyList<TableRule> Rules => _rules;

    private int SetLength => MemoryLength / 4;

    /// <summary>Where the rules leave nothing, all that is possible is allowed. The column's own entry in the values is overwritten.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Room Find(Span<double> values, double origin, Span<double> memory)
    {
        if (_fixed is var (fixedPossible, fixedAllowed))
            return new(fixedPossible, fixedAllowed, _breakChance);

        var possible = new UnitSet(memory[..SetLength], Whole);
        RemoveSecondPlaces(ref possible, values, origin);
        if (_rules.Length == 0)
            return new(possible.Ends, possible.Ends, 0);

        var allowed = new UnitSet(memory.Slice(SetLength, SetLength), possible.Ends);
        RemoveForbiddenLevels(ref allowed, values);
        for (int echo = 0; echo < _layout.Echoes.Length; echo++)
        {
            Place place = _layout.Echoes[echo];
            values[_column] = values[place.Index];
            if (!KeepsRules(values))
                allowed.Remove(place.Lower, place.Upper);
        }

        if (_layout.Shape is not null)
            KeepWithin(ref allowed, RangeIn(values), origin);
        return new(possible.Ends, allowed.Ends.IsEmpty ? possible.Ends : allowed.Ends, _breakChance);
    }

    /// <summary>The room for a draw: no rule is broken and, where that leaves any, the axis is kept out of its tails and within limits.</summary>
    public Room Narrow(scoped in Room room, ValueBounds limits, ReadOnlySpan<double> values, double origin, Span<double> memory)
    {
        if (_layout.Shape is not { } shape)
            return new(room.Possible, room.Allowed, 0);

        var inner = new UnitSet(memory.Slice(2 * SetLength, SetLength), room.Allowed);
        inner.Remove(shape.Stretch.Minimum, shape.Inner.Minimum);
        inner.Remove(shape.Inner.Maximum, shape.Stretch.Maximum);
        ReadOnlySpan<double> usual = inner.Ends.IsEmpty ? room.Allowed : inner.Ends;

        var narrow = new UnitSet(memory[(3 * SetLength)..], usual);
        KeepWithin(ref narrow, limits, origin);
        foreach (Place echo in _layout.Echoes)
        {
            if (!limits.Contains(values[echo.Index]))
                narrow.Remove(echo.Lower, echo.Upper);
        }

        return new(room.Possible, narrow.Ends.IsEmpty ? usual : narrow.Ends, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool KeepsRules(ReadOnlySpan<double> values)
    {
        foreach (TableRule rule in _rules)
        {
            if (rule.IsKeptBy(values) == false)
                return false;
        }

        return true;
    }

    /// <summary>The numbers that the rules leave to the column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ValueBounds RangeIn(ReadOnlySpan<double> values)
    {
        ValueBounds range = ValueBounds.All;
        foreach (TableRule rule in _rules)
            range = range.Within(rule.RangeOf(_column, values));
        return range;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RemoveSecondPlaces(ref UnitSet set, scoped ReadOnlySpan<double> values, double origin)
    {
        foreach (double level in _crossedLevels)
            RemoveCell(ref set, level, origin);

        for (int echo = 0; echo < _layout.Echoes.Length; echo++)
        {
            double value = _layout.EchoValue(echo, values);
            if (double.IsNaN(value))
                set.Remove(_layout.Echoes[echo].Lower, _layout.Echoes[echo].Upper);
            else if (_layout.Coder.Ruler.Step is not null)
                RemoveCell(ref set, value, origin);
        }
    }

    private void RemoveCell(ref UnitSet set, double value, double origin)
    {
        var (lower, upper) = _layout.Axis!.CellOf(value, origin);
        set.Remove(_layout.Shape!.ToUnit(lower), _layout.Shape.ToUnit(upper));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RemoveForbiddenLevels(ref UnitSet set, scoped Span<double> values)
    {
        Place[] places = _layout.LevelPlaces;
        if (places.Length == 0)
            return;

        using var scratch = new Scratch<bool>(places.Length);
        Span<bool> areAllowed = scratch.Span;
        areAllowed.Fill(true);
        foreach (TableRule rule in _rules)
            rule.Forbid(_column, values, _layout.Levels, areAllowed);

        // Each run of forbidden levels that touch one another is removed at once.
        int end = 0;
        while (areAllowed[end..].IndexOf(false) is >= 0 and var skipped)
        {
            int first = end + skipped;
            end = areAllowed[first..].IndexOf(true) is >= 0 and var length ? first + length : places.Length;
            end = Math.Min(end, _runEnds[first]);
            set.Remove(places[first].Lower, places[end - 1].Upper);
        }
    }

    private void KeepWithin(ref UnitSet set, ValueBounds range, double origin)
    {
        ValueBounds stretch = _layout.Shape!.Stretch;
        if (range.Minimum > double.NegativeInfinity)
            set.Remove(stretch.Minimum, _layout.Shape.ToUnit(LowerEnd(range.Minimum, origin)));
        if (range.Maximum < double.PositiveInfinity)
            set.Remove(_layout.Shape.ToUnit(UpperEnd(range.Maximum, origin)), stretch.Maximum);
    }

    // With no step, a level may sit exactly on the limit, and a position counts all that is at or below it.
    private double LowerEnd(double least, double origin) => _layout.Coder.Ruler is { Step: not null } ruler
        ? _layout.Axis!.CellOf(_layout.Column.FromSlot(ruler.Ceiling(_layout.Column.ToSlot(least))), origin).Lower
        : Math.BitDecrement(_layout.Axis!.PositionOf(least, origin));

    private double UpperEnd(double most, double origin) => _layout.Coder.Ruler is { Step: not null } ruler
        ? _layout.Axis!.CellOf(_layout.Column.FromSlot(ruler.Floor(_layout.Column.ToSlot(most))), origin).Upper
        : _layout.Axis!.PositionOf(most, origin);
}
