namespace MLNet.TreeFlow;

/// <summary>The rows in the unit cube, column by column, as the trees so far have left them. Held-out rows come last.</summary>
internal sealed class Residuals(int columnCount, int rowCount, int trainingRowCount, float[]? weights)
{
    /// <summary>A thread's rows at a time. It is fixed, so that sums are taken in the same order on any number of threads.</summary>
    private const int RowsPerTask = 2048;

    private readonly float[] _values = new float[checked(columnCount * rowCount)];

    public int TrainingRowCount => trainingRowCount;

    public float[]? Weights => weights;

    public Span<float> Column(int axis) => _values.AsSpan(axis * rowCount, rowCount);

    /// <summary>The mean log-density that a tree would add to the held-out rows.</summary>
    public double HeldOutGain(TreeCdf tree, TrainingContext context)
    {
        TreeMap map = tree.Forward;
        var parts = context.Map(Tasks(rowCount - trainingRowCount), task =>
        {
            int first = trainingRowCount + (task * RowsPerTask);
            Span<double> logSlopes = stackalloc double[Math.Min(RowsPerTask, rowCount - first)];
            map.Measure(_values.AsSpan(first), rowCount, logSlopes.Length, logSlopes);
            double gain = 0;
            double total = 0;
            for (int i = 0; i < logSlopes.Length; i++)
            {
                double weight = weights is null ? 1 : weights[first + i];
                gain += weight * logSlopes[i];
                total += weight;
            }

            return (Gain: gain, Weight: total);
        });
        return parts.Length == 0 ? 0 : parts.Sum(part => part.Gain) / parts.Sum(part => part.Weight);
    }

    /// <summary>Moves every row by a tree, which subtracts what the tree has learned.</summary>
    public void Subtract(TreeCdf tree, TrainingContext context)
    {
        TreeMap map = tree.Forward;
        context.For(Tasks(rowCount), task =>
            map.Apply(_values.AsSpan(task * RowsPerTask), rowCount, Math.Min(RowsPerTask, rowCount - (task * RowsPerTask)), []));
    }

    private static int Tasks(int rows) => (rows + RowsPerTask - 1) / RowsPerTask;
}
