namespace MLNet.TreeFlow;

/// <summary>
/// A column as one byte a row, whose bits say which half of the pooled rows it is in, which half of that half, and so on.
/// Equal values share a code, missing values come first, and categories run from the rarest up. The rows' groups play no part.
/// </summary>
internal sealed class RankedColumn
{
    public const int CodeCount = 256;

    /// <summary>A cut at a gap may leave nearly all rows with half of the codes, so only the first two levels may make one.</summary>
    private const int FewestCodesAtGap = CodeCount / 2;

    private readonly Dictionary<double, double>? _categoryPlaces;
    private readonly double[] _starts;
    private readonly byte[] _codeOfStart;

    /// <param name="values">The rows to rank.</param>
    /// <param name="isCategorical">Whether the values are codes with no order.</param>
    /// <param name="seed">Orders equally common categories. Their own codes follow the rows' order, which may follow the groups.</param>
    public RankedColumn(double[] values, bool isCategorical, long seed)
    {
        _categoryPlaces = isCategorical ? values.Where(value => !double.IsNaN(value)).CountBy(value => value)
            .ToDictionary(count => count.Key, count => count.Value + Rng.Uniform(seed, (int)count.Key)) : null;
        double[] sorted = Array.ConvertAll(values, Place);
        Array.Sort(sorted);
        List<(double Start, byte Code)> cells = [];
        Halve(sorted, 0, CodeCount, cells);
        _starts = [.. cells.Select(cell => cell.Start)];
        _codeOfStart = [.. cells.Select(cell => cell.Code)];
        Codes = Encode(values);

        var counts = new int[CodeCount];
        foreach (byte code in Codes)
            counts[code]++;
        for (int code = 0; code < CodeCount; code++)
            Below[code + 1] = Below[code] + counts[code];
    }

    public byte[] Codes { get; }

    /// <summary>The number of rows with a code under each code, and then of all rows.</summary>
    public int[] Below { get; } = new int[CodeCount + 1];

    /// <summary>The middle rank of a code's rows, from 0 to 1.</summary>
    public double MiddleRank(int code) => (Below[code] + Below[code + 1]) / (2.0 * Codes.Length);

    /// <summary>The codes of any values, whether or not they were among those ranked.</summary>
    public byte[] Encode(double[] values) => Array.ConvertAll(values, value => _codeOfStart[SortedSearch.LastAtOrBelow(_starts, Place(value))]);

    /// <summary>Cuts between different values: at a gap if one of the first cuts finds any, and otherwise as near the median as ties allow.</summary>
    private void Halve(ReadOnlySpan<double> sorted, int firstCode, int codes, List<(double, byte)> cells)
    {
        if (codes == 1 || sorted[0] == sorted[^1])
        {
            cells.Add((sorted[0], (byte)firstCode));
            return;
        }

        double median = sorted[sorted.Length / 2];
        int before = sorted.IndexOf(median);
        int after = sorted.LastIndexOf(median) + 1;
        int cut = Math.Abs((2 * before) - sorted.Length) <= Math.Abs((2 * after) - sorted.Length) ? before : after;
        if (_categoryPlaces is null && codes >= FewestCodesAtGap && Gaps.Widest(sorted, []) is > 0 and var gap)
            cut = gap;
        Halve(sorted[..cut], firstCode, codes / 2, cells);
        Halve(sorted[cut..], firstCode + (codes / 2), codes / 2, cells);
    }

    private double Place(double value) => double.IsNaN(value) ? double.NegativeInfinity
        : _categoryPlaces is null ? Math.Max(value + 0.0, double.MinValue) : _categoryPlaces.GetValueOrDefault(value);
}
