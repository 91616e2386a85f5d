namespace MLNet.TreeFlow;

/// <summary>The scores of training rows under checks that did not see them, which turn a score into a p-value.</summary>
internal sealed class Calibration
{
    private readonly double[] _scores;
    private readonly float[] _weights;

    /// <summary>The p-value of a score that is above exactly this many of the rows.</summary>
    private readonly double[] _pValues;

    private Calibration(double[] sortedScores, float[] weights)
    {
        _scores = sortedScores;
        _weights = weights;
        _pValues = new double[weights.Length + 1];

        // The new row counts as one more, with the weight that a row drawn by weight has on average.
        _pValues[^1] = weights.Sum(w => (double)w * w) / weights.Sum(w => (double)w);
        for (int i = weights.Length - 1; i >= 0; i--)
            _pValues[i] = _pValues[i + 1] + weights[i];
        for (int i = weights.Length; i >= 0; i--)
            _pValues[i] /= _pValues[0];
    }

    public int RowCount => _scores.Length;

    public double Highest => _scores[^1];

    public double SmallestPValue => _pValues[^1];

    public static Calibration Of(double[] scores, float[] weights)
    {
        double[] sorted = [.. scores];
        float[] sortedWeights = [.. weights];
        Array.Sort(sorted, sortedWeights);
        return new(sorted, sortedWeights);
    }

    public double PValue(double score) => score <= _scores[0] ? 1 : _pValues[SortedSearch.LastAtOrBelow(_scores, Math.BitDecrement(score)) + 1];

    public void Write(ModelWriter writer)
    {
        writer.Write(_scores);
        writer.Write(_weights);
    }

    public static Calibration Read(ModelReader reader)
    {
        double[] scores = reader.ReadDoubles();
        float[] weights = reader.ReadSingles(float.Epsilon);
        ModelReader.Require(scores.Length > 0 && scores.Length == weights.Length, "its calibration scores and weights do not match");
        ModelReader.Require(scores.Zip(scores.Skip(1)).All(pair => pair.First <= pair.Second), "its calibration scores are out of order");
        return new(scores, weights);
    }
}
