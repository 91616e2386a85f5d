using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Fits a column's <see cref="CellRegression"/>, and keeps it if held-out rows gain from it.</summary>
internal static class CellRegressionFitter
{
    /// <summary>Rows × cells × terms, which is what one step of the fit costs.</summary>
    private const int MostWork = 1 << 22;

    // A level may rule out another, so an indicator's coefficient is allowed to be large. A number's is held closer.
    private const double Penalty = 0.1;
    private const double PowerScale = 0.25;

    public static (CellRegression? Regression, double Gain) Fit(EncodedTable table, int place, int[] earlier, LayerTerms offered)
    {
        EncodedColumn column = table.Columns[place];
        ColumnCoder coder = column.Coder;
        RegressionTerm[] terms = offered.Of(earlier, 1, table.TrainingRowCount);
        if (coder.CellCount is < 2 or > CellRegression.MostCells || terms.Length == 0)
            return default;

        int width = terms.Length + 1;
        int[] rows = [.. Enumerable.Range(0, Math.Min(table.TrainingRowCount, Math.Max(2048, MostWork / (coder.CellCount * width))))];
        double[][] features = offered.Features(terms, rows);
        double[] scales = [.. terms.Select((term, t) => term.Power == 0 ? 1 : PowerScale / Math.Max(Math.Sqrt(TensorPrimitives.SumOfSquares<double>(features[t]) / rows.Length), 1e-6)), 1];
        foreach (var (feature, scale) in features.Zip(scales))
            TensorPrimitives.Multiply(feature, scale, feature);
        double[] coefficients = CellSoftmax.Start(coder, terms.Length);
        SoftmaxRegression.Fit(features, [.. rows.Select(column.Cell)], [.. rows.Select(row => (double)table.Weight(row))], coefficients, Penalty);
        var regression = new CellRegression(terms, [.. coefficients.Select((value, at) => value * scales[at % width])], 1.0 / (rows.Length + 1));

        double gain = 0;
        double total = 0;
        for (int row = table.TrainingRowCount; row < Math.Min(table.RowCount, table.TrainingRowCount + 2048); row++)
        {
            var (predictors, cells) = offered.Row(row, place);
            gain += table.Weight(row) * Math.Log(regression.Range(coder, predictors, cells, column.Cell(row)).Mass / coder.Mass(column.Cell(row)));
            total += table.Weight(row);
        }

        return gain / total > LayerFitter.SmallestGain / 2 ? (regression, gain / total) : default;
    }
}
