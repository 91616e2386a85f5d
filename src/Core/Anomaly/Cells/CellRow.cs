namespace MLNet.TreeFlow;

/// <summary>One row in each of the forms that the checks on cells read, in pooled memory.</summary>
internal readonly struct CellRow(CellColumn[] columns) : IDisposable
{
    /// <summary>As a predictor, a normal score is held within this, so that a wild value does not make its whole row look wrong.</summary>
    private const double LargestScore = 4;

    private readonly Scratch<double> _numbers = new(4 * columns.Length);
    private readonly Scratch<byte> _bins = new(columns.Length);

    public Span<double> Values => Part(0);

    /// <summary>The normal scores; 0 for a category and for a missing value.</summary>
    public Span<double> Scores => Part(1);

    /// <summary>The logarithms; NaN where a value is not above 0.</summary>
    public Span<double> Logs => Part(2);

    /// <summary>Each value's <see cref="CellColumn.RarityWithinClass"/>.</summary>
    public Span<double> Rarities => Part(3);

    public Span<byte> Bins => _bins.Span;

    public static double PredictorScore(CellColumn column, double value) => Math.Clamp(column.Scores?.Score(value) ?? 0, -LargestScore, LargestScore);

    public static double LogOf(double value) => value > 0 ? Math.Log(value) : double.NaN;

    public void Set(int column, double value, double rarity)
    {
        Values[column] = value;
        Scores[column] = PredictorScore(columns[column], value);
        Logs[column] = LogOf(value);
        Rarities[column] = rarity;
        Bins[column] = columns[column].Bins.Bin(value);
    }

    public void Dispose()
    {
        _numbers.Dispose();
        _bins.Dispose();
    }

    private Span<double> Part(int index) => _numbers.Span.Slice(index * columns.Length, columns.Length);
}
