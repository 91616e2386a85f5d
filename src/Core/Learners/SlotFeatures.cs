namespace MLNet.TreeFlow;

/// <summary>Proposes the features of one slot, in time that follows its non-zero values.</summary>
internal sealed class SlotFeatures
{
    private const int MostSorted = 20_000;

    private readonly int _slot;
    private readonly int _rowCount;
    private readonly int[] _rows;
    private readonly double[] _values;

    public SlotFeatures(Table table, int slot)
    {
        int count = table.Values[slot].NonZeroCount;
        (_slot, _rowCount, _rows, _values) = (slot, table.RowCount, new int[count], new double[count]);
        table.Values[slot].CopyNonZerosTo(_rows, _values);
    }

    private int Zeros => _rowCount - _rows.Length;

    /// <summary>An indicator for each code that some rows share and not all do, with how much it says about the targets.</summary>
    public IEnumerable<(EncodedFeature Feature, double Relevance)> Categories(float[][] targets)
    {
        foreach (var group in Enumerable.Range(0, _rows.Length).GroupBy(i => _values[i], i => _rows[i]))
        {
            int count = group.Count();
            if (group.Key != -1 && count > 1 && count < _rowCount)
                yield return (EncodedFeature.Indicator(_slot, group.Key), Relevance([.. group], _ => 1, targets));
        }

        if (Zeros > 1 && Zeros < _rowCount)
            yield return (EncodedFeature.Indicator(_slot, 0), Relevance(_rows, _ => 1, targets));
    }

    /// <summary>The standardised value unless it is constant, and an indicator if some values are missing.</summary>
    public IEnumerable<(EncodedFeature Feature, double Relevance)> Numbers(float[][] targets)
    {
        int missing = _values.Count(double.IsNaN);
        if (missing < _rowCount && Standardise() is { } feature)
        {
            double zero = feature.Encode(0);
            float[] encoded = Array.ConvertAll(_values, feature.Encode);
            yield return (feature, Math.Max(Relevance(_rows, i => encoded[i] - zero, targets), Relevance(_rows, i => Math.Abs(encoded[i]) - Math.Abs(zero), targets)));
        }

        if (missing > 0 && missing < _rowCount)
            yield return (EncodedFeature.Indicator(_slot, double.NaN), Relevance(_rows, i => double.IsNaN(_values[i]) ? 1 : 0, targets));
    }

    private EncodedFeature? Standardise()
    {
        double[] finite = Array.FindAll(_values, double.IsFinite);
        int stride = 1 + (finite.Length / MostSorted), zeros = Zeros / stride;
        double[] sorted = [.. finite.Where((_, i) => i % stride == 0)];
        Array.Sort(sorted);
        int negatives = sorted.Count(value => value < 0), count = sorted.Length + zeros;
        double Quantile(double share)
        {
            int rank = (int)Math.Round(share * (count - 1));
            return count == 0 ? 0 : rank < negatives ? sorted[rank] : rank < negatives + zeros ? 0 : sorted[rank - zeros];
        }

        // The middle 90% of a normal law spans 3.3 standard deviations.
        double centre = Quantile(0.5), scale = (Quantile(0.95) / 3.3) - (Quantile(0.05) / 3.3);
        if (scale > 0)
            return new(_slot, centre, scale);

        // Nearly all rows agree, so the others set the scale.
        double[] distances = [.. _values.Concat(Zeros > 0 ? [0.0] : []).Select(value => Math.Abs(value - centre)).Where(distance => distance > 0).Order()];
        return distances.Length == 0 ? null : new(_slot, centre, Math.Min(distances[distances.Length / 2], double.MaxValue));
    }

    /// <summary>The largest sum of squares, in any centred target, that is explained by a column which is zero outside some rows.</summary>
    private double Relevance(int[] rows, Func<int, double> valueAt, float[][] targets)
    {
        double best = 0;
        foreach (float[] target in targets)
        {
            double sum = 0, squares = 0, product = 0;
            for (int i = 0; i < rows.Length; i++)
            {
                double value = valueAt(i);
                (sum, squares, product) = (sum + value, squares + (value * value), product + (value * target[rows[i]]));
            }

            // The added term stops a column from winning on one or two rows.
            best = Math.Max(best, product * product / (squares - (sum * sum / _rowCount) + 2));
        }

        return best;
    }
}
