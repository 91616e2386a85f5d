namespace MLNet.TreeFlow;

/// <summary>Rows that a model gave a like outlook, with their predicted and their real survival at each of <see cref="TimeToEventMetrics.Times"/>.</summary>
public sealed class RiskGroup
{
    internal RiskGroup(EventTime[] rows, float[][] curves, double[] times)
    {
        var observed = new KaplanMeier(rows);
        RowCount = rows.Length;
        Predicted = [.. times.Select((_, k) => curves.Average(curve => (double)curve[k]))];
        Observed = [.. times.Select(time => time <= observed.LastTime || observed.At(time) == 0 ? observed.At(time) : double.NaN)];
    }

    /// <summary>The number of rows.</summary>
    public int RowCount { get; }

    /// <summary>The mean of their predicted survival.</summary>
    public IReadOnlyList<double> Predicted { get; }

    /// <summary>Their Kaplan-Meier estimate. It is NaN where none of them was followed for so long.</summary>
    public IReadOnlyList<double> Observed { get; }
}
