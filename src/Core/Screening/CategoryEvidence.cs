namespace MLNet.TreeFlow;

/// <summary>Bayes factors for values that have no order: categories, and whether a value is missing.</summary>
internal static class CategoryEvidence
{
    // How many rows' worth of belief holds a class to the overall shares. Mixing them covers differences large and small.
    private static ReadOnlySpan<double> Strengths => [2, 20, 200];

    /// <summary>Each class's shares are Dirichlet about the overall ones, against being equal to them.</summary>
    public static double OfCategories(ClassColumn column)
    {
        Span<double> logs = stackalloc double[Strengths.Length];
        Span<double> counts = stackalloc double[column.ClassCount];
        double total = column.Present.Sum();
        for (int start = 0, end; start < column.Count; start = end)
        {
            end = column.EndOfTie(start);
            counts.Clear();
            for (int i = start; i < end; i++)
                counts[column.Classes[i]] += column.Weights[i];
            AddCategory(logs, counts, total);
        }

        return Finish(logs, column.Present);
    }

    public static double OfMissing(ClassColumn column)
    {
        Span<double> logs = stackalloc double[Strengths.Length];
        Span<double> totals = stackalloc double[column.ClassCount];
        for (int group = 0; group < totals.Length; group++)
            totals[group] = column.Present[group] + column.Missing[group];
        double total = column.Present.Sum() + column.Missing.Sum();
        AddCategory(logs, column.Present, total);
        AddCategory(logs, column.Missing, total);
        return Finish(logs, totals);
    }

    private static void AddCategory(Span<double> logs, ReadOnlySpan<double> counts, double total)
    {
        double count = 0;
        foreach (double each in counts)
            count += each;
        for (int k = 0; k < logs.Length; k++)
        {
            foreach (double each in counts)
                logs[k] += NodeEvidence.LogRising(Strengths[k] * count / total, each) - (each * Math.Log(count / total));
        }
    }

    private static double Finish(Span<double> logs, ReadOnlySpan<double> classTotals)
    {
        for (int k = 0; k < logs.Length; k++)
        {
            foreach (double total in classTotals)
                logs[k] -= NodeEvidence.LogRising(Strengths[k], total);
        }

        return Softmax.LogMean(logs);
    }
}
