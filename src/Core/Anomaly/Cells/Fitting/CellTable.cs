using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>The training rows in the forms that all the checks on cells share.</summary>
internal sealed class CellTable
{
    /// <summary>A check takes time with its predictors, and past the closest few they add only noise.</summary>
    private const int MostPredictors = 16;

    /// <summary>Closeness is judged on this many rows, with each column in this many groups.</summary>
    private const int RowsForCloseness = 2000;
    private const int Groups = 8;

    private readonly byte[][] _groups;

    public CellTable(DetectorRows rows, CellColumn[] columns, TrainingContext context)
    {
        Rows = rows;
        Columns = columns;
        Halves = [rows.SampleOf(0), rows.SampleOf(1)];
        Features = context.Map(columns.Length, column => columns[column].Bins.Apply(rows[column]));
        Scores = context.Map(columns.Length, column => Array.ConvertAll(rows[column], value => CellRow.PredictorScore(columns[column], value)));
        _groups = context.Map(columns.Length, GroupsOf);
    }

    public DetectorRows Rows { get; }

    public CellColumn[] Columns { get; }

    /// <summary>The rows of each half.</summary>
    public int[][] Halves { get; }

    public BinnedFeature[] Features { get; }

    /// <summary>Each column's <see cref="CellRow.PredictorScore"/>.</summary>
    public double[][] Scores { get; }

    /// <summary>The columns to predict one from.</summary>
    public int[] PredictorsOf(int column)
    {
        int[] others = [.. Enumerable.Range(0, Columns.Length).Where(other => other != column)];
        return others.Length <= MostPredictors
            ? others
            : [.. others.OrderByDescending(other => Closeness(_groups[column], _groups[other])).Take(MostPredictors)];
    }

    /// <summary>Pearson's chi-square, less what chance gives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Closeness(byte[] first, byte[] second)
    {
        Span<int> counts = stackalloc int[Groups * Groups];
        Span<int> across = stackalloc int[Groups];
        Span<int> down = stackalloc int[Groups];
        for (int row = 0; row < first.Length; row++)
            counts[(first[row] * Groups) + second[row]]++;
        for (int cell = 0; cell < counts.Length; cell++)
        {
            across[cell / Groups] += counts[cell];
            down[cell % Groups] += counts[cell];
        }

        double sum = 0;
        for (int cell = 0; cell < counts.Length; cell++)
            sum += counts[cell] == 0 ? 0 : (double)counts[cell] * counts[cell] / across[cell / Groups] / down[cell % Groups];
        int freedom = (Groups - across.Count(0) - 1) * (Groups - down.Count(0) - 1);
        return (first.Length * (sum - 1)) - freedom;
    }

    /// <summary>Numbers are grouped by rank. Categories are dealt out in turn, so that the commonest stay apart.</summary>
    private byte[] GroupsOf(int column)
    {
        CellColumn own = Columns[column];
        int GroupOf(int row) => own.Scores is null ? own.ClassOf(Rows[column][row]) % Groups : Features[column].Cells[row] * Groups / own.Bins.Count;
        return [.. Rows.Sample.Take(RowsForCloseness).Select(row => (byte)GroupOf(row))];
    }
}
