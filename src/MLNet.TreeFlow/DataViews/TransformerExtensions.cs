using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Finds a stage in a fitted or loaded pipeline.</summary>
public static class TransformerExtensions
{
    /// <summary>The last stage of a type, however deep in a chain of chains it lies.</summary>
    /// <typeparam name="TStage">The type of the stage.</typeparam>
    /// <param name="model">A chain, or one transformer.</param>
    /// <exception cref="InvalidOperationException">There is no stage of that type.</exception>
    /// <example><code>
    /// ITransformer model = ml.Model.Load("model.zip", out _);
    /// IDataView drawn = model.Find&lt;TreeFlowDensityTransformer&gt;().Sample(100);
    /// </code></example>
    public static TStage Find<TStage>(this ITransformer model)
        where TStage : class, ITransformer
    {
        ArgumentNullException.ThrowIfNull(model);
        ITransformer[] stages = [.. model.Stages()];
        return stages.OfType<TStage>().LastOrDefault() ?? throw new InvalidOperationException(
            $"The model has no {typeof(TStage).Name}. Ask for one of its stages: {string.Join(", ", stages.Select(TypeNames.Of))}.");
    }

    /// <summary>The stages in order, with chains of chains laid flat.</summary>
    internal static IEnumerable<ITransformer> Stages(this ITransformer model) =>
        model is IEnumerable<ITransformer> chain ? chain.SelectMany(Stages) : [model];
}
