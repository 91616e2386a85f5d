using MathNet.Numerics.LinearAlgebra;

namespace MLNet.TreeFlow;

/// <summary>Rescales a run of a flow's columns and turns them at random. Its Jacobian is the same for every row, so scores leave it out.</summary>
/// <param name="First">The place of the run's first column.</param>
/// <param name="Size">The number of columns.</param>
/// <param name="Matrix">The coefficients of each output in turn.</param>
internal sealed record Rotation(int First, int Size, double[] Matrix)
{
    /// <summary>Wider tables are turned in several runs, so that the cost stays in proportion to the columns.</summary>
    private const int MostColumns = 32;

    /// <summary>A saved coefficient beyond this is taken for damage, so a column with next to no spread is not rescaled past it.</summary>
    private const double LargestCoefficient = 1e30;

    /// <summary>Draws rotations for a flow's first columns, given the spread of each.</summary>
    public static Rotation[] Draw(double[] deviations, Rng rng)
    {
        int runs = (deviations.Length + MostColumns - 1) / MostColumns;
        return [.. Enumerable.Range(0, runs).Select(run =>
        {
            int first = run * deviations.Length / runs;
            int size = ((run + 1) * deviations.Length / runs) - first;
            Matrix<double> turn = Matrix<double>.Build.Dense(size, size, [.. Enumerable.Range(0, size * size).Select(_ => rng.NextNormal())]).QR().Q;
            double DeviationOf(int input) => Math.Max(deviations[first + input], 2 / LargestCoefficient);
            return new Rotation(first, size, [.. turn.ToRowMajorArray().Select((entry, at) => entry / DeviationOf(at % size))]);
        })];
    }

    /// <summary>Turns rows that are held column by column.</summary>
    public void Apply(Span<double> values, int rows)
    {
        Span<double> inputs = stackalloc double[Size];
        for (int row = 0; row < rows; row++)
        {
            for (int k = 0; k < inputs.Length; k++)
                inputs[k] = values[((First + k) * rows) + row];
            for (int k = 0; k < inputs.Length; k++)
                values[((First + k) * rows) + row] = Dot(inputs, Matrix.AsSpan(k * Size, Size));
        }
    }

    /// <summary>Turns a training table.</summary>
    public void Apply(EncodedTable table)
    {
        EncodedColumn[] columns = table.Columns[First..(First + Size)];
        double[] values = [.. columns.SelectMany(column => column.Values)];
        (this with { First = 0 }).Apply(values, table.RowCount);
        for (int at = 0; at < values.Length; at++)
            columns[at / table.RowCount].Values[at % table.RowCount] = Singles.Narrow(values[at]);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(First);
        writer.Write(Size);
        writer.Write(Matrix);
    }

    public static Rotation Read(ModelReader reader, int firstFree, int columnCount)
    {
        int first = reader.ReadInt32(firstFree, firstFree);
        int size = reader.ReadInt32(1, Math.Min(MostColumns, columnCount - first));
        double[] matrix = reader.ReadDoubles(-LargestCoefficient, LargestCoefficient);
        ModelReader.Require(matrix.Length == size * size, "a rotation is not square");
        return new(first, size, matrix);
    }

    // A library's order of summing may depend on where a span lies in memory, and a row must score the same in any batch.
    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }
}
