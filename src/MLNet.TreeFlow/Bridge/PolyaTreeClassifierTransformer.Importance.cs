using Microsoft.ML;

namespace MLNet.TreeFlow;

// The overload of PermutationFeatureImportance that takes any ITransformer looks for this internal interface.
public abstract partial class PolyaTreeClassifierTransformer : ISingleFeaturePredictionTransformer;
