namespace MLNet.TreeFlow;

/// <summary>A column's layout, and what its fit learned on the way.</summary>
/// <param name="Layout">The layout.</param>
/// <param name="Seams">The points between unlike parts, such as numbers and missing values. They are cut first.</param>
/// <param name="Origins">The origin of the axis in each row, if it has one.</param>
/// <param name="AxisGain">The mean log-density that measuring from a formula gained.</param>
internal sealed record FittedLayout(ColumnLayout Layout, double[] Seams, double[]? Origins, double AxisGain)
{
    public double OriginOf(int row) => Origins?[row] ?? 0;
}

/// <summary>Shares out the unit interval among a column's values, by their weight in training.</summary>
internal sealed class LayoutFitter(ChainData data, ChainColumns columns, int column)
{
    /// <summary>The weight of a level or a bin that no row fell in.</summary>
    private const double EmptyWeight = 0.05;

    /// <summary>A new row passes the largest of n with a chance of 1 in n + 1. The last bin takes some of that, and the tail this.</summary>
    private const double TailWeight = 0.8;

    /// <summary>A histogram has few bins, so a sample of this many rows gives its shape.</summary>
    private const int MostHistogramRows = 20_000;

    private readonly ColumnCoder _coder = columns.Coders[column];
    private readonly RuleColumn _own = data.Table.Columns[column];
    private readonly double _totalWeight = data.TotalWeight;
    private readonly List<Place> _levels = [];
    private readonly List<Place> _echoes = [];
    private readonly List<double> _seams = [];
    private readonly List<double> _edges = [];
    private readonly List<double> _units = [];
    private double _laid;

    /// <param name="earlier">The earlier columns that this one may be measured from.</param>
    public FittedLayout Fit(int[] earlier)
    {
        int[] cells = [.. Enumerable.Range(0, _coder.CellCount).Where(cell => cell != _coder.BodyCell)];
        int[] missing = [.. cells.Where(cell => double.IsNaN(_coder.Value(cell)))];
        int[] present = [.. cells.Except(missing)];
        if (!_coder.HasBody)
        {
            foreach (int[] group in LevelGroups.Of(columns, column, present).Append(missing))
                LayLevels(group);
            return Finish(null, default, default, 0);
        }

        int[] bodyRows = BodyRows();
        bool isRuled = columns.RulesEndingAt(column).Any(rule => rule is EquationRule);
        int[] echoed = isRuled || data.IsPlain(column) ? [] : EchoFinder.Find(data, column, earlier, bodyRows);
        double[] echoWeights = new double[echoed.Length];
        foreach (var (echo, other) in echoed.Index())
        {
            ILookup<bool, int> byEquality = bodyRows.ToLookup(row => data[column][row] == data[other][row]);
            echoWeights[echo] = data.WeightsOf([.. byEquality[true]]).Sum();
            bodyRows = [.. byEquality[false]];
        }

        var (axis, gain) = new AxisFinder(data, columns, column, earlier).Find(bodyRows);
        BlockHistogram histogram = bodyRows.Length > 0 ? Histogram(axis, bodyRows) : new([-1, 1], [0]);
        int[] below = [.. present.Where(cell => PositionOfLevel(axis, cell) <= histogram.Edges[0])];
        int[] above = [.. present.Where(cell => PositionOfLevel(axis, cell) >= histogram.Edges[^1])];

        LayLevels(below);
        var stretch = new ValueBounds(_laid, LayBody(axis, histogram, [.. present.Except(below).Except(above)]));
        LayLevels(above);
        foreach (var (other, weight) in echoed.Zip(echoWeights))
        {
            _seams.Add(_laid);
            _echoes.Add(Lay(other, weight));
        }

        LayLevels(missing);
        var reaches = (Reach(histogram.Edges, histogram.Counts), Reach([.. histogram.Edges.Reverse()], [.. histogram.Counts.Reverse()]));
        return Finish(axis, stretch, reaches, gain * bodyRows.Length / data.RowCount);
    }

    /// <summary>How far a tail reaches: as far as one row does in the bins that hold the outermost few.</summary>
    private static double Reach(double[] edges, double[] counts)
    {
        const int OutermostRows = 6;
        int bins = 1;
        while (bins < counts.Length && counts[..bins].Sum() < OutermostRows)
            bins++;
        return Math.Abs(edges[bins] - edges[0]) / Math.Max(counts[..bins].Sum(), 1);
    }

    private double ValueOf(int cell) => _own.FromSlot(_coder.Value(cell));

    /// <summary>A level has no one position among remainders, so there it goes past the end on its side of the column's middle.</summary>
    private double PositionOfLevel(Axis axis, int cell)
    {
        if (axis.Base is null)
            return axis.PositionOf(ValueOf(cell), 0);
        return _coder.Standardize(_coder.Value(cell)) <= 0 ? double.MinValue : double.MaxValue;
    }

    /// <summary>A sample gives the shape, with the outermost rows added so that the range is whole.</summary>
    private BlockHistogram Histogram(Axis axis, int[] rows)
    {
        if (rows.Length <= MostHistogramRows)
            return data.Histogram(column, axis, rows);

        double[] values = data[column];
        ArraySegment<int> rest = new(rows, MostHistogramRows, rows.Length - MostHistogramRows);
        int lowest = rest.MinBy(row => values[row]);
        int highest = rest.MaxBy(row => values[row]);
        BlockHistogram sampled = data.Histogram(column, axis, [.. rows.AsSpan(0, MostHistogramRows), lowest, highest]);
        double scale = rows.Sum(row => (double)(data.Weights?[row] ?? 1)) / sampled.Counts.Sum();
        return sampled with { Counts = Array.ConvertAll(sampled.Counts, count => scale * count) };
    }

    private int[] BodyRows()
    {
        double[] values = data[column];
        Ruler ruler = _coder.Ruler;
        bool IsLevel(double value) => _coder.HasLevel(value) || (!ruler.Holds(value) && _coder.HasLevel(ruler.Round(value)));
        if (_coder.CellCount == 1)
            return data.AllRows;
        return Array.FindAll(data.AllRows, row => double.IsFinite(values[row]) && !IsLevel(_own.ToSlot(values[row])));
    }

    private Place Lay(int index, double weight)
    {
        double start = _laid;
        _laid += Math.Max(weight, EmptyWeight);
        return new(index, start, _laid);
    }

    private void LayLevels(int[] cells)
    {
        _seams.Add(_laid);
        foreach (int cell in cells)
            _levels.Add(Lay(cell, _coder.Mass(cell) * _totalWeight));
        _seams.Add(_laid);
    }

    /// <summary>Lays the tails and the bins, with each level that lies among them as a bin of its own. Returns where they end.</summary>
    private double LayBody(Axis axis, BlockHistogram histogram, int[] innerLevels)
    {
        void AddEdge(double edge)
        {
            _edges.Add(edge);
            _units.Add(_laid);
        }

        (double Lower, double Upper) CellOf(int cell) => _coder.Ruler.Holds(_coder.Value(cell))
            ? axis.CellOf(ValueOf(cell), 0)
            : (axis.PositionOf(ValueOf(cell), 0), axis.PositionOf(ValueOf(cell), 0));

        _laid += TailWeight;
        AddEdge(histogram.Edges[0]);
        ILookup<int, int> levelsOfBin = innerLevels.ToLookup(cell => SortedSearch.LastAtOrBelow(histogram.Edges, axis.PositionOf(ValueOf(cell), 0)));
        for (int bin = 0; bin < histogram.Counts.Length; bin++)
        {
            double end = histogram.Edges[bin + 1];
            double free = end - histogram.Edges[bin] - levelsOfBin[bin].Select(CellOf).Sum(cell => cell.Upper - cell.Lower);

            // A bin that levels fill, but for rounding, has nothing left to be empty in.
            const double Sliver = 1e-6;
            bool isFilled = histogram.Counts[bin] == 0 && free < Sliver * (end - histogram.Edges[bin]);
            double rate = isFilled ? 0 : Math.Max(histogram.Counts[bin], EmptyWeight) / Math.Max(free, Sliver * (end - histogram.Edges[bin]));
            void FillTo(double edge)
            {
                if (edge <= _edges[^1])
                    return;

                _laid += rate * (edge - _edges[^1]);
                AddEdge(edge);
            }

            foreach (int cell in levelsOfBin[bin])
            {
                FillTo(CellOf(cell).Lower);
                _levels.Add(Lay(cell, _coder.Mass(cell) * _totalWeight));
                AddEdge(Math.Max(CellOf(cell).Upper, _edges[^1]));
            }

            FillTo(end);
        }

        _laid += TailWeight;
        return _laid;
    }

    /// <summary>Scales all that was laid into the unit interval.</summary>
    private FittedLayout Finish(Axis? axis, ValueBounds stretch, (double Lower, double Upper) reaches, double axisGain)
    {
        Place Scale(Place place) => new(place.Index, place.Lower / _laid, place.Upper / _laid);
        AxisShape Shape() => new(
            [.. _edges],
            [.. _units.Select(unit => unit / _laid)],
            new(stretch.Minimum / _laid, stretch.Maximum / _laid),
            (Math.Max(reaches.Lower, double.Epsilon), Math.Max(reaches.Upper, double.Epsilon)));
        var layout = new ColumnLayout(_coder, _own, [.. _levels.Select(Scale)], [.. _echoes.Select(Scale)], axis is null ? null : (axis, Shape()));
        double[]? origins = axis?.Base is null ? null : data.Origins(axis, data.AllRows);
        return new(layout, [.. _seams.Select(seam => seam / _laid).Distinct()], origins, axisGain);
    }
}
