using System.Buffers;

namespace MLNet.TreeFlow;

/// <summary>A vector label as a product of scalar models, each of which gets the labels before it as more features.</summary>
internal sealed record LabelChain(ScalarModel[] Links)
{
    /// <summary>Fits the chain. The log-densities are in standard units, and are given only when no label has levels.</summary>
    public static (LabelChain Chain, double[] LogDensities) Fit(FeatureMatrix features, EncodedTable labels, DrawBounds[] bounds, ConditionalTraining training)
    {
        var links = new ScalarModel[labels.Columns.Length];
        var sums = new double[labels.RowCount];
        for (int k = 0; k < links.Length; k++)
        {
            if (k > 0)
                features = features.Append([Array.ConvertAll(labels.Columns[k - 1].Values, ScalarModel.AsFeature)]);
            (links[k], double[] logDensities) = ScalarModel.Fit(features, labels, k, bounds[k], training.Fork(k));
            sums = [.. sums.Zip(logDensities, (sum, next) => sum + next)];
        }

        return (new(links), sums);
    }

    public double LogDensity(ReadOnlySpan<float> features, ReadOnlySpan<double> label)
    {
        double sum = 0;
        for (int k = 0; k < Links.Length; k++)
        {
            double[] state = ArrayPool<double>.Shared.Rent(Links[k].StateWidth);
            sum += Prepare(features, label[..k], state).DensityLn(label[k]);
            ArrayPool<double>.Shared.Return(state);
        }

        return sum;
    }

    /// <summary>Turns a point of the unit cube into a label, in place.</summary>
    public void FromUniform(ReadOnlySpan<float> features, Span<double> point)
    {
        for (int k = 0; k < Links.Length; k++)
        {
            double[] state = ArrayPool<double>.Shared.Rent(Links[k].StateWidth);
            point[k] = Prepare(features, point[..k], state).Draw(point[k]);
            ArrayPool<double>.Shared.Return(state);
        }
    }

    public void Write(ModelWriter writer)
    {
        foreach (ScalarModel link in Links)
            link.Write(writer);
    }

    public static LabelChain Read(ModelReader reader, ColumnCoder[] coders, int width) =>
        new([.. coders.Select((coder, k) => ScalarModel.Read(reader, coder, width + k))]);

    private ScalarDistribution Prepare(scoped ReadOnlySpan<float> features, scoped ReadOnlySpan<double> earlier, double[] state)
    {
        ScalarModel link = Links[earlier.Length];
        Span<float> inputs = link.FeaturesIn(state);
        features.CopyTo(inputs);
        for (int k = 0; k < earlier.Length; k++)
            inputs[features.Length + k] = ScalarModel.AsFeature((float)Links[k].Coder.Standardize(earlier[k]));
        return ScalarDistribution.Prepare(link, state);
    }
}
