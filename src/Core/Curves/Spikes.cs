using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Single wild points of single curves, such as a sensor's glitch. One would pass for a difference between groups, or hide one, so they count as missing.</summary>
internal sealed class Spikes
{
    /// <summary>A wild point is so many median distances from the other curves there, which is 8 standard deviations of normal noise.</summary>
    private const double WildDistance = 12;

    /// <summary>What more than this share of the curves do at a point is no glitch.</summary>
    private const double MostShare = 0.03;

    /// <summary>Fewer curves than this do not show what is wild.</summary>
    private const int FewestCurves = 20;

    private readonly Table _table;
    private readonly int[][] _rows;

    public Spikes(Table table, TrainingContext context)
    {
        _table = table;
        int[][] wild = [.. table.Slots.Select((_, slot) => WildRows(CurveTable.Point(table, slot)))];
        int[] Beside(int slot) => wild.ElementAtOrDefault(slot) ?? [];
        _rows = [.. wild.Select((rows, slot) => rows.Length > Math.Max(1, MostShare * table.RowCount) ? [] : rows.Except(Beside(slot - 1)).Except(Beside(slot + 1)).ToArray())];
        int count = _rows.Sum(rows => rows.Length);
        if (count > 0)
        {
            int first = Array.FindIndex(_rows, rows => rows.Length > 0);
            double value = table.Read(first)[_rows[first][0]];
            context.Warn(Invariant($"Lone spikes in {table.SourceName} are taken for missing points: {count:N0} in all, such as {value:G4} in slot {first}. If they are real, smooth or transform the curves first."));
        }
    }

    /// <summary>One point of every curve, with NaN for a spike.</summary>
    public double[] Point(int slot)
    {
        double[] values = _table.Read(slot);
        Array.ForEach(_rows[slot], row => values[row] = double.NaN);
        return values;
    }

    private static int[] WildRows(double[] values)
    {
        double[] known = Array.FindAll(values, value => !double.IsNaN(value));
        if (known.Length < FewestCurves)
            return [];
        double median = ArrayStatistics.MedianInplace(known);
        double reach = WildDistance * ArrayStatistics.MedianInplace(Array.ConvertAll(known, value => Math.Abs(value - median)));
        return reach > 0 ? [.. Enumerable.Range(0, values.Length).Where(row => Math.Abs(values[row] - median) > reach)] : [];
    }
}
