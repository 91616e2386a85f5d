namespace MLNet.TreeFlow;

/// <summary>Each row's class, from 0, and its weight.</summary>
internal sealed class ClassLabels
{
    /// <param name="classes">Each row's class.</param>
    /// <param name="classCount">The number of classes; some may have no rows.</param>
    /// <param name="weights">Each row's weight, on the scale of a count, or null for 1.</param>
    public ClassLabels(int[] classes, int classCount, float[]? weights = null)
    {
        Classes = classes;
        Weights = weights;
        Totals = new double[classCount];
        RowCounts = new int[classCount];
        for (int row = 0; row < classes.Length; row++)
        {
            Totals[classes[row]] += weights?[row] ?? 1;
            RowCounts[classes[row]]++;
        }
    }

    public int[] Classes { get; }

    public float[]? Weights { get; }

    /// <summary>Each class's weight.</summary>
    public double[] Totals { get; }

    /// <summary>Each class's number of rows.</summary>
    public int[] RowCounts { get; }

    public int ClassCount => Totals.Length;

    /// <summary>The same labels dealt to the rows at random, each with its weight.</summary>
    public ClassLabels Permuted(Rng rng) => Take(rng.Permutation(Classes.Length));

    public ClassLabels Take(int[] rows) => new(Arrays.Gather(Classes, rows), ClassCount, Weights is null ? null : Arrays.Gather(Weights, rows));
}
