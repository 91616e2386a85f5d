namespace MLNet.TreeFlow;

/// <summary>Joins the different values of a sorted column into cells of about equal weight. A tie is never split.</summary>
internal static class EqualCells
{
    /// <summary>Whether a value begins a new cell.</summary>
    /// <param name="value">The value's place among the different values.</param>
    /// <param name="below">The weight of all the values before it.</param>
    /// <param name="inCell">The weight of the cell that it would otherwise join.</param>
    private delegate bool OpensCell(int value, double below, double inCell);

    /// <summary>Cells in which each value goes where its middle rank lies.</summary>
    /// <param name="weights">The weight of each different value, in order.</param>
    /// <param name="cellOfRank">The cell of a rank, which is the weight below a point. It never falls as the rank rises.</param>
    public static Range[] ByMiddleRank(double[] weights, Func<double, int> cellOfRank)
    {
        int current = 0;
        return Cut(weights, (value, below, _) =>
        {
            int previous = current;
            current = cellOfRank(below + (weights[value] / 2));
            return current > previous;
        });
    }

    /// <summary>Cells that take values until they are full. A value that fills a cell by itself is kept apart from its neighbours.</summary>
    /// <param name="weights">The weight of each different value, in order.</param>
    /// <param name="size">The weight of a full cell.</param>
    /// <param name="forcedStarts">The values that begin a cell in any case.</param>
    public static Range[] ByFilling(double[] weights, double size, int[] forcedStarts) =>
        Cut(weights, (value, _, inCell) => inCell >= size || weights[value] >= size || forcedStarts.Contains(value));

    /// <summary>Each cell's values. The rule is asked about every value in turn, though the first begins a cell whatever it says.</summary>
    private static Range[] Cut(double[] weights, OpensCell opensCell)
    {
        List<int> starts = [];
        double below = 0;
        double inCell = 0;
        for (int value = 0; value < weights.Length; value++)
        {
            if (opensCell(value, below, inCell) || value == 0)
            {
                starts.Add(value);
                inCell = 0;
            }

            below += weights[value];
            inCell += weights[value];
        }

        return [.. starts.Zip(starts.Skip(1).Append(weights.Length), (start, end) => start..end)];
    }
}
