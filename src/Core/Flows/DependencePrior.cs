namespace MLNet.TreeFlow;

/// <summary>
/// Which columns depend on which, judged from a small table of counts for every pair. It is a prior and no rule:
/// a dependence among three columns can be invisible in pairs, so a last stage of boosting ignores it.
/// </summary>
internal sealed class DependencePrior
{
    /// <summary>The rows that are counted lie between these. A wide table gets as many as keep all its pairs within the visits.</summary>
    private const int MostRows = 8192;
    private const int FewestRows = 256;
    private const double MostPairVisits = 1e9;

    /// <summary>A pair's table has 8, 4 or 2 bins a side, so that a cell expects about 15, or at the least about 4, rows.</summary>
    private const int RowsForEightBins = 1000;
    private const int RowsForFourBins = 60;

    /// <summary>One table in about this many gets a false link, however many pairs it has.</summary>
    private const double TablesPerFalseLink = 20;

    /// <summary>Even among very few pairs, a link needs so many standard errors.</summary>
    private const double LeastDeviate = 2.5;

    /// <summary>The odds of drawing a column that has no link to those already drawn, beside mutual informations.</summary>
    private const double Unlinked = 1e-3;

    /// <summary>For each column, the columns that it depends on and their mutual information with it.</summary>
    private readonly Dictionary<int, double>[] _links;

    private DependencePrior(Dictionary<int, double>[] links) => _links = links;

    public static DependencePrior Measure(EncodedTable table, Rng rng, TrainingContext context)
    {
        int count = table.Columns.Length;
        double pairs = Math.Max(1, count * (count - 1) / 2.0);
        int rows = Math.Min(table.TrainingRowCount, (int)Math.Clamp(MostPairVisits / pairs, FewestRows, MostRows));
        int side = rows >= RowsForEightBins ? 8 : rows >= RowsForFourBins ? 4 : 2;
        byte[][] bins = context.Map(count, j => Bin(table.Columns[j], rows, side, rng.Fork(j)));
        double threshold = Math.Max(LeastDeviate, Math.Sqrt(2 * Math.Log(TablesPerFalseLink * pairs)));
        Dictionary<int, double>[] links = context.Map(count, j =>
        {
            var found = new Dictionary<int, double>();
            for (int k = 0; k < j; k++)
            {
                if (Information(bins[j], bins[k], table.Weights, side, threshold) is > 0 and var information)
                    found[k] = information;
            }

            return found;
        });
        for (int j = 0; j < count; j++)
        {
            foreach (var (k, information) in links[j].Where(link => link.Key < j))
                links[k][j] = information;
        }

        return new(links);
    }

    public double Strength(int column, int other) => _links[column].GetValueOrDefault(other);

    /// <summary>The sets of columns that are linked, directly or through others, each in increasing order.</summary>
    public int[][] Groups()
    {
        var groups = new List<int[]>();
        var seen = new HashSet<int>();
        for (int start = 0; start < _links.Length; start++)
        {
            if (!seen.Add(start))
                continue;
            List<int> group = [start];
            for (int i = 0; i < group.Count; i++)
                group.AddRange(_links[group[i]].Keys.Where(seen.Add));
            groups.Add([.. group.Order()]);
        }

        return [.. groups];
    }

    /// <summary>Draws one of a group's columns, then others that are likely to depend on those already drawn.</summary>
    public int[] DrawAxes(int[] group, int count, Rng rng)
    {
        var axes = new int[count];
        var odds = new double[group.Length];
        Array.Fill(odds, Unlinked);
        for (int k = 0; k < count; k++)
        {
            int place = rng.Choose(odds);
            axes[k] = group[place];
            odds[place] = 0;
            for (int i = 0; i < group.Length; i++)
                odds[i] += odds[i] > 0 ? Strength(axes[k], group[i]) : 0;
        }

        return axes;
    }

    private static byte[] Bin(EncodedColumn column, int rows, int side, Rng rng)
    {
        int[] body = column.BodyRows(rows);
        Array.Sort(Arrays.Gather(column.Values, body), body);
        var bins = new byte[rows];
        byte BinOf(int row, double fraction) => (byte)Math.Min(side - 1, side * column.Coder.ToUnit(column.Cell(row), fraction));
        for (int row = 0; row < rows && body.Length < rows; row++)
            bins[row] = BinOf(row, rng.NextDouble());
        for (int rank = 0; rank < body.Length; rank++)
            bins[body[rank]] = BinOf(body[rank], (rank + 0.5) / body.Length);
        return bins;
    }

    // Pearson's test sees any shape, and the correlation of the bins sees a weak trend that it would miss.
    private static double Information(byte[] first, byte[] second, float[]? weights, int side, double threshold)
    {
        Span<float> counts = stackalloc float[side * side];
        for (int i = 0; i < first.Length; i++)
            counts[(first[i] * side) + second[i]] += weights is null ? 1 : weights[i];
        Span<double> across = stackalloc double[side];
        Span<double> down = stackalloc double[side];
        double total = 0;
        for (int a = 0; a < side; a++)
        {
            for (int b = 0; b < side; b++)
            {
                float count = counts[(a * side) + b];
                across[a] += count;
                down[b] += count;
                total += count;
            }
        }

        double chiSquare = 0;
        double covariance = 0;
        for (int a = 0; a < side; a++)
        {
            for (int b = 0; b < side; b++)
            {
                double expected = across[a] * down[b] / total;
                double excess = counts[(a * side) + b] - expected;
                chiSquare += expected > 0 ? excess * excess / expected : 0;
                covariance += a * b * excess;
            }
        }

        // The cube root of a chi-square is nearly normal (Wilson and Hilferty 1931).
        double freedom = (side - 1) * (side - 1);
        double variance = 2 / (9 * freedom);
        double correlation = covariance / total / (((side * side) - 1) / 12.0);
        double shapeDeviate = (Math.Cbrt(chiSquare / freedom) - 1 + variance) / Math.Sqrt(variance);
        double trendDeviate = Math.Abs(correlation) * Math.Sqrt(total);
        return Math.Max(shapeDeviate, trendDeviate) < threshold ? 0 : 0.5 * Math.Log(1 + Math.Max((chiSquare - freedom) / total, correlation * correlation));
    }
}
