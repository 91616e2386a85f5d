namespace MLNet.TreeFlow;

/// <summary>A column's location and log scale, each linear in terms of the columns before it.</summary>
/// <param name="Terms">The terms. Each list of coefficients has one for each, and then the intercept.</param>
/// <param name="Location">The location's coefficients.</param>
/// <param name="LogScale">The log scale's coefficients, or none for a constant scale.</param>
internal sealed record ColumnRegression(RegressionTerm[] Terms, double[] Location, double[] LogScale)
{
    /// <summary>A polynomial can run away in a corner that held no training rows.</summary>
    public const double LargestLogScale = 3;

    public (double Location, double LogScale) Predict(ReadOnlySpan<double> predictors, ReadOnlySpan<int> cells)
    {
        bool scales = LogScale.Length > 0;
        double location = Location[^1];
        double logScale = scales ? LogScale[^1] : 0;
        for (int t = 0; t < Terms.Length; t++)
        {
            double value = Terms[t].Value(predictors[Terms[t].Place], cells[Terms[t].Place]);
            location += Location[t] * value;
            if (scales)
                logScale += LogScale[t] * value;
        }

        return (location, Math.Clamp(logScale, -LargestLogScale, LargestLogScale));
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Terms, term => term.Write(writer));
        writer.Write(Location);
        writer.Write(LogScale);
    }

    public static ColumnRegression Read(ModelReader reader, int place)
    {
        RegressionTerm[] terms = reader.ReadList(() => RegressionTerm.Read(reader, place));
        double[] location = RegressionTerm.ReadCoefficients(reader);
        double[] logScale = RegressionTerm.ReadCoefficients(reader);
        bool fits = location.Length == terms.Length + 1 && (logScale.Length == 0 || logScale.Length == location.Length);
        ModelReader.Require(fits, "a regression's coefficients do not match its terms");
        return new(terms, location, logScale);
    }
}

/// <summary>A power of an earlier column's warped value, or for power 0, whether that column is in a given cell.</summary>
/// <param name="Place">The earlier column's place in the layer.</param>
/// <param name="Power">0 to 3.</param>
/// <param name="Cell">The cell, for power 0.</param>
internal readonly record struct RegressionTerm(int Place, int Power, int Cell = 0)
{
    /// <summary>A saved coefficient beyond this is taken for damage.</summary>
    private const double LargestCoefficient = 1e40;

    public double Value(double predictor, int cell) => Power switch
    {
        0 => cell == Cell ? 1 : 0,
        1 => predictor,
        2 => predictor * predictor,
        _ => predictor * predictor * predictor,
    };

    public void Write(ModelWriter writer)
    {
        writer.Write(Place);
        writer.Write(Power);
        writer.Write(Cell);
    }

    public static RegressionTerm Read(ModelReader reader, int place) => new(reader.ReadInt32(0, place - 1), reader.ReadInt32(0, 3), reader.ReadInt32(0));

    public static double[] ReadCoefficients(ModelReader reader) => reader.ReadDoubles(-LargestCoefficient, LargestCoefficient);
}
