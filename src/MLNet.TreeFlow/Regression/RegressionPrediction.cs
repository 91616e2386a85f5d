namespace MLNet.TreeFlow;

/// <summary>The outputs of a regression on a number, for a <c>PredictionEngine</c>. It leaves out those that need a label.</summary>
public class RegressionPrediction
{
    /// <summary>The predicted value.</summary>
    public float Score { get; set; }

    /// <summary>The quantiles, in the order that the trainer was given. By default they are the 5%, 50% and 95% ones.</summary>
    public float[] Quantiles { get; set; } = [];
}
