using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Reads a table whose slots are the points of one curve in each row.</summary>
internal static class CurveTable
{
    /// <summary>For each slot, its point of every curve.</summary>
    /// <exception cref="ArgumentException">A value is infinite.</exception>
    public static double[][] Points(Table table)
    {
        var points = new double[table.Slots.Length][];
        for (int slot = 0; slot < points.Length; slot++)
        {
            points[slot] = table.Read(slot);
            if (Array.Find(points[slot], double.IsInfinity) is var infinite and not 0)
            {
                throw new ArgumentException(Invariant($"Slot {slot} of column '{table.Slots[slot].Source}' holds {infinite}. ")
                    + "Use a finite number, or NaN for a missing point.");
            }
        }

        return points;
    }

    /// <summary>The same values as <see cref="Points"/> gives, curve by curve.</summary>
    public static double[][] Curves(double[][] points)
    {
        double[][] curves = Array.ConvertAll(points[0], _ => new double[points.Length]);
        for (int slot = 0; slot < points.Length; slot++)
        {
            for (int row = 0; row < curves.Length; row++)
                curves[row][slot] = points[slot][row];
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
