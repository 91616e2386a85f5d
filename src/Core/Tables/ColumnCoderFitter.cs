using System.Buffers;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits a column's coder, and encodes its training rows.</summary>
internal static class ColumnCoderFitter
{
    /// <summary>A thing never seen is taken to be a hundred times rarer than a thing seen once.</summary>
    private const double UnseenCount = 0.01;

    /// <summary>Bounds that leave out more than this share of the training values are more likely a mistake than meant.</summary>
    private const double WarnedOutsideShare = 0.6;

    /// <summary>The scale is this many times half the distance between the quartiles, which for a normal law is about its standard deviation.</summary>
    private const double ScalePerHalfRange = 1.5;

    /// <summary>Stands for the body among the places of a column's levels.</summary>
    private const int Body = -1;

    /// <param name="source">The column.</param>
    /// <param name="places">Where each of the table's rows goes in the encoded column.</param>
    /// <param name="weights">The rows' weights, if they differ.</param>
    /// <param name="spreadsTies">Whether every repeated number is spread out, as it is in a column that the options make continuous.</param>
    /// <param name="rng">The source of the spreading.</param>
    /// <param name="context">Where infinities and bounds that miss the data are reported.</param>
    public static (EncodedColumn Column, DrawBounds Bounds) Encode(
        ColumnSource source, int[] places, float[]? weights, bool spreadsTies, Rng rng, TrainingContext context)
    {
        var (ruler, stepped) = SteppedValues.Read(source, weights, context);
        using DistinctValues values = stepped;
        ColumnKind kind = ColumnInference.Kind(source, values, ruler, context);
        bool[] isLevel = ColumnInference.Levels(kind, values, ruler, spreadsTies || source.Kind == ColumnKind.Continuous, source.MostWholeLevels);
        int[] levels = [.. Enumerable.Range(0, values.Count).Where(i => isLevel[i])];
        ArraySegment<int> body = RentBody(isLevel, values.Count - levels.Length);
        int infinite = levels.Where(i => double.IsInfinity(values[i])).Sum(values.Repeats);
        if (infinite > 0)
            context.Warn($"'{source.Name}' is infinite in {infinite} training rows. Each infinity is modelled as a value with its own probability, like NaN.");

        var (center, scale) = CenterAndScale(values, ruler, body.Count > 0 ? body : values.Finite.ToArray());
        List<int> order = CellOrder(kind, values, levels, body.Count > 0, center);
        double WeightOf(int i) => RowWeights.Total(values.Rows(i), weights);
        double[] masses = [.. order.Select(i => i == Body ? body.Sum(WeightOf) : WeightOf(i))];
        double total = masses.Sum();
        var cells = new ColumnCells([.. order.Select(i => i == Body ? center : values[i])], [.. masses.Select(mass => mass / total)], order.IndexOf(Body));
        var coder = new ColumnCoder(
            new(source.Name, kind, source.FirstSlot, source.SlotCount, source.Categories) { IsTime = source.IsTime },
            new(ruler, source.Gap, source.Pool),
            cells,
            ruler.Position(center),
            scale,
            Math.Log(UnseenCount / (values.RowCount + 1)));

        var column = new EncodedColumn(coder, new float[values.RowCount], order.Count > 1 ? new ushort[values.RowCount] : null);
        column.Cells.AsSpan().Fill((ushort)coder.BodyCell);
        foreach (var (cell, level) in order.Index().Where(entry => entry.Item != Body))
        {
            foreach (int row in values.Rows(level))
            {
                column.Values[places[row]] = Singles.Narrow(coder.StandardLevel(cell));
                column.Cells?[places[row]] = (ushort)cell;
            }
        }

        EncodeBody(column, places, values, body, rng);
        ArrayPool<int>.Shared.Return(body.Array!);
        var bounds = DrawBounds.Of(source, kind, ruler, values);
        if (bounds.IsChosen)
            WarnOfNarrowBounds(source.Name, bounds, values, context);
        return (column, bounds);
    }

    private static void WarnOfNarrowBounds(string name, DrawBounds bounds, DistinctValues values, TrainingContext context)
    {
        string limits = Invariant($"ColumnBounds limits '{name}' to {bounds.Minimum} to {bounds.Maximum}");
        int outside = values.Finite.Where(i => bounds.Rejects(values[i])).Sum(values.Repeats);
        if (outside == values.Finite.Sum(values.Repeats))
            context.Warn($"{limits}, which holds no training value, so drawn values may pile up on a limit. Widen the bounds.");
        else if (outside > WarnedOutsideShare * values.RowCount)
            context.Warn(Invariant($"{limits}, which leaves out {outside} of {values.RowCount} training values. Widen the bounds if that is not meant."));
    }

    private static ArraySegment<int> RentBody(bool[] isLevel, int count)
    {
        int[] body = ArrayPool<int>.Shared.Rent(count);
        for (int i = 0, next = 0; next < count; i++)
        {
            if (!isLevel[i])
                body[next++] = i;
        }

        return new(body, 0, count);
    }

    // Levels keep their order on each side of the body, so that one cut separates the low values from the high ones.
    private static List<int> CellOrder(ColumnKind kind, DistinctValues values, int[] levels, bool hasBody, double center)
    {
        if (kind == ColumnKind.Categorical)
            return [.. levels.OrderByDescending(values.Repeats)];
        IEnumerable<int> below = levels.Where(i => values[i] < center);
        IEnumerable<int> above = levels.Where(i => values[i] >= center);
        IEnumerable<int> missing = levels.Where(i => double.IsNaN(values[i]));
        return hasBody ? [.. below, Body, .. above, .. missing] : [.. below, .. above, .. missing];
    }

    // Tied values are spread uniformly halfway to each neighbour (Awaya and Ma 2024, §2.7.4).
    private static void EncodeBody(EncodedColumn column, int[] places, DistinctValues values, ArraySegment<int> body, Rng rng)
    {
        double Standard(int place) => column.Coder.Standardize(values[body[place]]);
        for (int place = 0; place < body.Count; place++)
        {
            ReadOnlySpan<int> rows = values.Rows(body[place]);
            double value = Standard(place);
            if (rows.Length == 1)
            {
                column.Values[places[rows[0]]] = Singles.Narrow(value);
                continue;
            }

            double below = Math.Abs(value - Standard(place > 0 ? place - 1 : 1)) / 2;
            double above = place + 1 < body.Count ? (Standard(place + 1) - value) / 2 : below;
            foreach (int row in rows)
                column.Values[places[row]] = Singles.Narrow(value - below + ((below + above) * rng.Fork(row).NextDouble()));
        }
    }

    // The median and the quartiles, widening to the extremes where the middle half is one value.
    private static (double Center, double Scale) CenterAndScale(DistinctValues values, Ruler ruler, ArraySegment<int> members)
    {
        if (members.Count == 0)
            return (0, 1);
        double Quantile(double share) => values[SortedQuantiles.Counted<int>(members, values.Repeats, share)];
        double center = Quantile(0.5);
        foreach (double tail in (double[])[0.25, 0.05, 0])
        {
            double half = (ruler.Position(Quantile(1 - tail)) / 2) - (ruler.Position(Quantile(tail)) / 2);
            if (half > 0)
                return (center, Math.Min(half * ScalePerHalfRange, double.MaxValue));
        }

        return (center, center == 0 ? 1 : Math.Abs(center));
    }
}
