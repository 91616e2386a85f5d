using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Rows that a model gave a like outlook, with their predicted and their real survival at each of <see cref="TimeToEventMetrics.Times"/>.</summary>
public sealed class RiskGroup
{
    internal RiskGroup(EventTime[] rows, float[][] curves, double[] times)
    {
        RowCount = rows.Length;
        Predicted = [.. times.Select((_, k) => curves.Average(curve => (double)curve[k]))];
        Observed = [.. times.Select(ObservedCurve(rows))];
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The mean of their predicted survival.</summary>
    public IReadOnlyList<double> Predicted { get; }

    /// <summary>Their Kaplan-Meier estimate, or Turnbull's if events lie in intervals. It is NaN at a time of which the rows say too little.</summary>
    public IReadOnlyList<double> Observed { get; }

    /// <summary>The group in one line, with its survival halfway through the times.</summary>
    public override string ToString() =>
        Invariant($"{RowCount:N0} rows; halfway, predicted survival {Predicted[Predicted.Count / 2]:F2} and observed {Observed[Observed.Count / 2]:F2}");

    private static Func<double, double> ObservedCurve(EventTime[] rows)
    {
        if (Array.Exists(rows, row => row.HasEvent && !row.IsExact))
            return new Turnbull(rows).At;
        var curve = new KaplanMeier(rows);
        return time => time <= curve.LastTime || curve.At(time) == 0 ? curve.At(time) : double.NaN;
    }
}
