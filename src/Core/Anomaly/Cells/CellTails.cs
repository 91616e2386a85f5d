namespace MLNet.TreeFlow;

/// <summary>How one column's measures are spread among held-out rows. Each side of a residual has a tail of its own.</summary>
/// <param name="OfClass">The tail of the class's surprise.</param>
/// <param name="Above">For each residual, its upper tail.</param>
/// <param name="Below">For each residual, the upper tail of its negative.</param>
internal sealed record CellTails(TailScale OfClass, TailScale[] Above, TailScale[] Below)
{
    /// <summary>A class that is e times less likely, and a residual of a fifth of its usual size, are the least that count.</summary>
    private const double LeastClassPace = 1;
    private const double LeastScorePace = 0.2;

    /// <summary>For a tight line, the same as a share of the value, or of its column's spread.</summary>
    private const double LeastLinePace = 1e-4;

    /// <param name="coder">The column.</param>
    /// <param name="measure">Gives one of the column's measures in all held-out rows.</param>
    public static CellTails Of(ColumnCoder coder, Func<int, double[]> measure)
    {
        double sumPace = Math.Clamp(Math.Max(LeastLinePace * coder.Scale, (coder.Description.Step ?? 0) / 2), float.Epsilon, float.MaxValue);
        double[] paces = [LeastScorePace, sumPace, LeastLinePace];
        double[][] residuals = [.. Enumerable.Range(1, NumberModel.Ways).Select(measure)];
        return new(
            TailScale.Of(measure(0), LeastClassPace),
            [.. residuals.Zip(paces, TailScale.Of)],
            [.. residuals.Zip(paces, (values, pace) => TailScale.Of(values.Select(value => -value), pace))]);
    }

    /// <summary>The cell's surprise: that of its oddest measure.</summary>
    public double Surprise(ReadOnlySpan<float> measures)
    {
        double largest = OfClass.Surprise(measures[0]);
        for (int way = 0; way < NumberModel.Ways; way++)
        {
            double residual = measures[1 + way];
            largest = Math.Max(largest, residual > 0 ? Above[way].Surprise(residual) : Below[way].Surprise(-residual));
        }

        return largest;
    }

    public void Write(ModelWriter writer)
    {
        foreach (TailScale tail in Above.Concat(Below).Prepend(OfClass))
            tail.Write(writer);
    }

    public static CellTails Read(ModelReader reader)
    {
        TailScale[] ReadWays() => [.. Enumerable.Range(0, NumberModel.Ways).Select(_ => TailScale.Read(reader))];
        return new(TailScale.Read(reader), ReadWays(), ReadWays());
    }
}
