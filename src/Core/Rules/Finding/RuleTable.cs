using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A table's columns as rules see them, with the rows in random order so that the first few are a fair sample.</summary>
internal sealed class RuleTable
{
    /// <summary>The share of the rows that may be wrong, in a rule that chance could hardly keep even once.</summary>
    private const double WrongShare = 0.01;

    /// <summary>Even a small table may have one wrong row in so many, up to <see cref="FewWrongRows"/>.</summary>
    private const int RowsPerWrongRow = 30;
    private const int FewWrongRows = 3;

    private readonly Lazy<double[]>[] _values;

    /// <param name="table">The rows.</param>
    /// <param name="sources">Where each column is in them.</param>
    /// <param name="coders">Each column's kind and step.</param>
    /// <param name="order">The rows of the table to take, in random order.</param>
    public RuleTable(Table table, ColumnSource[] sources, ColumnCoder[] coders, int[] order)
    {
        RowCount = order.Length;
        Columns = [.. sources.Zip(coders, (source, coder) => new RuleColumn(coder.Description, source.Time, IsSingle(table, source, coder.Description)))];
        _values = [.. sources.Select((source, j) => new Lazy<double[]>(() =>
        {
            using var values = new Scratch<double>(table.RowCount);
            source.CopyTo(values.Span);
            var taken = new double[order.Length];
            for (int i = 0; i < taken.Length; i++)
                taken[i] = Columns[j].FromSlot(coders[j], values.Span[order[i]]);
            return taken;
        }))];
    }

    /// <summary>A table whose values are at hand.</summary>
    public RuleTable(RuleColumn[] columns, double[][] values)
    {
        RowCount = values[0].Length;
        Columns = columns;
        _values = Array.ConvertAll(values, column => new Lazy<double[]>(column));
    }

    public RuleColumn[] Columns { get; }

    public int RowCount { get; }

    /// <summary>A column's values. They are read when first asked for, since a wide table is searched only in part.</summary>
    public double[] this[int column] => _values[column].Value;

    public static int MostWrongRows(int rows) => Math.Max((int)(WrongShare * rows), Math.Min(rows / RowsPerWrongRow, FewWrongRows));

    /// <summary>Sets some columns' values from one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadRow(int row, ReadOnlySpan<int> columns, Span<double> values)
    {
        foreach (int column in columns)
            values[column] = this[column][row];
    }

    /// <summary>
    /// How many of the first rows a rule applies to, and how many break it.
    /// One column may be taken from the next row, as chance would have it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Checked, int Broken) Count(TableRule rule, int rows, int shuffled = -1)
    {
        using var values = new Scratch<double>(Columns.Length);
        double[][] columns = Array.ConvertAll(rule.Indices, column => this[column]);
        rows = Math.Min(rows, RowCount);
        int checkedRows = 0;
        int brokenRows = 0;
        for (int row = 0; row < rows; row++)
        {
            for (int k = 0; k < columns.Length; k++)
                values.Span[rule.Indices[k]] = columns[k][rule.Indices[k] == shuffled ? (row + 1) % rows : row];
            bool? isKept = rule.IsKeptBy(values.Span);
            checkedRows += isKept is null ? 0 : 1;
            brokenRows += isKept == false ? 1 : 0;
        }

        return (checkedRows, brokenRows);
    }

    private static bool IsSingle(Table table, ColumnSource source, ColumnDescription description) =>
        description is { Kind: ColumnKind.Continuous, IsTime: false } && table.Values[source.FirstSlot].AreSingles;
}
