using System.Numerics;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A multilayer perceptron with one output. Its hidden units are a smooth ramp that needs no exponential.</summary>
/// <param name="inputs">The features that it reads.</param>
/// <param name="layers">Each layer's matrix: a row of its outputs' weights for each input, and then a row of biases.</param>
internal sealed class Network(int[] inputs, float[][] layers) : Predictor
{
    public const int MostUnits = 1024;

    protected override Kind Tag => Kind.Network;

    /// <summary>(x + √(x² + 1))/2. Its slope is the value divided by √(x² + 1).</summary>
    public static float Ramp(float x) => 0.5f * (x + MathF.Sqrt((x * x) + 1));

    /// <summary>Applies <see cref="Ramp"/> in place, and writes its slopes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Activate(Span<float> values, Span<float> slopes)
    {
        int i = 0;
        for (; i + Vector<float>.Count <= values.Length; i += Vector<float>.Count)
        {
            Vector<float> sum = new(values[i..]);
            Vector<float> root = Vector.SquareRoot((sum * sum) + Vector<float>.One);
            Vector<float> value = 0.5f * (sum + root);
            value.CopyTo(values[i..]);
            (value / root).CopyTo(slopes[i..]);
        }

        for (; i < values.Length; i++)
        {
            float sum = values[i];
            values[i] = Ramp(sum);
            slopes[i] = values[i] / MathF.Sqrt((sum * sum) + 1);
        }
    }

    [SkipLocalsInit]
    public override double Predict(ReadOnlySpan<float> features)
    {
        Span<float> values = stackalloc float[MostUnits];
        Span<float> sums = stackalloc float[MostUnits];
        int count = inputs.Length;
        for (int i = 0; i < count; i++)
            values[i] = features[inputs[i]];
        foreach (float[] layer in layers)
        {
            int outputs = layer.Length / (count + 1);
            Multiply(layer, values[..count], sums[..outputs]);
            sums[..outputs].CopyTo(values);
            if (layer != layers[^1])
                Activate(values[..outputs], sums);
            count = outputs;
        }

        return float.IsFinite(sums[0]) ? sums[0] : 0;
    }

    public static Network ReadFields(ModelReader reader, int width)
    {
        int[] inputs = reader.ReadInt32s(0, width - 1);
        float[][] layers = reader.ReadList(() => reader.ReadSingles(-LargestCoefficient, LargestCoefficient));
        int count = inputs.Length;
        foreach (float[] layer in layers)
        {
            ModelReader.Require(count <= MostUnits && layer.Length > 0 && layer.Length % (count + 1) == 0, "a network's layers do not fit together");
            count = layer.Length / (count + 1);
        }

        ModelReader.Require(layers.Length > 0 && count == 1, "a network does not have one output");
        return new(inputs, layers);
    }

    protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(inputs);
        writer.WriteList(layers, writer.Write);
    }

    // Each output is summed in the same order at any vector width, so the hardware does not change a score.
    // Saved models' scores rest on this rounding, with the bias first and nothing fused, which is not that of MatrixProduct.
    private static void Multiply(float[] layer, ReadOnlySpan<float> values, Span<float> sums)
    {
        int outputs = sums.Length;
        int j = 0;
        for (; j + Vector<float>.Count <= outputs; j += Vector<float>.Count)
        {
            var sum = new Vector<float>(layer, (values.Length * outputs) + j);
            for (int i = 0; i < values.Length; i++)
                sum += new Vector<float>(layer, (i * outputs) + j) * values[i];
            sum.CopyTo(sums[j..]);
        }

        for (; j < outputs; j++)
        {
            float sum = layer[(values.Length * outputs) + j];
            for (int i = 0; i < values.Length; i++)
                sum += layer[(i * outputs) + j] * values[i];
            sums[j] = sum;
        }
    }
}
