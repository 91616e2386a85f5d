namespace MLNet.TreeFlow;

/// <summary>Joins a row's measures into its score, each by how rare it is among held-out rows.</summary>
/// <param name="CellTails">The tails of each checked column's measures.</param>
/// <param name="RowTails">The tail of each <see cref="RowMeasure"/>.</param>
/// <param name="Whole">The tail of the blend.</param>
internal sealed record Verdict(CellTails[] CellTails, TailScale[] RowTails, TailScale Whole)
{
    /// <summary>The least difference that counts in each <see cref="RowMeasure"/>, and in their blend.</summary>
    private const double LeastPace = 0.05;

    /// <summary>Above the upper quartile. Among the closer rows, the nearest one's distance is chance.</summary>
    private static readonly double UpperQuarter = Math.Log(4);

    /// <summary>The oddest 2% of rows. Broken relations rank ordinary rows badly, but past this they know best.</summary>
    private const double Oddest = 4;

    /// <summary>The most isolated 0.4% of rows, which keep pace with those that have an odd cell.</summary>
    private const double Isolated = 5.5;

    /// <summary>Anomalies among the training rows fill a tail, and hide how far out each lies. So a great distance also counts by its size.</summary>
    private const double DistanceWeight = 25;
    private const double GreatDistance = 1.5;
    private const double DistanceDamping = 8;

    /// <summary>
    /// Each measure's surprise counts by a weight, past a threshold.
    /// Chosen with <c>anomalies</c> and <c>planted</c>, on the sets marked there.
    /// </summary>
    private static readonly (RowMeasure Measure, double Weight, double Threshold)[] Terms =
    [
        (RowMeasure.Flows, 1.5, 0),
        (RowMeasure.Far, 2, 0),
        (RowMeasure.Near, 1.5, UpperQuarter),
        (RowMeasure.Near, 20, Isolated),
        (RowMeasure.OffSubspace, 3, UpperQuarter),
        (RowMeasure.OffSubspace, 20, Oddest),
        (RowMeasure.Cells, 0.3, 0),
        (RowMeasure.Cells, 20, Oddest),
    ];

    /// <summary>Fits the tails to the measures of held-out rows. <see cref="RowMeasure.Cells"/> is filled in on the way.</summary>
    public static Verdict Fit(RowChecks checks, float[][] rows, TrainingContext context)
    {
        double[] MeasureOfCell(int column, int measure) => Array.ConvertAll(rows, row => (double)RowChecks.OfCell(row, column)[measure]);
        CellTails TailsOf(int column) => TreeFlow.CellTails.Of(checks.Coders[column], measure => MeasureOfCell(column, measure));
        CellTails[] cellTails = context.Map(checks.Cells.Length, TailsOf);
        foreach (float[] row in rows)
            JoinCells(cellTails, row);

        TailScale[] rowTails = context.Map(RowChecks.RowMeasureCount, measure => TailScale.Of(rows.Select(row => (double)row[measure]), LeastPace));
        return new(cellTails, rowTails, TailScale.Of(rows.Select(row => Blend(rowTails, row)), LeastPace));
    }

    /// <summary>The log of how many times rarer the row's blend is than the median's. It is a float, as in a view, so that both give one p-value.</summary>
    public float Score(Span<float> measures)
    {
        JoinCells(CellTails, measures);
        return (float)(Whole.Surprise(Blend(RowTails, measures)) - Math.Log(2));
    }

    public void Write(ModelWriter writer)
    {
        foreach (CellTails tails in CellTails)
            tails.Write(writer);
        foreach (TailScale tail in RowTails.Append(Whole))
            tail.Write(writer);
    }

    public static Verdict Read(ModelReader reader, RowChecks checks) => new(
        Array.ConvertAll(checks.Cells, _ => TreeFlow.CellTails.Read(reader)),
        [.. Enumerable.Range(0, RowChecks.RowMeasureCount).Select(_ => TailScale.Read(reader))],
        TailScale.Read(reader));

    private static void JoinCells(CellTails[] tails, Span<float> measures)
    {
        if (tails.Length == 0)
            return;

        var oddest = default(OddestCells);
        for (int column = 0; column < tails.Length; column++)
            oddest.Add(tails[column].Surprise(RowChecks.OfCell(measures, column)));
        measures[(int)RowMeasure.Cells] = (float)oddest.Surprise;
    }

    private static double Blend(TailScale[] tails, ReadOnlySpan<float> measures)
    {
        double sum = 0;
        foreach (var (measure, weight, threshold) in Terms)
            sum += weight * Math.Max(0, tails[(int)measure].Surprise(measures[(int)measure]) - threshold);

        // The distance is measured from the median, in steps as long as that from there to the highest tenth.
        TailScale far = tails[(int)RowMeasure.Far];
        double median = far.MeasureAt(Math.Log(2));
        double steps = (measures[(int)RowMeasure.Far] - median) / Math.Max(far.MeasureAt(Math.Log(10)) - median, LeastPace);
        return steps > GreatDistance ? sum + (DistanceWeight * Math.Log(1 + ((steps - GreatDistance) / DistanceDamping))) : sum;
    }
}
