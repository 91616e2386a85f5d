using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>A column's training rows in the order of the unit interval, each with the room that it had.</summary>
internal sealed class LinkRows
{
    private readonly ChainData _data;
    private readonly int _column;
    private readonly FittedLayout _fitted;
    private readonly List<double> _roomEnds = [];

    /// <summary>Where each of the table's rows has its room in <see cref="_roomEnds"/>; null if all have the same.</summary>
    private readonly int[]? _roomStarts;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LinkRows(ChainData data, int column, FittedLayout fitted, RoomFinder rooms)
    {
        _data = data;
        _column = column;
        _fitted = fitted;
        _roomStarts = rooms.IsFixed ? null : new int[data.RowCount + 1];
        Units = new double[data.RowCount];
        Rows = [.. Enumerable.Range(0, data.RowCount)];

        ColumnLayout layout = fitted.Layout;
        int[] others = [.. layout.Echoes.Select(echo => echo.Index).Union(rooms.Rules.SelectMany(rule => rule.Indices))];
        var values = new double[data.Table.Columns.Length];
        var memory = new double[rooms.MemoryLength];
        double[] own = data[column];
        for (int row = 0; row < own.Length; row++)
        {
            data.Table.ReadRow(row, others, values);
            Units[row] = layout.Locate(layout.Column.ToSlot(own[row]), values, fitted.OriginOf(row)).Unit;
            if (_roomStarts is null && row > 0)
                continue;

            // A row that breaks a rule is learned from as if there were none.
            Room room = rooms.Find(values, fitted.OriginOf(row), memory);
            _roomEnds.AddRange(_roomStarts is null || UnitSet.Contains(room.Allowed, Units[row]) ? room.Allowed : room.Possible);
            _roomStarts?[row + 1] = _roomEnds.Count;
        }

        KeySort.Sort(Units, Rows);
    }

    /// <summary>The points, in increasing order.</summary>
    public double[] Units { get; }

    /// <summary>The table's row for each point.</summary>
    public int[] Rows { get; }

    public bool ShareOneRoom => _roomStarts is null;

    public ReadOnlySpan<double> RoomAt(int place)
    {
        ReadOnlySpan<double> ends = CollectionsMarshal.AsSpan(_roomEnds);
        return _roomStarts is null ? ends : ends[_roomStarts[Rows[place]].._roomStarts[Rows[place] + 1]];
    }

    /// <summary>The first place whose point is at least this one.</summary>
    public int FirstFrom(double unit) => Units[0] >= unit ? 0 : SortedSearch.LastAtOrBelow(Units, Math.BitDecrement(unit)) + 1;

    /// <summary>A point between a place and the one before it that is inside no level and no step.</summary>
    public double CutBefore(int place)
    {
        ColumnLayout layout = _fitted.Layout;
        double point = layout.PlaceAt(Units[place - 1])?.Upper
            ?? layout.PlaceAt(Units[place])?.Lower
            ?? layout.Shape!.ToUnit(layout.Axis!.CellOf(_data[_column][Rows[place]], _fitted.OriginOf(Rows[place])).Lower);
        return Math.Clamp(point, Math.BitIncrement(Units[place - 1]), Units[place]);
    }

    /// <summary>The normal score of each place's rank among those that have a place on one scale; NaN for the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] NormalScores()
    {
        ColumnLayout layout = _fitted.Layout;
        double[] scores = [.. Units.Select(_ => double.NaN)];
        if (layout.Column.IsCategory && layout.Levels.Count > 2)
            return scores;

        // Echoes and missing values come last, and a level has no place among remainders.
        int missing = layout.Levels.IndexOf(double.NaN);
        double top = layout.Echoes.Length > 0 ? layout.Echoes[0].Lower : missing >= 0 ? layout.LevelPlaces[missing].Lower : 1;
        ValueBounds scale = layout.Axis?.Base is not null ? layout.Shape!.Stretch : new(0, top);
        int first = FirstFrom(scale.Minimum);
        int end = FirstFrom(scale.Maximum);
        for (int start = first, stop = first; start < end; start = stop)
        {
            while (stop < end && Units[stop] == Units[start])
                stop++;
            scores.AsSpan(start..stop).Fill(Normal.InvCDF(0, 1, (((start + stop) / 2.0) - first) / (end - first)));
        }

        return scores;
    }
}
