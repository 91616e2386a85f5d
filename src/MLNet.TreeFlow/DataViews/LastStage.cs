using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Takes apart a model that is to be evaluated.</summary>
internal static class LastStage
{
    /// <summary>The stage that a chain ends in, and the data as it reaches that stage.</summary>
    /// <param name="model">A stage, or a chain of any depth.</param>
    /// <param name="data">The chain's input.</param>
    /// <param name="whenOther">What is wrong with a chain that ends in another kind of stage, and the mend.</param>
    public static (T Stage, IDataView Input) Of<T>(ITransformer model, IDataView data, string whenOther)
    {
        ITransformer[] stages = [.. model.Stages()];
        if (stages is not [.., T last])
            throw new ArgumentException($"The model ends in {TypeNames.Of(stages.LastOrDefault(model))}, {whenOther}", nameof(model));
        return (last, stages[..^1].Aggregate(data, (rows, stage) => stage.Transform(rows)));
    }
}
