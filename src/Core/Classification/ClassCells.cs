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
        int[] edges = Edges(column);
        int count = edges.Length - 1;
        int classes = column.ClassCount;
        double[] starts = new double[count];
        double[] centers = new double[count];
        double[] totals = new double[count];
        double[] weights = new double[count * classes];
        for (int cell = 0; cell < count; cell++)
        {
            int first = edges[cell];
            int middle = first;
            for (int i = first; i < edges[cell + 1]; i++)
            {
                weights[(cell * classes) + column.Classes[i]] += column.Weights[i];
                totals[cell] += column.Weights[i];
            }

            for (double below = column.Weights[first]; below < totals[cell] / 2 && middle + 1 < edges[cell + 1];)
                below += column.Weights[++middle];
            centers[cell] = Value(middle);
            starts[cell] = cell == 0 || column.IsCategorical ? Value(first)
                : Math.Min(Math.Max((Value(first - 1) + Value(first)) / 2, Math.BitIncrement(Value(first - 1))), LargestValue);
        }

        return new(column.IsCategorical, starts, centers, totals, weights, [.. column.Present], [.. column.Missing], HallKernel.Bandwidth(column));
    }

    /// <summary>The first entry of each cell, and then the number of entries. A tie goes whole into the cell of its middle rank.</summary>
    private static int[] Edges(ClassColumn column)
    {
        List<int> edges = [];
        double scale = MostCells / column.Present.Sum();
        double below = 0;
        for (int start = 0, end, current = -1; start < column.Count; start = end)
        {
            end = column.EndOfTie(start);
            double weight = 0;
            foreach (double each in column.Weights[start..end])
                weight += each;
            int cell = column.IsCategorical ? start : Math.Min((int)((below + (weight / 2)) * scale), MostCells - 1);
            if (cell > current)
                edges.Add(start);
            current = cell;
            below = below + weight;
        }

        return [.. edges, column.Count];
    }
}
