namespace MLNet.TreeFlow;

/// <summary>
/// Levels' probabilities were counted on all training rows. This is the log of what one such row added to its own level's, to be taken
/// off when it is scored: without it, a level that was seen once was never seen.
/// </summary>
/// <param name="coders">The columns.</param>
/// <param name="shares">For each column, the share of a row in each cell.</param>
/// <param name="loneValues">For each column that would be constant but for one row, that row's number; otherwise NaN.</param>
internal sealed class OwnShares(ColumnCoder[] coders, double[][] shares, double[] loneValues)
{
    public static OwnShares Of(EncodedTable encoded, DetectorRows rows) => new(
        rows.Coders,
        [.. encoded.Columns.Select(column => OfColumn(column, encoded.RowCount))],
        [.. rows.Coders.Select((coder, column) => coder.HasBody ? LoneValue(rows[column]) : double.NaN)]);

    public double Of(int column, int cell, double value) => value == loneValues[column] ? -coders[column].LogUnseen : shares[column][cell];

    public void Write(ModelWriter writer)
    {
        foreach (double[] column in shares)
            writer.Write(column);
        foreach (double value in loneValues)
            writer.Write(value);
    }

    public static OwnShares Read(ModelReader reader, ColumnCoder[] coders)
    {
        const double Largest = 1e3;
        double[][] shares = Array.ConvertAll(coders, _ => reader.ReadDoubles(-Largest, Largest));
        ModelReader.Require(shares.Zip(coders).All(column => column.First.Length == column.Second.CellCount), "a column's counts do not match its levels");
        return new(coders, shares, Array.ConvertAll(coders, _ => reader.ReadAnyDouble()));
    }

    private static double LoneValue(double[] values)
    {
        double usual = values[0] == values[1] ? values[0] : values[2];
        return values.Where(value => value != usual).Take(2).ToArray() is [var lone] ? lone : double.NaN;
    }

    private static double[] OfColumn(EncodedColumn column, int rowCount)
    {
        ColumnCoder coder = column.Coder;
        var repeats = new int[coder.CellCount];
        for (int row = 0; row < rowCount; row++)
            repeats[column.Cell(row)]++;

        double logUnseen = coder.LogUnseen + Math.Log(Enumerable.Range(0, coder.CellCount).Max(coder.Mass));
        double ShareOf(int count, int cell) => count <= 1
            ? Math.Log(coder.Mass(cell)) - logUnseen
            : Math.Log((1 - (1.0 / rowCount)) / (1 - (1.0 / count)));
        return [.. repeats.Select(ShareOf)];
    }
}
