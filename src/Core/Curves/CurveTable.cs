using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Reads a table whose slots are the points of one curve in each row.</summary>
internal static class CurveTable
{
    /// <summary>One point of every curve.</summary>
    /// <exception cref="ArgumentException">A value is infinite.</exception>
    public static double[] Point(Table table, int slot)
    {
        double[] values = table.Read(slot);
        if (Array.Find(values, double.IsInfinity) is var infinite and not 0)
        {
            throw new ArgumentException(Invariant($"Slot {slot} of column '{table.Slots[slot].Source}' holds {infinite}. ")
                + "Use a finite number, or NaN for a missing point.");
        }

        return values;
    }

    /// <summary>Every curve, without its spikes if those are given.</summary>
    public static double[][] Curves(Table table, Spikes? spikes = null)
    {
        double[][] curves = [.. Enumerable.Range(0, table.RowCount).Select(_ => new double[table.Slots.Length])];
        for (int slot = 0; slot < table.Slots.Length; slot++)
        {
            double[] values = spikes?.Point(slot) ?? Point(table, slot);
            for (int row = 0; row < curves.Length; row++)
                curves[row][slot] = values[row];
        }

        return curves;
    }

    /// <summary>Each value's mean with its neighbours within a radius, leaving out those that are NaN.</summary>
    public static double[] Smooth(double[] values, int radius)
    {
        var sums = new double[values.Length + 1];
        var counts = new int[values.Length + 1];
        foreach (var (j, value) in values.Index())
        {
            sums[j + 1] = sums[j] + (double.IsNaN(value) ? 0 : value);
            counts[j + 1] = counts[j] + (double.IsNaN(value) ? 0 : 1);
        }

        return [.. values.Select((_, j) => (From: Math.Max(0, j - radius), To: Math.Min(values.Length, j + radius + 1)))
            .Select(window => (sums[window.To] - sums[window.From]) / (counts[window.To] - counts[window.From]))];
    }
}
