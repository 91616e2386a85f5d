namespace MLNet.TreeFlow;

/// <summary>Predicts a cell's number from the rest of its row, in up to three ways. Each gives a residual.</summary>
/// <param name="Line">A line for its normal score, in the others' normal scores.</param>
/// <param name="Spread">The size of that line's residuals, which is the unit of the trees.</param>
/// <param name="Shift">What trees add to the line.</param>
/// <param name="LogSize">The log of the size of what they leave, before <paramref name="Size"/>.</param>
/// <param name="Size">What trees add to that log.</param>
internal sealed record NumberModel(Formula Line, double Spread, BinEnsemble Shift, double LogSize, BinEnsemble Size)
{
    /// <summary>The ways, in the order of their residuals.</summary>
    public const int ByScore = 0;
    public const int BySum = 1;
    public const int ByProduct = 2;
    public const int Ways = 3;

    /// <summary>A size is held within e to this power of the usual one.</summary>
    private const double LargestLogSize = 20;

    /// <summary>A tight line in the values themselves, as for a total; or null. Trees on bins cannot be as exact.</summary>
    public TightLine? Sum { get; init; }

    /// <summary>A tight line in their logarithms, as for a volume; or null.</summary>
    public TightLine? Product { get; init; }

    /// <summary>The middle and the size of the predicted normal score.</summary>
    public (double Middle, double Size) Predict(CellRow row) =>
        (Line.Evaluate(row.Scores) + (Spread * Shift.Predict(row.Bins)),
        Spread * Math.Exp(Math.Clamp(LogSize + Size.Predict(row.Bins), -LargestLogSize, LargestLogSize)));

    /// <summary>Adds a cell's residuals to their sums. One that cannot be had is NaN.</summary>
    public void AddResiduals(CellRow row, int column, double score, Span<double> sums)
    {
        var (middle, size) = Predict(row);
        sums[ByScore] += (score - middle) / size;
        sums[BySum] += Sum?.Residual(row.Values, column) ?? double.NaN;
        sums[ByProduct] += Product?.Residual(row.Logs, column) ?? double.NaN;
    }

    /// <summary>The value that would have a residual in one of the ways; NaN if that way does not apply.</summary>
    public double ValueAt(CellRow row, int way, double residual, NormalScores scores)
    {
        var (middle, size) = Predict(row);
        return way switch
        {
            ByScore => scores.ValueAt(middle + (size * residual)),
            BySum => (Sum?.Line.Evaluate(row.Values) ?? double.NaN) + residual,
            _ => Math.Exp((Product?.Line.Evaluate(row.Logs) ?? double.NaN) + residual),
        };
    }

    public void Write(ModelWriter writer)
    {
        Line.Write(writer);
        writer.Write(Spread);
        Shift.Write(writer);
        writer.Write(LogSize);
        Size.Write(writer);
        writer.WriteOptional(Sum, sum => sum.Write(writer));
        writer.WriteOptional(Product, product => product.Write(writer));
    }

    public static NumberModel Read(ModelReader reader, int width) =>
        new(Formula.Read(reader, width), reader.ReadDouble(1e-9, 1e9), BinEnsemble.Read(reader, width), reader.ReadDouble(), BinEnsemble.Read(reader, width))
        {
            Sum = reader.ReadOptional(() => TightLine.Read(reader, width)),
            Product = reader.ReadOptional(() => TightLine.Read(reader, width)),
        };
}
