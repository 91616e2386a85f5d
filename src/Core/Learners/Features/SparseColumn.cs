namespace MLNet.TreeFlow;

/// <summary>Sums up one slot in time that follows its non-zero values, so that a very wide table can be sifted.</summary>
internal sealed class SparseColumn
{
    private const int MostSorted = 20_000;

    /// <summary>Added to a column's sum of squares, this stops it from winning on one or two rows.</summary>
    private const double ChanceRows = 2;

    /// <summary>The standard deviations that the middle 90% of a normal law spans.</summary>
    private const double NormalWidth = 3.3;

    private readonly int[] _rows;
    private readonly double[] _values;

    public SparseColumn(SlotValues values, int rowCount)
    {
        RowCount = rowCount;
        _rows = new int[values.NonZeroCount];
        _values = new double[values.NonZeroCount];
        values.CopyNonZerosTo(_rows, _values);
    }

    public int RowCount { get; }

    public int MissingCount => _values.Count(double.IsNaN);

    public bool HasInfinity => _values.Any(double.IsInfinity);

    /// <summary>The number of different values.</summary>
    public int CodeCount => _values.Distinct().Count() + Math.Min(Zeros, 1);

    private int Zeros => RowCount - _rows.Length;

    /// <summary>How much the codes say about any of the centred targets, beyond what so many codes would by chance.</summary>
    public double RelevanceOfCodes(float[][] targets)
    {
        int[][] groups = [.. Enumerable.Range(0, _rows.Length).GroupBy(i => _values[i], i => _rows[i]).Select(group => group.ToArray())];
        double[] each = Array.ConvertAll(groups, rows => Relevance(rows, _ => 1, targets));
        return each.Length == 0 ? 0 : Math.Max(each.Max(), each.Sum() - each.Length);
    }

    /// <summary>How much the values, their sizes or their gaps say about any of the centred targets.</summary>
    public double RelevanceOfNumbers(float[][] targets)
    {
        double ofGaps = Relevance(_rows, i => double.IsNaN(_values[i]) ? 1 : 0, targets);
        if (Standardise() is not { } feature)
            return ofGaps;
        double zero = feature.Encode(0);
        float[] encoded = Array.ConvertAll(_values, feature.Encode);
        double ofValues = Relevance(_rows, i => encoded[i] - zero, targets);
        double ofSizes = Relevance(_rows, i => Math.Abs(encoded[i]) - Math.Abs(zero), targets);
        return Math.Max(ofGaps, Math.Max(ofValues, ofSizes));
    }

    /// <summary>A centre and a scale, or null if the values that are there are all the same.</summary>
    public EncodedFeature? Standardise()
    {
        double[] finite = Array.FindAll(_values, double.IsFinite);
        int stride = 1 + (finite.Length / MostSorted);
        int zeros = Zeros / stride;
        double[] sorted = stride == 1 ? finite : [.. finite.Where((_, i) => i % stride == 0)];
        Array.Sort(sorted);
        int negatives = sorted.Count(value => value < 0);
        int count = sorted.Length + zeros;
        double Quantile(double share)
        {
            int rank = (int)Math.Round(share * (count - 1));
            return count == 0 ? 0 : rank < negatives ? sorted[rank] : rank < negatives + zeros ? 0 : sorted[rank - zeros];
        }

        double center = Quantile(0.5);
        double scale = (Quantile(0.95) / NormalWidth) - (Quantile(0.05) / NormalWidth);
        if (scale > 0)
            return new(center, scale);

        // Nearly all rows agree, so the others set the scale.
        double[] distances = [.. _values.Concat(Zeros > 0 ? [0.0] : []).Select(value => Math.Abs(value - center)).Where(distance => distance > 0).Order()];
        return distances.Length == 0 ? null : new(center, Math.Min(distances[distances.Length / 2], double.MaxValue));
    }

    /// <summary>The largest sum of squares, in any centred target, that is explained by a column which is zero outside some rows.</summary>
    private double Relevance(int[] rows, Func<int, double> valueAt, float[][] targets)
    {
        double best = 0;
        foreach (float[] target in targets)
        {
            double sum = 0;
            double squares = 0;
            double product = 0;
            for (int i = 0; i < rows.Length; i++)
            {
                double value = valueAt(i);
                sum += value;
                squares += value * value;
                product += value * target[rows[i]];
            }

            best = Math.Max(best, product * product / (squares - (sum * sum / RowCount) + ChanceRows));
        }

        return best;
    }
}
