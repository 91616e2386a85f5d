using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The training rows in one node of a conditional tree, with some of their features whitened.</summary>
internal sealed class NodeSample
{
    /// <summary>A feature adds nothing to those before it when less than this share of its variance is its own.</summary>
    private const float SmallestOwnShare = 1e-3f;

    /// <summary>Features are of about unit size, so one with less variance than this is as good as constant.</summary>
    private const float SmallestVariance = 1e-6f;

    private readonly int[] _inputs;

    /// <summary>Each whitened column's weights on the inputs, and then its constant.</summary>
    private readonly List<float[]> _recipes = [];

    /// <param name="features">All training rows' features.</param>
    /// <param name="rows">The node's rows.</param>
    /// <param name="weights">All training rows' weights, or null.</param>
    /// <param name="inputs">The features to whiten.</param>
    public NodeSample(FeatureMatrix features, int[] rows, float[]? weights, int[] inputs)
    {
        Features = features;
        Rows = rows;
        _inputs = inputs;
        Weights = new float[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            Weights[i] = weights is null ? 1 : weights[rows[i]];
        TotalWeight = TensorPrimitives.Sum<float>(Weights);
        List<float[]> weighted = [];
        for (int k = 0; k < inputs.Length; k++)
            Whiten(k, weighted);
    }

    public FeatureMatrix Features { get; }

    public int[] Rows { get; }

    /// <summary>The weight of each of <see cref="Rows"/>.</summary>
    public float[] Weights { get; }

    public float TotalWeight { get; }

    public int[] Inputs => _inputs;

    /// <summary>Columns with mean 0, variance 1 and no correlation within the node.</summary>
    public List<float[]> Whitened { get; } = [];

    /// <summary>Rewrites a linear function of the whitened columns as weights on <see cref="Inputs"/>, followed by the constant.</summary>
    public float[] Unwhiten(ReadOnlySpan<float> weights, float constant)
    {
        var result = new float[_inputs.Length + 1];
        result[^1] = constant;
        for (int k = 0; k < weights.Length; k++)
            TensorPrimitives.MultiplyAdd(_recipes[k], weights[k], result, result);
        return result;
    }

    // Gram-Schmidt, which also drops the features that are constant or redundant within the node.
    private void Whiten(int place, List<float[]> weighted)
    {
        float[] column = GC.AllocateUninitializedArray<float>(Rows.Length);
        float[] recipe = new float[_inputs.Length + 1];
        float[] values = Features.Values;
        for (int i = 0, width = Features.Width, input = _inputs[place]; i < column.Length; i++)
            column[i] = values[(Rows[i] * width) + input];
        recipe[place] = 1;
        recipe[^1] = -TensorPrimitives.Dot<float>(column, Weights) / TotalWeight;
        TensorPrimitives.Add(column, recipe[^1], column);
        float explained = 0;
        for (int k = 0; k < Whitened.Count; k++)
        {
            float overlap = TensorPrimitives.Dot<float>(column, weighted[k]);
            TensorPrimitives.MultiplyAdd(Whitened[k], -overlap, column, column);
            TensorPrimitives.MultiplyAdd(_recipes[k], -overlap, recipe, recipe);
            explained += overlap * overlap;
        }

        float[] product = GC.AllocateUninitializedArray<float>(Rows.Length);
        TensorPrimitives.Multiply<float>(column, Weights, product);
        float variance = TensorPrimitives.Dot<float>(product, column) / TotalWeight;
        if (!(variance > SmallestVariance + (SmallestOwnShare * explained)))
            return;
        float scale = 1 / MathF.Sqrt(variance);
        TensorPrimitives.Multiply(column, scale, column);
        TensorPrimitives.Multiply(recipe, scale, recipe);
        TensorPrimitives.Multiply(product, scale / TotalWeight, product);
        Whitened.Add(column);
        _recipes.Add(recipe);
        weighted.Add(product);
    }
}
