using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Gower's distance to the nearest of some rows: numbers as shares of their range, and 1 for a category that differs.</summary>
internal sealed class NearestRow
{
    private readonly Func<double, float>[] _scales;
    private readonly float[][] _columns;

    public NearestRow(IReadOnlyList<ColumnDescription> columns, double[][] rows)
    {
        _scales = [.. columns.Select((column, j) => Scale(column, [.. rows.Select(row => row[j]).Where(double.IsFinite).DefaultIfEmpty()]))];
        _columns = [.. columns.Select((_, j) => Array.ConvertAll(rows, row => _scales[j](row[j])))];
    }

    public double Distance(double[] row)
    {
        using var sums = new Scratch<float>(_columns[0].Length);
        using var parts = new Scratch<float>(_columns[0].Length);
        sums.Span.Clear();
        for (int j = 0; j < row.Length; j++)
        {
            TensorPrimitives.Subtract(_columns[j], _scales[j](row[j]), parts.Span);
            TensorPrimitives.Abs<float>(parts.Span, parts.Span);
            TensorPrimitives.Min(parts.Span, 1f, parts.Span);
            TensorPrimitives.Add(sums.Span, parts.Span, sums.Span);
        }

        return TensorPrimitives.Min(sums.Span);
    }

    /// <summary>A category becomes its rank, and a missing value lies a whole unit from all others.</summary>
    private static Func<double, float> Scale(ColumnDescription column, double[] values)
    {
        const float Apart = -2;
        if (column.Kind == ColumnKind.Categorical)
        {
            var levels = new Levels([.. values.Distinct()]);
            return value => double.IsNaN(value) ? Apart : levels.IndexOf(value);
        }

        double least = values.Min();
        double range = Math.Max((values.Max() / 2) - (least / 2), double.Epsilon);
        return value => double.IsFinite(value) ? (float)Math.Clamp(((value / 2) - (least / 2)) / range, -1, 2) : Apart;
    }
}
