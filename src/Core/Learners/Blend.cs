namespace MLNet.TreeFlow;

/// <summary>A bias plus a weighted sum of predictors.</summary>
internal sealed class Blend(Predictor[] parts, double[] weights, double bias)
{
    private const double Largest = 1e12;

    /// <summary>Keeps the log of the disagreement finite where the parts agree, or there is only one.</summary>
    private const double LeastVariance = 1e-10;

    public static Blend Read(ModelReader reader, int width)
    {
        Predictor[] parts = reader.ReadList(() => Predictor.Read(reader, width));
        double[] weights = reader.ReadDoubles(0, Largest);
        ModelReader.Require(weights.Length == parts.Length, "a blend's weights do not match its parts");
        return new(parts, weights, reader.ReadDouble(-Largest, Largest));
    }

    /// <summary>The blend's value, and the logarithm of how far its parts disagree, which tells of a row that is hard to predict.</summary>
    public (double Value, double LogDisagreement) Predict(ReadOnlySpan<float> features)
    {
        var sums = default(Sums);
        for (int i = 0; i < parts.Length; i++)
            sums.Add(weights[i], parts[i].Predict(features));
        return (bias + sums.Total, sums.LogDisagreement);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(parts, part => part.Write(writer));
        writer.Write(weights);
        writer.Write(bias);
    }

    /// <summary>The weighted moments of the parts' predictions for one row.</summary>
    internal struct Sums
    {
        private double _weight;
        private double _squares;

        public double Total { get; private set; }

        public readonly double LogDisagreement => 0.5 * Math.Log(LeastVariance + (_weight > 0 ? Math.Max(0, _squares - (Total * Total / _weight)) : 0));

        public void Add(double weight, double value)
        {
            _weight += weight;
            Total += weight * value;
            _squares += weight * value * value;
        }
    }
}
