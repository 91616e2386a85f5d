namespace MLNet.TreeFlow;

/// <summary>Encoded features, row by row: finite, and of about unit size.</summary>
internal sealed class FeatureMatrix(int rowCount, int width)
{
    public int RowCount => rowCount;

    public int Width => width;

    public float[] Values { get; } = new float[rowCount * width];

    public Span<float> Row(int row) => Values.AsSpan(row * width, width);

    /// <summary>A copy of some rows, in the order given.</summary>
    public FeatureMatrix Take(int[] rows)
    {
        var taken = new FeatureMatrix(rows.Length, width);
        for (int i = 0; i < rows.Length; i++)
            Row(rows[i]).CopyTo(taken.Row(i));
        return taken;
    }

    /// <summary>A copy with more columns on the right.</summary>
    public FeatureMatrix Append(IReadOnlyList<float[]> columns)
    {
        var wider = new FeatureMatrix(rowCount, width + columns.Count);
        for (int row = 0; row < rowCount; row++)
        {
            Row(row).CopyTo(wider.Row(row));
            for (int k = 0; k < columns.Count; k++)
                wider.Row(row)[width + k] = columns[k][row];
        }

        return wider;
    }
}
