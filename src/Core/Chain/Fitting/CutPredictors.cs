using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A column's predictors in every training row, with the index that is fitted to them.</summary>
internal sealed class CutPredictors
{
    /// <summary>The rows that the index is fitted to. An array of so many doubles is still collected as young garbage.</summary>
    private const int MostIndexRows = 10_000;

    /// <summary>Bins blur a normal score by about this variance, so no index leaves less.</summary>
    private const double LeastVariance = 0.003;

    /// <summary>With fewer rows than this, an index would fit only chance.</summary>
    private const int FewestIndexRows = 10;

    /// <summary>One bin for each value of a flag, and one for a missing value.</summary>
    private const int MostFlagBins = 3;

    private readonly double[] _normalScores;
    private readonly double _variance = 1;

    /// <param name="link">The column's rows.</param>
    /// <param name="fitted">Its layout.</param>
    /// <param name="places">The predictors' places in the chain.</param>
    /// <param name="features">Their bins.</param>
    /// <param name="data">The table.</param>
    public CutPredictors(LinkRows link, FittedLayout fitted, int[] places, BinnedFeature[] features, ChainData data)
    {
        Weights = data.Weights;
        _normalScores = link.NormalScores();
        int[] scored = [.. Enumerable.Range(0, link.Rows.Length).Where(place => link.Rows[place] < MostIndexRows && !double.IsNaN(_normalScores[place]))];
        int[] rows = Arrays.Gather(link.Rows, scored);
        BinIndex index = BinIndex.None;
        if (rows.Length >= FewestIndexRows)
            (index, _variance) = IndexFitter.Fit(features, rows, Arrays.Gather(_normalScores, scored), data.WeightsOf(rows));

        Indices = new float[data.RowCount];
        foreach (var (predictor, effects) in index.Predictors.Zip(index.Effects))
            Add(effects, features[predictor].Cells, Indices);

        using var wide = new Scratch<double>(index.Predictors.Length > 1 ? Indices.Length : 0);
        TensorPrimitives.ConvertTruncating<float, double>(Indices.AsSpan(0, wide.Span.Length), wide.Span);
        BinnedFeature byIndex = Bin(wide.Span, data);
        BinnedFeature byOrigin = Bin(fitted.Origins, data);
        Features = [.. features, byIndex, byOrigin];
        Saved = new(places, index, byIndex.Bins, byOrigin.Bins);
    }

    /// <summary>The predictors as a link keeps them.</summary>
    public LinkPredictors Saved { get; }

    /// <summary>Their bins in each of the table's rows.</summary>
    public BinnedFeature[] Features { get; }

    /// <summary>The index in each of the table's rows.</summary>
    public float[] Indices { get; }

    public float[]? Weights { get; }

    /// <summary>The categories, and values of flags, in which the column clearly differs.</summary>
    public DistinctClass[] DistinctClasses(LinkRows link) =>
    [
        .. Features.Index().Where(predictor => predictor.Item.Bins is { IsCategorical: true } or { Count: MostFlagBins })
            .SelectMany(predictor => DistinctClass.Find(predictor.Index, predictor.Item, link.Rows, _normalScores)),
    ];

    /// <summary>The slope that a cut's log-odds would have if the index left normal errors; 0 if the index says nothing of the cut.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ExpectedSlope(CutRows rows)
    {
        if (Saved.Index.Predictors.Length == 0)
            return 0;

        Span<double> sums = stackalloc double[2];
        Span<int> counts = stackalloc int[2];
        for (int i = 0; i < rows.Places.Length; i++)
        {
            int side = (int)rows.Targets[i];
            sums[side] += _normalScores[rows.Places[i]];
            counts[side]++;
        }

        double slope = ((sums[1] / counts[1]) - (sums[0] / counts[0])) / Math.Max(_variance, LeastVariance);
        return double.IsFinite(slope) ? slope : 0;
    }

    /// <summary>What is not there gets a single bin.</summary>
    private static BinnedFeature Bin(ReadOnlySpan<double> values, ChainData data) =>
        values.IsEmpty ? new(new([], IsCategorical: false), new byte[data.RowCount]) : FeatureMaker.BinsOf(values, data).Apply(values);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(float[] effects, byte[] cells, float[] indices)
    {
        for (int row = 0; row < cells.Length; row++)
            indices[row] += effects[cells[row]];
    }
}
