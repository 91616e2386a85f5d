namespace MLNet.TreeFlow;

/// <summary>The outputs of a time to event, for a <c>PredictionEngine</c>.</summary>
public class TimeToEventPrediction
{
    /// <summary>The median time.</summary>
    public float Score { get; set; }

    /// <summary>The chance that the event has not come by each horizon, in the order that the trainer was given.</summary>
    public float[] Survival { get; set; } = [];

    /// <summary>Whether the median lies beyond the longest time for which any training row was followed.</summary>
    public bool IsExtrapolated { get; set; }
}
