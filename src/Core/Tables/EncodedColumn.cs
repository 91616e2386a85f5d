namespace MLNet.TreeFlow;

/// <summary>One column's training rows as its coder sees them.</summary>
/// <param name="Coder">The column's cells.</param>
/// <param name="Values">Each row's standardised value, with the body's ties spread out.</param>
/// <param name="Cells">Each row's cell, or null when there is only one.</param>
internal sealed record EncodedColumn(ColumnCoder Coder, float[] Values, ushort[]? Cells)
{
    public int Cell(int row) => Cells is null ? 0 : Cells[row];

    public bool InBody(int row) => Cell(row) == Coder.BodyCell;

    /// <summary>A copy of some rows, in the order given.</summary>
    public EncodedColumn Take(int[] rows) => new(Coder, Arrays.Gather(Values, rows), Cells is null ? null : Arrays.Gather(Cells, rows));

    /// <summary>The indices of the body's rows among the first <paramref name="count"/>.</summary>
    public int[] BodyRows(int count) => Cells is null && Coder.HasBody ? [.. Enumerable.Range(0, count)] : [.. Enumerable.Range(0, count).Where(InBody)];
}
