namespace MLNet.TreeFlow;

/// <summary>
/// The probability of each of a label's cells given the features: how likely a zero is, say, or each grade from 1 to 5.
/// It is a softmax of a few learned predictions, of the largest cells and of the label itself.
/// </summary>
/// <param name="Learners">The predictions.</param>
/// <param name="Coefficients">For each cell in turn, one for each term and then the intercept.</param>
internal sealed record LevelModel(LocationScale[] Learners, double[] Coefficients)
{
    /// <summary>See <see cref="Term"/>.</summary>
    private const int TermsPerLearner = 3;

    /// <summary>The softmax has few coefficients, so more rows than this would only cost time.</summary>
    private const int MostRows = 20_000;

    /// <summary>Only so many levels, of at least this probability, get a learner of their own. A few repeated prices are not worth one.</summary>
    private const int MostLearnedLevels = 2;
    private const double LeastLearnedMass = 0.05;

    /// <summary>The share that is spread by the cells' overall probabilities, so that none is impossible.</summary>
    private const double Floor = 1e-4;

    /// <summary>The precision of each coefficient's prior. It is weak, but keeps them finite where a level can be told for certain.</summary>
    private const double Penalty = 0.2;

    /// <summary>A prediction counts as no larger than this, so that the square of a far one does not decide the fit.</summary>
    private const double LargestPrediction = 5;

    /// <summary>A least-squares estimate of a probability may pass 0 or 1, so it is kept between these for its log-odds.</summary>
    private const double LeastProbability = 0.02;
    private const double MostProbability = 0.98;

    private const double LargestCoefficient = 1e9;

    public static LevelModel Fit(FeatureMatrix features, EncodedColumn label, float[]? weights, Rng rng, TrainingContext context)
    {
        ColumnCoder coder = label.Coder;
        int[] cells = [.. Enumerable.Range(0, features.RowCount).Select(label.Cell)];
        FittedLocationScale[] fits =
            [.. Targets(label, cells).Select((target, k) => LocationScaleFitter.Fit(features, target.Values, weights, target.Effort, rng.Fork(k), context))];

        int rows = Math.Min(features.RowCount, MostRows);
        int width = (TermsPerLearner * fits.Length) + 1;
        double ValueOf(int term, int row) => term == width - 1 ? 1 : Term(fits[term / TermsPerLearner].Locations[row], term);
        double[][] terms = [.. Enumerable.Range(0, width).Select(term => Enumerable.Range(0, rows).Select(row => ValueOf(term, row)).ToArray())];
        double[] coefficients = CellSoftmax.Start(coder, width - 1);
        SoftmaxRegression.Fit(terms, cells[..rows], [.. Enumerable.Range(0, rows).Select(row => (double)(weights?[row] ?? 1))], coefficients, Penalty);
        return new([.. fits.Select(fit => fit.Model)], coefficients);
    }

    public void Predict(ColumnCoder coder, ReadOnlySpan<float> features, Span<double> masses)
    {
        CellSoftmax.WriteIntercepts(Coefficients, masses);
        for (int k = 0; k < Learners.Length; k++)
        {
            double prediction = Learners[k].Predict(features).Location;
            for (int t = k * TermsPerLearner; t < (k + 1) * TermsPerLearner; t++)
                CellSoftmax.AddTerm(Coefficients, t, Term(prediction, t), masses);
        }

        CellSoftmax.ToMasses(coder, Floor, masses);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Learners, learner => learner.Write(writer));
        writer.Write(Coefficients);
    }

    public static LevelModel Read(ModelReader reader, int cellCount, int width)
    {
        var model = new LevelModel(reader.ReadList(() => LocationScale.Read(reader, width)), reader.ReadDoubles(-LargestCoefficient, LargestCoefficient));
        long perCell = (TermsPerLearner * (long)model.Learners.Length) + 1;
        ModelReader.Require(model.Coefficients.Length == cellCount * perCell, "a label's coefficients do not match its levels");
        return model;
    }

    /// <summary>What the learners predict: the commonest levels, and the label itself. Rare levels follow the label alone.</summary>
    private static IEnumerable<(float[] Values, LocationEffort Effort)> Targets(EncodedColumn label, int[] cells)
    {
        ColumnCoder coder = label.Coder;
        int[] levels = [.. Enumerable.Range(0, coder.CellCount).Where(cell => cell != coder.BodyCell).OrderByDescending(coder.Mass)];
        bool isTwoWay = coder.CellCount == 2;
        foreach (int level in isTwoWay ? levels[..1] : levels.Take(MostLearnedLevels).Where(level => coder.Mass(level) >= LeastLearnedMass))
            yield return (Array.ConvertAll(cells, cell => cell == level ? 1f : 0), isTwoWay && !coder.HasBody ? LocationEffort.Location : LocationEffort.Quick);
        if (!isTwoWay)
            yield return (Array.ConvertAll(label.Values, ScalarModel.AsFeature), coder.HasBody ? LocationEffort.Quick : LocationEffort.Location);
    }

    // The prediction, its square, and its log-odds for when it estimates a probability.
    private static double Term(double prediction, int term)
    {
        double bounded = Math.Clamp(prediction, -LargestPrediction, LargestPrediction);
        double probability = Math.Clamp(prediction, LeastProbability, MostProbability);
        return (term % TermsPerLearner) switch
        {
            0 => bounded,
            1 => bounded * bounded / 2,
            _ => Logistic.LogOdds(probability) / 2,
        };
    }
}
