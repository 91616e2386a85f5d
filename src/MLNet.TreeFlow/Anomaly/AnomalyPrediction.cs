namespace MLNet.TreeFlow;

/// <summary>A detector's outputs, for a <c>PredictionEngine</c>. It leaves out <c>FeatureContributions</c>, which costs many scores a row.</summary>
public class AnomalyPrediction
{
    /// <summary>How odd the row is. A typical one is near 0, and each 2.3 more is about ten times rarer.</summary>
    public float Score { get; set; }

    /// <summary>Whether the row is flagged.</summary>
    public bool PredictedLabel { get; set; }

    /// <summary>The share of ordinary rows that are at least as odd.</summary>
    public float PValue { get; set; }
}
