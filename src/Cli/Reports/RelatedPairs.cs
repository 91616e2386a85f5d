namespace MLNet.TreeFlow.Cli;

/// <summary>
/// Picks the pairs of columns that are most worth a picture. The library's <c>DependencePrior</c> asks a like question, but would pick
/// other pairs: it bins a fit's encoded rows by rank, in at most eight bins. A page often has no fit's rows, only drawn ones, and wants
/// the links that a reader will see, so this uses the bins of the page's own axes, where each common category has one to itself.
/// </summary>
internal static class RelatedPairs
{
    /// <summary>Every pair is counted, so only a sample is used. A link too weak to show in it would not show among a picture's dots.</summary>
    private const int MostRows = 2000;
    private const int MostUses = 3;

    /// <summary>A link must stand this many standard deviations above what unrelated columns give.</summary>
    private const double StandardDeviations = 3;

    /// <summary>The most related pairs, strongest first. No column is in more than three, so that one cannot crowd out the rest.</summary>
    public static List<(string X, string Y)> Find(RowSample rows, IReadOnlyList<string> names, int count)
    {
        int[][] bins = [.. names.Select(name =>
        {
            ReportValue[] values = [.. rows[name].Take(MostRows)];
            return Array.ConvertAll(values, Scale.For([values]).Bin);
        })];
        var candidates =
            from y in Enumerable.Range(0, names.Count)
            from x in Enumerable.Range(0, y)
            let strength = Information(bins[x], bins[y])
            where strength > 0
            orderby strength descending
            select (x, y);

        var uses = new int[names.Count];
        var pairs = new List<(string, string)>();
        foreach (var (x, y) in candidates.Where(pair => uses[pair.x] < MostUses && uses[pair.y] < MostUses).Take(count))
        {
            pairs.Add((names[x], names[y]));
            uses[x]++;
            uses[y]++;
        }

        return pairs;
    }

    /// <summary>The mutual information of two binned columns, which sees curves and categories as well as lines, less what chance could give.</summary>
    private static double Information(int[] x, int[] y)
    {
        // The rows are in random order, so pairing each x with the next row's y parts the columns. For unrelated
        // columns, the difference has a standard deviation of about the root of the number of cells.
        int[] paired = Cells(shift: 0);
        int[] parted = Cells(shift: 1);
        double chance = StandardDeviations * Math.Sqrt(parted.Length);
        return (Concentration(paired) - Concentration(parted) - chance) / x.Length;

        int[] Cells(int shift) => [.. x.Select((bin, row) => (bin, y[(row + shift) % y.Length])).CountBy(cell => cell).Select(cell => cell.Value)];

        static double Concentration(int[] counts) => counts.Sum(count => count * Math.Log(count));
    }
}
