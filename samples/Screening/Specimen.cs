using Microsoft.ML.Data;

namespace Screening;

/// <summary>A generated specimen with 2,000 markers, of which a few differ when it is diseased.</summary>
internal sealed class Specimen
{
    public const int MarkerCount = 2000;

    /// <summary>The markers whose mean is higher in disease.</summary>
    public static readonly int[] Raised = [17, 404, 950, 1333];

    /// <summary>The markers that keep their mean in disease but spread more widely.</summary>
    public static readonly int[] Unsteady = [256, 1789];

    public bool Label { get; set; }

    [VectorType(MarkerCount)]
    public float[] Markers { get; set; } = [];

    public static Specimen[] Draw(int count, int seed)
    {
        var random = new Random(seed);
        double Noise() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
        float Marker(int marker, bool diseased) =>
            (float)(diseased && Raised.Contains(marker) ? Noise() + 1.2 : diseased && Unsteady.Contains(marker) ? 3 * Noise() : Noise());
        Specimen One(bool diseased) => new() { Label = diseased, Markers = [.. Enumerable.Range(0, MarkerCount).Select(marker => Marker(marker, diseased))] };
        return [.. Enumerable.Range(0, count).Select(row => One(row % 2 == 1))];
    }
}
