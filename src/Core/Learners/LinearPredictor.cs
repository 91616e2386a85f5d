namespace MLNet.TreeFlow;

/// <summary>A bias plus a weighted sum of some features.</summary>
internal sealed class LinearPredictor(int[] inputs, float[] weights, float bias) : Predictor
{
    protected override Kind Tag => Kind.Linear;

    public static LinearPredictor Constant(double value) => new([], [], (float)value);

    public override double Predict(ReadOnlySpan<float> features)
    {
        float sum = bias;
        for (int i = 0; i < inputs.Length; i++)
            sum += weights[i] * features[inputs[i]];
        return sum;
    }

    public static LinearPredictor ReadFields(ModelReader reader, int width)
    {
        int[] inputs = reader.ReadInt32s(0, width - 1);
        float[] weights = reader.ReadSingles(-LargestCoefficient, LargestCoefficient);
        ModelReader.Require(weights.Length == inputs.Length, "a linear model's weights do not match its inputs");
        return new(inputs, weights, reader.ReadSingle(-LargestCoefficient, LargestCoefficient));
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(inputs);
        writer.Write(weights);
        writer.Write(bias);
    }
}
