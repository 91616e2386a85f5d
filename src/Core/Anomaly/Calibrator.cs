namespace MLNet.TreeFlow;

/// <summary>Scores training rows as if they were new: each by the flows that did not see it, with every kind at its full weight.</summary>
internal sealed class Calibrator(EncodedTable rows, double[][] standards, IRowMeasure[] parts, MemberPlan[] plans)
{
    public const int MostRows = 20_000;

    /// <summary>The share of ordinary rows that are charged for broken relations.</summary>
    private const double ChargedShare = 0.02;

    /// <summary>About the tail of normal residuals. Exact relations have none, and would otherwise be charged without bound.</summary>
    private const double ShortestBreachTail = 0.3;

    /// <summary>About the tail of one normal column. A flat density has none, and would otherwise charge nothing.</summary>
    private const double ShortestSurpriseTail = 2;

    /// <summary>More than a score can move because training holds values as floats.</summary>
    private const double Rounding = 1e-4;

    private readonly int _count = Math.Min(rows.RowCount, MostRows);

    /// <summary>Sets the limit and the charge for broken relations, and scores the rows with them.</summary>
    /// <param name="logFactors">What the encoding gives each row.</param>
    /// <param name="context">Threads, progress and cancellation.</param>
    public (Ensemble Ensemble, Calibration Calibration) Calibrate(double[] logFactors, TrainingContext context)
    {
        Action done = context.StartStage("Calibrating the false-alarm rate", plans.Length);
        double[][] measures = context.Map(plans.Length, m =>
        {
            double[] results = Measure(parts[m], context);
            done();
            return results;
        });

        // The charge makes the checks' tail as long as the flows', so that loose or long-tailed relations count for less.
        float[] weights = [.. Enumerable.Range(0, _count).Select(rows.Weight)];
        var (flows, checks) = (Mean<Member>(measures, weights), Mean<RelationCheck>(measures, weights));
        Calibration surprises = Calibration.Of([.. flows.Unseen.Select(log => -log)], weights), breaches = Calibration.Of(checks.Unseen, weights);
        static double Tail(Calibration values) => values.Reached(ChargedShare) - values.Reached(0.5);
        double charge = Math.Max(Tail(surprises), ShortestSurpriseTail) / Math.Max(Tail(breaches), ShortestBreachTail);
        var ensemble = new Ensemble(flows.Parts, checks.Parts, Math.Max(0, breaches.Reached(ChargedShare)), charge);

        double[] scores = OwnShares();
        for (int row = 0; row < _count; row++)
        {
            // A new row that repeats a training row must find that row at least as high, or ties would be flagged too often.
            double unseen = scores[row] + ensemble.Surprise(flows.Unseen[row], checks.Unseen[row]);
            scores[row] = Math.Max(unseen, ensemble.Surprise(flows.Seen[row], checks.Seen[row])) - logFactors[row] + Rounding;
        }

        return (ensemble, Calibration.Of(scores, weights));
    }

    /// <summary>Each row's mean over all the parts of one type, and over those that did not see it.</summary>
    private (T[] Parts, double[] Seen, double[] Unseen) Mean<T>(double[][] measures, float[] weights)
    {
        double[] seen = new double[_count], unseen = new double[_count];
        foreach (var (part, plan, results) in parts.Zip(plans, measures).Where(entry => entry.First is T))
        {
            // Parts differ in level, so one stands in for another only by its departure from its own median.
            double level = Calibration.Of(results, weights).Reached(0.5);
            for (int row = 0; row < _count; row++)
            {
                seen[row] += part.Weight * results[row];
                unseen[row] += part.Weight * (level + ((results[row] - level) * plan.UnseenFactor(row)));
            }
        }

        return ([.. parts.OfType<T>()], seen, unseen);
    }

    private double[] Measure(IRowMeasure part, TrainingContext context)
    {
        var results = new double[_count];
        for (int first = 0; first < _count; first += RowBlock.MostRows)
        {
            context.ThrowIfCancelled();
            int size = Math.Min(RowBlock.MostRows, _count - first);
            using RowBlock block = new(rows.Columns.Length, size), scratch = new(rows.Columns.Length, size);
            for (int j = 0, at = 0; j < rows.Columns.Length; j++)
            {
                for (int row = first; row < first + size; row++, at++)
                    (block.Values[at], block.Cells[at]) = (standards[j][row], rows.Columns[j].Cell(row));
            }

            part.Measure(block, scratch, results.AsSpan(first, size));
        }

        return results;
    }

    // Levels' probabilities were counted on all rows. This is the log of what each row added to its own: a level seen once is unseen without it.
    private double[] OwnShares()
    {
        var shares = new double[_count];
        foreach (EncodedColumn column in rows.Columns.Where(column => column.Cells is not null))
        {
            ColumnCoder coder = column.Coder;
            var repeats = new int[coder.CellCount];
            foreach (ushort cell in column.Cells!)
                repeats[cell]++;
            double logUnseen = coder.LogUnseen + Math.Log(Enumerable.Range(0, coder.CellCount).Max(coder.Mass));
            for (int row = 0; row < _count; row++)
            {
                int cell = column.Cell(row);
                shares[row] += repeats[cell] == 1 ? Math.Log(coder.Mass(cell)) - logUnseen : Math.Log((1 - (1.0 / rows.RowCount)) / (1 - (1.0 / repeats[cell])));
            }
        }

        return shares;
    }
}
