using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>The distribution of one label given features: probabilities for its levels, and a flow for the rest.</summary>
/// <param name="Coder">The label's cells.</param>
/// <param name="Width">The number of features.</param>
/// <param name="Levels">The cells' probabilities; null when there is one cell.</param>
/// <param name="Body">The continuous part; null when every value is a level.</param>
internal sealed record ScalarModel(ColumnCoder Coder, int Width, LevelModel? Levels, BodyModel? Body)
{
    public const int MostCells = 256;

    /// <summary>In standard units. It keeps a wild label from overflowing the sums of the classifiers that read it.</summary>
    private const float LargestFeature = 1000;

    /// <summary>The cells that are levels, by increasing value.</summary>
    public int[] SortedLevels { get; } = [.. Enumerable.Range(0, Coder.CellCount).Where(cell => cell != Coder.BodyCell).OrderBy(Coder.Value)];

    /// <summary>The doubles that hold what a <see cref="ScalarDistribution"/> knows of one row.</summary>
    public int StateWidth => FeaturesAt + ((Width + BodyModel.LearnedFeatures + 1) / 2);

    /// <summary>Where a state holds the features, as two floats to a double.</summary>
    public int FeaturesAt => ScalarDistribution.MassesAt + Coder.CellCount;

    /// <summary>A standardised label or location as a classifier's input.</summary>
    public static float AsFeature(float standard) => Math.Clamp(standard, -LargestFeature, LargestFeature);

    /// <summary>Where the cells' probabilities go in a row's state.</summary>
    public Span<double> MassesIn(Span<double> state) => state.Slice(ScalarDistribution.MassesAt, Coder.CellCount);

    /// <summary>Where a row's features go in its state, before <see cref="ScalarDistribution.Prepare"/>.</summary>
    public Span<float> FeaturesIn(Span<double> state) => MemoryMarshal.Cast<double, float>(state[FeaturesAt..])[..Width];

    /// <summary>A prepared row's features, with the learned ones.</summary>
    public ReadOnlySpan<float> AllFeaturesIn(ReadOnlySpan<double> state) => MemoryMarshal.Cast<double, float>(state[FeaturesAt..]);

    /// <summary>Fits a label. The last features are the labels before it. The log-densities are those of the body's rows, in standard units.</summary>
    public static (ScalarModel Model, double[] LogDensities) Fit(
        FeatureMatrix features, EncodedTable table, int column, DrawBounds bounds, ConditionalTraining training)
    {
        EncodedColumn label = table.Columns[column];
        ColumnCoder coder = label.Coder;
        LevelModel? levels = coder.CellCount > 1 ? LevelModel.Fit(features, label, table.Weights, training.Rng.Fork(0), training.Context) : null;
        if (!coder.HasBody)
            return (new(coder, features.Width, levels, null), []);

        int[] rows = label.BodyRows(table.RowCount);
        float[] values = Arrays.Gather(label.Values, rows);
        var data = new ConditionalData(
            levels is null ? features : features.Take(rows),
            LearnedFeatureCount: column,
            [values],
            table.Weights is null ? null : Arrays.Gather(table.Weights, rows),
            EncodedTable.TrainingShare(rows.Length, features.Groups is null ? null : Arrays.Gather(features.Groups, rows)));
        var (low, high) = Limits(coder, bounds, values);
        var (body, logDensities) = BodyModel.Fit(data, low, high, training.Fork(1));
        return (new(coder, features.Width, levels, body), logDensities);
    }

    public void Write(ModelWriter writer)
    {
        Levels?.Write(writer);
        Body?.Write(writer);
    }

    public static ScalarModel Read(ModelReader reader, ColumnCoder coder, int width)
    {
        bool IsFinite(int cell) => double.IsFinite(coder.Value(cell));
        bool areNumbers = coder.CellCount <= MostCells && coder.IsOrdered && Enumerable.Range(0, coder.CellCount).All(IsFinite);
        ModelReader.Require(areNumbers, "a label's levels are not numbers");
        LevelModel? levels = coder.CellCount > 1 ? LevelModel.Read(reader, coder.CellCount, width) : null;
        BodyModel? body = coder.HasBody ? BodyModel.Read(reader, width) : null;
        return new(coder, width, levels, body);
    }

    // The options' bounds; else zero for a label that was never negative, and a repeated value at either end, such as a cap.
    private static (double Low, double High) Limits(ColumnCoder coder, DrawBounds bounds, float[] body)
    {
        bool isWhole = coder.Description.Kind == ColumnKind.Integer;
        double Standard(double value) => double.IsFinite(value) ? coder.Standardize(value) : value;
        double Below(double value) => isWhole && double.IsFinite(value) ? coder.StandardEdges(value).Lower : Standard(value);
        double Above(double value) => isWhole && double.IsFinite(value) ? coder.StandardEdges(value).Upper : Standard(value);
        if (bounds.IsChosen)
            return (Below(bounds.Minimum), Above(bounds.Maximum));

        double[] levels = [.. Enumerable.Range(0, coder.CellCount).Where(cell => cell != coder.BodyCell).Select(coder.Value).DefaultIfEmpty(double.NaN)];
        double least = levels.Min();
        double most = levels.Max();
        double low = bounds.Minimum >= 0 && coder.Ruler.Time is null ? Below(isWhole ? coder.Ruler.Ceiling(0) : 0) : double.NegativeInfinity;
        double high = double.PositiveInfinity;
        // Spreading ties can carry a whole-number body past a level at its end, but then the bounds name that level.
        // A level off the step is a code, and the step beside it still belongs to the body.
        if (least == bounds.Minimum || body.Min() >= Standard(least))
            low = Above(isWhole ? coder.Ruler.Floor(least) : least);
        if (most == bounds.Maximum || body.Max() <= Standard(most))
            high = Below(isWhole ? coder.Ruler.Ceiling(most) : most);
        return (low, Math.Max(low, high));
    }
}
