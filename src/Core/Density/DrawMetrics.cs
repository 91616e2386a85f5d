namespace MLNet.TreeFlow;

/// <summary>How well a density's drawn rows imitate real ones without copying them.</summary>
public sealed class DrawMetrics
{
    internal DrawMetrics(double detectionAuc, double distanceRatio)
    {
        DetectionAuc = detectionAuc;
        DistanceRatio = distanceRatio;
    }

    /// <summary>The area under the ROC curve of boosted trees that tell drawn rows from held-out ones: 0.5 if they cannot, and 1 if they always can.</summary>
    public double DetectionAuc { get; }

    /// <summary>
    /// The typical distance from a drawn row to the nearest training row, over the same for a held-out row. About 1 or more is right, and
    /// well under 1 means that training rows are being copied.
    /// </summary>
    public double DistanceRatio { get; }
}
