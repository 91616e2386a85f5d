using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The columns of a linear model in the training rows, row by row. The first is the intercept's.</summary>
internal sealed class DesignMatrix(int rowCount, int width)
{
    private readonly double[] _values = new double[checked(rowCount * width)];

    public int RowCount => rowCount;

    public int Width => width;

    public static DesignMatrix Of(Table table, IReadOnlyList<DesignTerm> terms)
    {
        var matrix = new DesignMatrix(table.RowCount, terms.Count + 1);
        for (int row = 0; row < table.RowCount; row++)
            matrix.Row(row)[0] = 1;
        foreach (var (j, term) in terms.Index())
        {
            foreach (var (row, value) in table.Read(term.Slot).Index())
                matrix.Row(row)[j + 1] = term.Encode(value);
        }

        return matrix;
    }

    public Span<double> Row(int row) => _values.AsSpan(row * width, width);

    public double Dot(int row, ReadOnlySpan<double> coefficients) => TensorPrimitives.Dot(Row(row), coefficients);

    /// <summary>Adds a multiple of a row to some sums.</summary>
    public void AddRow(int row, double factor, Span<double> sums) => TensorPrimitives.MultiplyAdd(Row(row), factor, sums, sums);

    /// <summary>The weighted sums of products of the columns, as the rows of a square matrix.</summary>
    public double[][] Products(Func<int, double> weightOf)
    {
        double[][] sums = [.. Enumerable.Range(0, width).Select(_ => new double[width])];
        for (int row = 0; row < rowCount; row++)
        {
            double weight = weightOf(row);
            for (int j = 0; j < width; j++)
                AddRow(row, weight * Row(row)[j], sums[j]);
        }

        return sums;
    }
}
