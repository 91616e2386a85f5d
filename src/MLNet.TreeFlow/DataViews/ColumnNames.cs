namespace MLNet.TreeFlow;

/// <summary>The fixed names of trainers' output columns.</summary>
internal static class ColumnNames
{
    public const string Score = "Score";
    public const string PredictedLabel = "PredictedLabel";
    public const string Probability = "Probability";
    public const string PValue = "PValue";
    public const string FeatureContributions = "FeatureContributions";
    public const string Quantiles = "Quantiles";
    public const string LogDensity = "LogDensity";
    public const string Cdf = "Cdf";
    public const string Survival = "Survival";
    public const string IsExtrapolated = "IsExtrapolated";
}
