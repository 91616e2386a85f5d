namespace MLNet.TreeFlow;

/// <summary>What the regressions of a column's cells share. Their coefficients are, for each cell in turn, one for each term and then the intercept.</summary>
internal static class CellSoftmax
{
    /// <summary>The coefficients that give each cell its overall probability, whatever the terms.</summary>
    public static double[] Start(ColumnCoder coder, int termCount)
    {
        var coefficients = new double[coder.CellCount * (termCount + 1)];
        for (int cell = 0; cell < coder.CellCount; cell++)
            coefficients[(cell * (termCount + 1)) + termCount] = Math.Log(coder.Mass(cell));
        return coefficients;
    }

    public static void WriteIntercepts(double[] coefficients, Span<double> scores)
    {
        int width = coefficients.Length / scores.Length;
        for (int cell = 0; cell < scores.Length; cell++)
            scores[cell] = coefficients[(cell * width) + width - 1];
    }

    public static void AddTerm(double[] coefficients, int term, double value, Span<double> scores)
    {
        if (value == 0)
            return;
        int width = coefficients.Length / scores.Length;
        for (int cell = 0; cell < scores.Length; cell++)
            scores[cell] += coefficients[(cell * width) + term] * value;
    }

    /// <summary>
    /// Turns scores into probabilities in place.
    /// The floor is the share that is spread by the cells' overall ones, so that none is impossible.
    /// </summary>
    public static void ToMasses(ColumnCoder coder, double floor, Span<double> scores)
    {
        Softmax.Normalize(scores);
        for (int cell = 0; cell < scores.Length; cell++)
            scores[cell] = ((1 - floor) * scores[cell]) + (floor * coder.Mass(cell));
    }
}
