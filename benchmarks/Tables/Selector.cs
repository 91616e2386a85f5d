using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A way to choose slots of <c>Features</c> by the class in <c>Label</c>.</summary>
internal sealed record Selector(string Name, Func<MLContext, IEstimator<ITransformer>> Create)
{
    public static Selector Ours(string name, int? slots, ScreeningOptions? options = null) =>
        new(name, ml => ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features", slotsInOutput: slots, options: options));

    public static Selector MutualInformation(int slots, int bins) =>
        new($"mutual information, {bins} bins", ml => ml.Transforms.FeatureSelection.SelectFeaturesBasedOnMutualInformation("Features", slotsInOutput: slots, numberOfBins: bins));

    /// <summary>The slots that are kept, for rows whose last value is the class.</summary>
    public int[] Choose(double[][] rows, int seed)
    {
        var ml = new MLContext(seed);
        var model = ml.Transforms.Conversion.MapValueToKey("Label").Append(Create(ml)).Fit(ml.LoadLabelled(rows));

        // ML.NET's selector does not say what it kept, so a row of slot numbers is passed through.
        var numbers = ml.LoadLabelled([[.. Enumerable.Range(0, rows[0].Length).Select(slot => (double)slot)]]);
        return Array.ConvertAll(model.Transform(numbers).GetColumn<float[]>("Features").Single(), slot => (int)slot);
    }
}
