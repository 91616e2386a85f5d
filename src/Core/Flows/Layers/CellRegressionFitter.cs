using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Fits a column's <see cref="CellRegression"/>, and keeps it if held-out rows gain from it.</summary>
internal static class CellRegressionFitter
{
    /// <summary>Rows × cells × terms, which is what one step of the fit costs.</summary>
    private const int MostWork = 1 << 22;

    /// <summary>But a regression with many cells and terms still learns from this many rows, if the table has them.</summary>
    private const int FewestRows = 2048;

    /// <summary>One number is asked of the held-out rows, their mean gain, and each row costs a whole prediction.</summary>
    private const int MostHeldOutRows = 2048;

    /// <summary>The ridge penalty. It is light, since a level may rule out another, and an indicator's coefficient must then be large.</summary>
    private const double Penalty = 0.1;

    /// <summary>A number's terms are scaled to this root mean square, so that the same penalty holds their coefficients closer.</summary>
    private const double PowerScale = 0.25;

    /// <summary>Keeps the scale of a term that is 0 in every row finite.</summary>
    private const double LeastTermSize = 1e-6;

    /// <summary>The held-out gain in log-density that is worth the regression's time in scoring.</summary>
    private const double SmallestGain = LayerFitter.SmallestGain / 2;

    public static (CellRegression? Regression, double Gain) Fit(EncodedTable table, int place, int[] earlier, LayerTerms offered)
    {
        EncodedColumn column = table.Columns[place];
        ColumnCoder coder = column.Coder;
        RegressionTerm[] terms = offered.Of(earlier, degree: 1, table.TrainingRowCount);
        if (coder.CellCount is < 2 or > CellRegression.MostCells || terms.Length == 0)
            return default;

        int width = terms.Length + 1;
        int affordableRows = Math.Max(FewestRows, MostWork / (coder.CellCount * width));
        int[] rows = [.. Enumerable.Range(0, Math.Min(table.TrainingRowCount, affordableRows))];
        double[][] features = offered.Features(terms, rows);
        double[] scales = [.. terms.Zip(features, ScaleOf), 1];
        foreach (var (feature, scale) in features.Zip(scales))
            TensorPrimitives.Multiply(feature, scale, feature);
        double[] coefficients = CellSoftmax.Start(coder, terms.Length);
        SoftmaxRegression.Fit(features, [.. rows.Select(column.Cell)], [.. rows.Select(row => (double)table.Weight(row))], coefficients, Penalty);
        double[] unscaled = [.. coefficients.Select((value, at) => value * scales[at % width])];
        var regression = new CellRegression(terms, unscaled, Floor: 1.0 / (rows.Length + 1));
        double gain = HeldOutGain(regression, table, place, offered);
        return gain > SmallestGain ? (regression, gain) : default;
    }

    private static double ScaleOf(RegressionTerm term, double[] values)
    {
        if (term.Power == 0)
            return 1;

        double size = Math.Sqrt(TensorPrimitives.SumOfSquares<double>(values) / values.Length);
        return PowerScale / Math.Max(size, LeastTermSize);
    }

    /// <summary>The mean log of the factor by which the regression raises the probability of a held-out row's cell.</summary>
    private static double HeldOutGain(CellRegression regression, EncodedTable table, int place, LayerTerms offered)
    {
        EncodedColumn column = table.Columns[place];
        double gain = 0;
        double total = 0;
        for (int row = table.TrainingRowCount; row < Math.Min(table.RowCount, table.TrainingRowCount + MostHeldOutRows); row++)
        {
            var (predictors, cells) = offered.Row(row, place);
            int cell = column.Cell(row);
            double mass = regression.Range(column.Coder, predictors, cells, cell).Mass;
            gain += table.Weight(row) * Math.Log(mass / column.Coder.Mass(cell));
            total += table.Weight(row);
        }

        return gain / total;
    }
}
