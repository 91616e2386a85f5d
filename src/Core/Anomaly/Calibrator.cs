using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Scores training rows as if they were new: each by the flows that did not see it, with every kind at its full weight.</summary>
internal sealed class Calibrator(EncodedTable rows, Member[] members, MemberPlan[] plans)
{
    private const int MostRows = 20_000;

    /// <summary>The share of ordinary rows whose scores the sharp flows raise.</summary>
    public static double SharpShare = 0.05;

    /// <summary>More than a score can move because training holds values as floats.</summary>
    private const double Rounding = 1e-4;

    private readonly int _count = Math.Min(rows.RowCount, MostRows);

    /// <summary>Sets the sharp flows' limit, and scores the rows with it.</summary>
    /// <param name="logFactors">What the encoding gives each row.</param>
    /// <param name="context">Threads, progress and cancellation.</param>
    public (Ensemble Ensemble, Calibration Calibration) Calibrate(double[] logFactors, TrainingContext context)
    {
        Action done = context.StartStage("Calibrating the false-alarm rate", plans.Length);
        double[][] logDensities = context.Map(plans.Length, m =>
        {
            double[] logs = LogDensities(members[m], context);
            done();
            return logs;
        });

        float[] weights = [.. Enumerable.Range(0, _count).Select(rows.Weight)];
        var (broad, sharp) = (Mean(logDensities, isSharp: false), Mean(logDensities, isSharp: true));
        var ensemble = new Ensemble(broad.Members, sharp.Members, Calibration.Of(sharp.Unseen, weights).Reached(1 - SharpShare));
        double[] scores = OwnShares();
        for (int row = 0; row < _count; row++)
        {
            // A new row that repeats a training row must find that row at least as high, or ties would be flagged too often.
            double unseen = scores[row] + ensemble.Surprise(broad.Unseen[row], sharp.Unseen[row]);
            scores[row] = Math.Max(unseen, ensemble.Surprise(broad.Seen[row], sharp.Seen[row])) - logFactors[row] + Rounding;
        }

        return (ensemble, Calibration.Of(scores, weights));
    }

    /// <summary>Each row's mean log-density under all the broad or all the sharp flows, and under those that did not see it.</summary>
    private (Member[] Members, double[] Seen, double[] Unseen) Mean(double[][] logDensities, bool isSharp)
    {
        double[] seen = new double[_count], unseen = new double[_count];
        var chosen = members.Zip(plans, logDensities).Where(entry => entry.Second.Kind.IsSharp == isSharp).ToArray();
        foreach (var (member, plan, logs) in chosen)
        {
            // Flows differ in level, so one stands in for another only by its departure from its own median.
            double level = logs.Median();
            for (int row = 0; row < _count; row++)
            {
                seen[row] += member.Weight * logs[row];
                unseen[row] += member.Weight * (level + ((logs[row] - level) * plan.UnseenFactor(row)));
            }
        }

        return ([.. chosen.Select(entry => entry.First)], seen, unseen);
    }

    private double[] LogDensities(Member member, TrainingContext context)
    {
        var logs = new double[_count];
        for (int first = 0; first < _count; first += RowBlock.MostRows)
        {
            context.ThrowIfCancelled();
            int size = Math.Min(RowBlock.MostRows, _count - first);
            using RowBlock block = new(rows.Columns.Length, size), residuals = new(rows.Columns.Length, size);
            for (int j = 0, at = 0; j < rows.Columns.Length; j++)
            {
                for (int row = first; row < first + size; row++, at++)
                    (block.Values[at], block.Cells[at]) = (rows.Columns[j].Values[row], rows.Columns[j].Cell(row));
            }

            member.Forward(block, residuals, logs.AsSpan(first, size));
        }

        return logs;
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
