namespace MLNet.TreeFlow;

/// <summary>One slot boiled down to each class's weight in a few cells of about equal weight. A tie is never split, and each category is a cell.</summary>
/// <param name="IsCategorical">Whether the values are codes with no order.</param>
/// <param name="Starts">Where each cell begins: halfway from the cell before, or at its category's code.</param>
/// <param name="Centers">Each cell's middle value.</param>
/// <param name="Totals">Each cell's weight.</param>
/// <param name="Weights">For each cell in turn, each class's weight.</param>
/// <param name="Present">Each class's weight of values that are there.</param>
/// <param name="Missing">Each class's weight of NaN.</param>
/// <param name="Bandwidth">The plug-in bandwidth for a kernel estimate.</param>
internal sealed record ClassCells(
    bool IsCategorical, double[] Starts, double[] Centers, double[] Totals, double[] Weights, double[] Present, double[] Missing, double Bandwidth)
{
    /// <summary>Larger values count as this one, so that no difference of two overflows.</summary>
    public const double LargestValue = 1e300;

    /// <summary>The most cells of a slot of numbers.</summary>
    public const int MostCells = 256;

    public int ClassCount => Present.Length;

    public static ClassCells Of(ClassColumn column)
    {
        double Value(int entry) => Math.Clamp(column.Values[entry], -LargestValue, LargestValue);
        Range[] cells = Cut(column);
        int count = cells.Length;
        int classes = column.ClassCount;
        double[] starts = new double[count];
        double[] centers = new double[count];
        double[] totals = new double[count];
        double[] weights = new double[count * classes];
        for (int cell = 0; cell < count; cell++)
        {
            int first = cells[cell].Start.Value;
            for (int i = first; i < cells[cell].End.Value; i++)
            {
                weights[(cell * classes) + column.Classes[i]] += column.Weights[i];
                totals[cell] += column.Weights[i];
            }

            centers[cell] = Value(first + Middle(column.Weights[cells[cell]], totals[cell]));
            starts[cell] = cell == 0 || column.IsCategorical ? Value(first) : Between(Value(first - 1), Value(first));
        }

        return new(column.IsCategorical, starts, centers, totals, weights, [.. column.Present], [.. column.Missing], HallKernel.Bandwidth(column));
    }

    /// <summary>The entries of each cell. A tie goes whole into the cell of its middle rank.</summary>
    private static Range[] Cut(ClassColumn column)
    {
        Range[] ties = [.. column.Ties()];
        if (column.IsCategorical)
            return ties;
        double scale = MostCells / column.Present.Sum();
        Range[] cells = EqualCells.ByMiddleRank(Array.ConvertAll(ties, column.WeightOf), rank => Math.Min((int)(rank * scale), MostCells - 1));
        return Array.ConvertAll(cells, cell => ties[cell.Start].Start..ties[cell.End.Value - 1].End);
    }

    /// <summary>The entry at which half of a cell's weight is reached.</summary>
    private static int Middle(ReadOnlySpan<double> weights, double total)
    {
        int middle = 0;
        for (double upTo = weights[0]; upTo < total / 2 && middle + 1 < weights.Length; upTo += weights[middle])
            middle++;
        return middle;
    }

    /// <summary>Halfway between two values, and above the lower one even if no number lies between them.</summary>
    private static double Between(double lower, double upper) => Math.Min(Math.Max((lower + upper) / 2, Math.BitIncrement(lower)), LargestValue);
}
