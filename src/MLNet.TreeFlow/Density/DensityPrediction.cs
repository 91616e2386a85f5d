namespace MLNet.TreeFlow;

/// <summary>The output of a density whose column has the default name, for a <c>PredictionEngine</c>.</summary>
public class DensityPrediction
{
    /// <summary>The natural log of the row's density. The higher it is, the more usual the row.</summary>
    public float LogDensity { get; set; }
}
