using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Simulated rows with a vector of features, a label and a group.</summary>
internal sealed class NumberRow
{
    public float[] Features { get; set; } = [];

    public float Label { get; set; }

    public int Group { get; set; }

    public static IDataView Load(MLContext ml, NumberRow[] rows) => DataViews.Load(ml, rows, (nameof(Features), rows[0].Features.Length));
}
