namespace MLNet.TreeFlow;

/// <summary>Values of about unit size, each known to lie above a lower end and at or below an upper one. The ends of an exact value are equal.</summary>
/// <param name="Lower">The lower ends, which may be −∞.</param>
/// <param name="Upper">The upper ends, which may be +∞.</param>
/// <param name="Weights">The rows that each counts for.</param>
internal sealed record CensoredValues(double[] Lower, double[] Upper, double[] Weights)
{
    public int Count => Lower.Length;

    /// <summary>The rows whose value is known to have been reached.</summary>
    public IEnumerable<int> EventRows => Enumerable.Range(0, Count).Where(HasEvent);

    public double EventWeight => EventRows.Sum(row => Weights[row]);

    /// <summary>A table's weights, scaled so that their unit does not pass for evidence.</summary>
    public static double[] WeightsOf(Table table) =>
        RowWeights.Effective(table.Weights) is { } weights ? Array.ConvertAll(weights, weight => (double)weight) : [.. Enumerable.Repeat(1.0, table.RowCount)];

    public bool HasEvent(int row) => double.IsFinite(Upper[row]);

    /// <summary>A value to start from: the middle of the interval, or the one end that it has.</summary>
    public double Typical(int row) => (double.IsFinite(Lower[row]), double.IsFinite(Upper[row])) switch
    {
        (true, true) => (Lower[row] + Upper[row]) / 2,
        (true, false) => Lower[row],
        (false, true) => Upper[row],
        _ => 0,
    };

    public CensoredValues Take(int[] rows) => new(Arrays.Gather(Lower, rows), Arrays.Gather(Upper, rows), Arrays.Gather(Weights, rows));

    /// <summary>The same intervals after an increasing map of each row's own.</summary>
    public CensoredValues Map(Func<int, double, double> map) =>
        new([.. Lower.Select((value, row) => map(row, value))], [.. Upper.Select((value, row) => map(row, value))], Weights);
}
