using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>
/// Supplies values that could stand where a row has a new category or a first missing value. They follow the row's other values
/// through a Gaussian copula, so a missing number that the others give away costs little.
/// </summary>
/// <param name="scales">Each source's normal scores.</param>
/// <param name="linked">The sources in the copula. The others stand alone.</param>
/// <param name="precision">The inverse of those sources' correlations, row by row.</param>
internal sealed class StandIns(ScoreScale[] scales, int[] linked, double[] precision)
{
    public const int Count = 24;

    private const int MostLinked = 64;
    private const int MostRows = 5000;

    /// <summary>Added to the correlations' diagonal, beside a share for the rows that there are, so that copies of a column can be inverted.</summary>
    private const double LeastRidge = 1e-4;

    /// <summary>The most by which a few known categories' spread is stretched. With two or three, theory asks for more than is of any use.</summary>
    private const double MostStretch = 1.6;

    private static readonly double[][] Design = MakeDesign();

    public static StandIns Fit(FittedFeatures fitted, float[] label, TrainingContext context)
    {
        int rows = Math.Min(label.Length, MostRows);
        double[] target = Centered(Array.ConvertAll(LocationScaleFitter.Tame(label[..rows]), value => (double)value));
        static double[] Scores(double[] positions, ScoreScale scale) => Centered(Array.ConvertAll(positions, scale.ScoreOf));
        var sources = context.Map(fitted.Encoder.Sources.Count, source =>
        {
            double[] positions = fitted.PositionsOf(source, rows);
            var scale = ScoreScale.Fit(positions);
            bool needsRank = fitted.Encoder.Sources.Count > MostLinked;
            return (Scale: scale, Relevance: needsRank ? Math.Abs(TensorPrimitives.Dot<double>(Scores(positions, scale), target)) : 0);
        });
        int[] linked = [.. Enumerable.Range(0, sources.Length).OrderByDescending(source => sources[source].Relevance).Take(MostLinked).Order()];
        double[][] scores = context.Map(linked.Length, k => Scores(fitted.PositionsOf(linked[k], rows), sources[linked[k]].Scale));
        double ridge = LeastRidge + Math.Pow((double)linked.Length / rows, 2);
        var factor = new CholeskyFactor(linked.Length, (a, b) => a == b ? 1 : TensorPrimitives.Dot<double>(scores[a], scores[b]) / (1 + ridge));
        var precision = new double[linked.Length * linked.Length];
        for (int k = 0; k < linked.Length; k++)
        {
            precision[(k * linked.Length) + k] = 1;
            factor.Solve(precision.AsSpan(k * linked.Length, linked.Length));
        }

        return new([.. sources.Select(source => source.Scale)], linked, precision);
    }

    public static StandIns Read(ModelReader reader, int sourceCount)
    {
        ScoreScale[] scales = [.. Enumerable.Range(0, sourceCount).Select(_ => ScoreScale.Read(reader))];
        int[] linked = reader.ReadInt32s(0, sourceCount - 1);
        double[] precision = reader.ReadDoubles(-1e30, 1e30);
        ModelReader.Require(precision.Length == (long)linked.Length * linked.Length, "its features' correlations do not match them");
        return new(scales, linked, precision);
    }

    /// <summary>Writes <see cref="Count"/> copies of a row's features, each with other stand-ins, and returns how far to stretch their spread.</summary>
    public double Fill(FeatureEncoder encoder, ReadOnlySpan<double> slots, ReadOnlySpan<float> features, Span<float> copies)
    {
        var values = new double[encoder.Sources.Count];
        for (int source = 0; source < values.Length; source++)
            values[source] = encoder.ValueOf(source, slots);
        int[] unknown = [.. Enumerable.Range(0, values.Length).Where(source => !encoder.Sources[source].Knows(values[source]))];
        double[][] scores = Scores(encoder, values, unknown);
        for (int copy = 0; copy < Count; copy++)
        {
            Span<float> row = copies.Slice(copy * features.Length, features.Length);
            features.CopyTo(row);
            foreach (var (k, source) in unknown.Index())
            {
                double position = Position(encoder.Sources[source], source, values[source], scores[copy][k]);
                encoder.Sources[source].EncodePosition(position, row[encoder.FirstOf(source)..]);
            }
        }

        return unknown.Max(source => IsNew(encoder.Sources[source], values[source]) is { } category ? Stretch(category.Count) : 1);
    }

    public void Write(ModelWriter writer)
    {
        foreach (ScoreScale scale in scales)
            scale.Write(writer);
        writer.Write(linked);
        writer.Write(precision);
    }

    private static CategorySource? IsNew(FeatureSource source, double value) => double.IsNaN(value) ? null : source as CategorySource;

    /// <summary>The 90% interval for one more of a few normal values, by Student's t, over that of the values themselves.</summary>
    private static double Stretch(int count) =>
        Math.Min(MostStretch, Math.Sqrt((count + 1.0) / (count - 1)) * StudentT.InvCDF(0, 1, count - 1, 0.95) / Normal.InvCDF(0, 1, 0.95));

    /// <summary>With a mean of 0 and a length of 1, or all 0.</summary>
    private static double[] Centered(double[] values)
    {
        TensorPrimitives.Subtract(values, values.Average(), values);
        TensorPrimitives.Divide(values, Math.Max(TensorPrimitives.Norm<double>(values), 1e-6), values);
        return values;
    }

    /// <summary>Orders of the same evenly spread normal scores, each the least correlated with those before it of many that are tried.</summary>
    private static double[][] MakeDesign()
    {
        const int Orders = 12;
        const int Tries = 200;
        double[] scores = Centered([.. Enumerable.Range(0, Count).Select(k => Normal.InvCDF(0, 1, (k + 0.5) / Count))]);
        TensorPrimitives.Multiply(scores, Math.Sqrt(Count), scores);
        var rng = new Rng(0);
        List<double[]> design = [scores];
        while (design.Count < Orders)
        {
            IEnumerable<double[]> tries = Enumerable.Range(0, Tries).Select(_ => Arrays.Gather(scores, rng.Permutation(Count)));
            design.Add(tries.MinBy(order => Math.Round(design.Max(other => Math.Abs(TensorPrimitives.Dot<double>(order, other))), 6))!);
        }

        return [.. design];
    }

    // A new category is like any one of the known ones, however many rows that had. A missing one is like any one row's.
    private double Position(FeatureSource source, int index, double value, double score) =>
        IsNew(source, value) is { } category ? (Normal.CDF(0, 1, score) * category.Count) - 0.5 : scales[index].PositionAt(score);

    /// <summary>For each copy, the unknown sources' normal scores given the known ones'.</summary>
    private double[][] Scores(FeatureEncoder encoder, double[] values, int[] unknown)
    {
        int[] places = Array.ConvertAll(unknown, source => Array.IndexOf(linked, source));
        double ScoreOf(int source) => scales[source].ScoreOf(encoder.Sources[source].PositionOf(values[source]));
        double[] known = Array.ConvertAll(linked, source => unknown.Contains(source) ? 0 : ScoreOf(source));
        double Precision(int a, int b) => places[a] >= 0 && places[b] >= 0 ? precision[(places[a] * linked.Length) + places[b]] : a == b ? 1 : 0;
        var factor = new CholeskyFactor(unknown.Length, Precision);
        double PullOfKnown(int place) => -TensorPrimitives.Dot<double>(precision.AsSpan(place * linked.Length, linked.Length), known);
        double[] means = Array.ConvertAll(places, place => place < 0 ? 0 : PullOfKnown(place));
        factor.Solve(means);
        return [.. Enumerable.Range(0, Count).Select(copy =>
        {
            // Past the design's orders, they are used again from another row on.
            double[] scores = [.. unknown.Select((_, k) => Design[k % Design.Length][(copy + (k / Design.Length)) % Count])];
            factor.SolveTransposed(scores);
            return scores.Zip(means, (score, mean) => double.IsFinite(score + mean) ? score + mean : 0).ToArray();
        })];
    }
}
