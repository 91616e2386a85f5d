using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Sorts one feature's values into at most 256 bins. Bin 0 is for a missing value, and for a category that has no bin.</summary>
/// <param name="Points">For numbers, where each bin from 1 starts; for categories, each one's code. Both are in increasing order.</param>
/// <param name="IsCategorical">Whether the bins have no order.</param>
internal sealed record FeatureBins(double[] Points, bool IsCategorical)
{
    public const int MostBins = 256;

    /// <summary>Quantiles of this many rows are close enough.</summary>
    private const int MostSorted = 10_000;

    public int Count => Points.Length + 1;

    /// <summary>Bins of about equal size. A value that fills one by itself shares it with no other.</summary>
    public static FeatureBins OfNumbers(ReadOnlySpan<double> values, int mostBins)
    {
        int stride = 1 + (values.Length / MostSorted);
        var sorted = new List<double>(Math.Min(values.Length, MostSorted));
        for (int row = 0; row < values.Length; row++)
        {
            // A hash picks the rows, since every so-manyth could follow a pattern in the table.
            if (!double.IsNaN(values[row]) && (stride == 1 || Rng.Mix((ulong)row) % (ulong)stride == 0))
                sorted.Add(Math.Clamp(values[row], double.MinValue, double.MaxValue));
        }
        sorted.Sort();

        List<double> starts = [double.MinValue];
        int inBin = 0;
        int differentLeft = sorted.Where((value, i) => i == 0 || value != sorted[i - 1]).Count();
        for (int first = 0, end = 0; first < sorted.Count; first = end, differentLeft--)
        {
            while (end < sorted.Count && sorted[end] == sorted[first])
                end++;
            int binsLeft = mostBins - 1 - starts.Count;
            double size = (sorted.Count - first + inBin) / (binsLeft + 1.0);
            bool isFull = inBin >= size || end - first >= size || differentLeft <= binsLeft;
            if (inBin > 0 && binsLeft > 0 && isFull)
            {
                starts.Add(Math.Max((sorted[first - 1] / 2) + (sorted[first] / 2), Math.BitIncrement(sorted[first - 1])));
                inBin = 0;
            }
            inBin += end - first;
        }
        return new([.. starts], IsCategorical: false);
    }

    /// <summary>A bin for each of the commonest categories.</summary>
    public static FeatureBins OfCategories(IEnumerable<double> codes) => new(
        [.. codes.Where(double.IsFinite).CountBy(code => code).OrderByDescending(count => count.Value).Take(MostBins - 1).Select(count => count.Key).Order()],
        IsCategorical: true);

    public byte Bin(double value)
    {
        if (double.IsNaN(value) || Points.Length == 0)
            return 0;
        int point = SortedSearch.LastAtOrBelow(Points, value);
        return IsCategorical && Points[point] != value ? (byte)0 : (byte)(point + 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BinnedFeature Apply(ReadOnlySpan<double> values)
    {
        var cells = new byte[values.Length];
        for (int row = 0; row < cells.Length; row++)
            cells[row] = Bin(values[row]);
        return new(this, cells);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Points);
        writer.Write(IsCategorical);
    }

    public static FeatureBins Read(ModelReader reader)
    {
        var bins = new FeatureBins(reader.ReadDoubles(), reader.ReadBoolean());
        ModelReader.Require(bins.Count <= MostBins, "a feature has too many bins");
        return bins;
    }
}

/// <summary>One feature's bin in every row of a table. It is made once, and shared by all the fits on that table.</summary>
internal sealed record BinnedFeature(FeatureBins Bins, byte[] Cells);
