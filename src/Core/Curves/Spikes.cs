using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>
/// Single wild points of single curves, such as a sensor's glitch.
/// One would pass for a difference between groups, or hide one, so they count as missing.
/// </summary>
internal sealed class Spikes
{
    /// <summary>A wild point is so many median distances from the other curves there, which is 8 standard deviations of normal noise.</summary>
    private const double WildDistance = 12;

    /// <summary>What more than this share of the curves do at a point is no glitch.</summary>
    private const double MostShare = 0.03;

    /// <summary>Fewer curves than this do not show what is wild.</summary>
    private const int FewestCurves = 20;

    private readonly Table _table;
    private readonly int[][] _rowsOfSlot;

    /// <exception cref="ArgumentException">A value is infinite.</exception>
    public Spikes(Table table, TrainingContext context)
    {
        _table = table;
        _rowsOfSlot = LoneRows([.. table.Slots.Select((_, slot) => WildRows(CurveTable.Point(table, slot)))], table.RowCount);
        int first = Array.FindIndex(_rowsOfSlot, rows => rows.Length > 0);
        if (first < 0)
            return;

        int count = _rowsOfSlot.Sum(rows => rows.Length);
        double example = table.Read(first)[_rowsOfSlot[first][0]];
        context.Warn($"Lone spikes in {table.SourceName} are taken for missing points: "
            + Invariant($"{count:N0} in all, such as {example:G4} in slot {first}. If they are real, smooth or transform the curves first."));
    }

    /// <summary>One point of every curve, with NaN for a spike. It is read anew each time: keeping all would take a second copy of the table.</summary>
    public double[] Point(int slot)
    {
        double[] values = _table.Read(slot);
        foreach (int row in _rowsOfSlot[slot])
            values[row] = double.NaN;
        return values;
    }

    /// <summary>Of each slot's wild rows, those that are few and are not wild in the slot on either side.</summary>
    private static int[][] LoneRows(int[][] wild, int rowCount)
    {
        double most = Math.Max(1, MostShare * rowCount);
        int[] WildAt(int slot) => wild.ElementAtOrDefault(slot) ?? [];
        return [.. wild.Select((rows, slot) => rows.Length > most ? [] : rows.Except(WildAt(slot - 1)).Except(WildAt(slot + 1)).ToArray())];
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
