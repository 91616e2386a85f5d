using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>
/// Decides which columns the flow takes. Times, heaped numbers, many categories and what a rule settles need the chain. For the
/// columns that are left, the two are tried on a sample, and held-out rows choose.
/// </summary>
internal static class FlowChoice
{
    /// <summary>A link sees only some of the columns before it, so with more smooth columns than this the chain is not tried.</summary>
    private const int MostColumnsToTry = 32;

    /// <summary>But for a rare class it takes this many, since only there does the class keep its own values.</summary>
    private const int MostColumnsWithRareClass = 128;

    /// <summary>A class is rare below this share of the rows. Held-out rows would hardly notice if it were lost.</summary>
    private const double RareShare = 0.05;
    private const int FewestRowsOfClass = 5;

    /// <summary>A flow's layer takes 32 indicators in all, so a column with more levels than this is left to the chain.</summary>
    private const int MostLevelsInFlow = 16;

    /// <summary>With fewer rows the trial favoured the flow on tables where the whole fit favours the chain.</summary>
    private const int TrialRows = 10_000;
    private const int MostHeldOutRows = 2500;

    /// <summary>The flow is faster to use, so the chain must win by this many standard errors, and by this log-density for each column.</summary>
    private const double LeastDeviate = 2;
    private const double LeastLeadPerColumn = 0.015;

    /// <summary>Heaps that matter are common, so they are looked for in this many rows.</summary>
    private const int HeapRows = 3000;

    /// <summary>A column is heaped if the density that its heaps gain is at least this, in the mean.</summary>
    private const double LeastHeapGain = 0.1;

    public static int[] Columns(JointFitter fitter, TrainingContext context)
    {
        HashSet<int> settled = [.. fitter.Rules.Rules.SelectMany(rule => rule switch
        {
            EquationRule equation => [equation.Target],
            LookUpRule or NeverTogetherRule => rule.Indices,
            _ => [],
        })];
        int[] free = [.. Enumerable.Range(0, fitter.Coders.Length).Where(column => !fitter.Rules.Columns[column].IsDate).Except(settled)];
        int[] numbers = [.. free.Where(column => fitter.Coders[column].HasBody)];
        if (numbers.Length == 0 || (numbers.Length <= MostColumnsWithRareClass && fitter.Coders.Any(coder => HasRareClass(coder, fitter.Data.RowCount))))
            return [];

        bool[] areHeaped = context.Map(numbers.Length, i => IsHeaped(fitter, numbers[i]));
        int[] smooth = [.. numbers.Where((_, i) => !areHeaped[i])];
        if (smooth.Length == 0)
            return [];

        // A flow's layers shift smooth columns by a few categories very well.
        int[] coarse = [.. free.Where(column => fitter.Coders[column] is { HasBody: false, CellCount: <= MostLevelsInFlow })];
        int[] flowing = [.. smooth.Concat(coarse).Order()];
        return smooth.Length > MostColumnsToTry || !ChainWins(fitter, flowing, context) ? flowing : [];
    }

    private static bool HasRareClass(ColumnCoder coder, int rows) =>
        !coder.HasBody && (!coder.IsOrdered || coder.CellCount == 2)
        && Enumerable.Range(0, coder.CellCount).Any(cell => coder.Mass(cell) < RareShare && coder.Mass(cell) * rows >= FewestRowsOfClass);

    private static bool IsHeaped(JointFitter fitter, int column)
    {
        ColumnCoder coder = fitter.Coders[column];
        if (coder.Ruler.Step is not { Size: var step })
            return false;

        double[] body = [.. fitter.Data[column].Take(HeapRows).Where(value => double.IsFinite(value) && !coder.HasLevel(value))];
        var axis = new OwnAxis(coder, fitter.Rules.Columns[column]);
        double[] weights = [.. body.Select(_ => 1.0)];
        if (body.Length == 0)
            return false;

        // The same values, each moved by a few steps, keep the shape and lose the heaps.
        const int Steps = 5;
        double Merit(IEnumerable<double> values) => BlockHistogram.Fit([.. values.Select(value => axis.CellOf(value, 0))], weights).MeanLogDensity;
        bool isCoarse = coder.Scale < 2 * Steps * step;
        return !isCoarse && Merit(body) - Merit(body.Select((value, i) => value + (step * ((i % Steps) - (Steps / 2))))) > LeastHeapGain;
    }

    private static bool ChainWins(JointFitter fitter, int[] flowing, TrainingContext context)
    {
        Action done = context.StartStage("Choosing between the flow and the chain", 2);
        int trainingRows = Math.Min(EncodedTable.TrainingShare(fitter.Data.RowCount), TrialRows);
        int[] heldOut = [.. Enumerable.Range(trainingRows, Math.Min(fitter.Data.RowCount - trainingRows, MostHeldOutRows))];
        fitter.Prior(context);
        double[][] scores = context.Map(2, rival =>
        {
            JointDensity density = fitter.FitSample(rival == 0 ? flowing : [], trainingRows, heldOut.Length, context.Nested(context.Seed));
            var logDensities = new double[heldOut.Length];
            density.Score(Slots(fitter, density.Encoding.SlotCount, heldOut), logDensities, []);
            done();
            return logDensities;
        });

        double[] weights = fitter.Data.WeightsOf(heldOut);
        double[] leads = [.. heldOut.Select((_, i) => weights[i] * (scores[1][i] - scores[0][i]))];
        double standardError = leads.StandardDeviation() / Math.Sqrt(leads.Length);
        return leads.Average() > Math.Max(LeastDeviate * standardError, LeastLeadPerColumn * flowing.Length);
    }

    private static double[] Slots(JointFitter fitter, int slotCount, int[] rows)
    {
        var slots = new double[rows.Length * slotCount];
        foreach (var (column, coder) in fitter.Coders.Index())
        {
            for (int i = 0; i < rows.Length; i++)
                coder.SetValue(slots.AsSpan(i * slotCount, slotCount), fitter.Rules.Columns[column].ToSlot(fitter.Data[column][rows[i]]));
        }

        return slots;
    }
}
