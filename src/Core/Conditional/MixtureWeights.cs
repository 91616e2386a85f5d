using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>The weights of a mixture's components, constant within each k-means cell of the features (Wang, Awaya and Ma 2024, Appendix E).</summary>
/// <param name="Centers">Each cell's centre.</param>
/// <param name="Weights">Each cell's weights.</param>
internal sealed record MixtureWeights(float[][] Centers, double[][] Weights)
{
    private const int MostCells = 8;
    private const int MostRowsToCluster = 4096;
    private const int Rounds = 20;

    /// <summary>With fewer rows than this in each, more cells would only fit noise.</summary>
    private const int RowsOfCell = 20;

    /// <summary>A cell's weights lean on the overall ones as if those came from this many rows.</summary>
    private const double PriorRows = 30;

    public double[] For(ReadOnlySpan<float> features) => Weights[Nearest(Centers, features)];

    /// <summary>Fits the weights to every row's log-density under each component.</summary>
    public static MixtureWeights Fit(ConditionalData data, double[][] logDensities, MixtureRule rule)
    {
        bool usesProducts = rule == MixtureRule.TrainingProducts;
        int heldOutCount = data.Features.RowCount - data.TrainingRowCount;
        int[] rows = [.. usesProducts ? Enumerable.Range(0, data.TrainingRowCount) : Enumerable.Range(data.TrainingRowCount, heldOutCount)];
        float[][] centers = Cluster(data.Features, logDensities.Length == 1 ? 1 : Math.Clamp(rows.Length / RowsOfCell, 1, MostCells));
        ILookup<int, int> cells = rows.ToLookup(row => Nearest(centers, data.Features.Row(row)));
        double Weight(int row) => data.Weights?[row] ?? 1;

        double[] Products(IEnumerable<int> members)
        {
            double[] logs = [.. logDensities.Select(component => members.Sum(row => Weight(row) * component[row]))];
            Softmax.Normalize(logs);
            return logs;
        }

        // Expectation-maximisation, with a prior that counts as so many rows.
        double[] Maximize(IEnumerable<int> members, double[] prior, double priorRows)
        {
            double[] weights = prior;
            double[] shares = new double[prior.Length];
            for (int round = 0; round < Rounds; round++)
            {
                double[] counts = [.. prior.Select(share => share * priorRows)];
                foreach (int row in members)
                {
                    for (int j = 0; j < shares.Length; j++)
                        shares[j] = Math.Log(weights[j]) + logDensities[j][row];
                    Softmax.Normalize(shares);
                    TensorPrimitives.MultiplyAdd(shares, Weight(row), counts, counts);
                }

                TensorPrimitives.Divide(counts, counts.Sum(), counts);
                weights = counts;
            }

            return weights;
        }

        double[] overall = usesProducts ? [] : Maximize(rows, [.. logDensities.Select(_ => 1.0 / logDensities.Length)], logDensities.Length);
        double[] WeightsOf(int cell) => usesProducts ? Products(cells[cell]) : Maximize(cells[cell], overall, PriorRows);
        return new(centers, [.. Enumerable.Range(0, centers.Length).Select(WeightsOf)]);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Centers, writer.Write);
        writer.WriteList(Weights, writer.Write);
    }

    public static MixtureWeights Read(ModelReader reader, int width, int components)
    {
        var read = new MixtureWeights(reader.ReadList(() => reader.ReadSingles(-1e9f, 1e9f)), reader.ReadList(() => reader.ReadDoubles(0, 1)));
        bool areCellsPaired = read.Centers.Length > 0 && read.Centers.Length == read.Weights.Length;
        ModelReader.Require(areCellsPaired && read.Centers.All(center => center.Length == width), "a mixture's cells do not match its features");
        bool AreShares(double[] weights) => weights.Length == components && Math.Abs(weights.Sum() - 1) < 1e-6;
        ModelReader.Require(read.Weights.All(AreShares), "a mixture's weights do not sum to 1");
        return read;
    }

    // Lloyd's algorithm from the first rows, which are in random order.
    private static float[][] Cluster(FeatureMatrix features, int count)
    {
        float[][] centers = [.. Enumerable.Range(0, count).Select(row => features.Row(row).ToArray())];
        for (int round = 0; round < Rounds && count > 1; round++)
        {
            foreach (var members in Enumerable.Range(0, Math.Min(features.RowCount, MostRowsToCluster)).ToLookup(row => Nearest(centers, features.Row(row))))
            {
                float[] center = centers[members.Key];
                Array.Clear(center);
                foreach (int row in members)
                    TensorPrimitives.Add(center, features.Row(row), center);
                TensorPrimitives.Divide(center, members.Count(), center);
            }
        }

        return centers;
    }

    private static int Nearest(float[][] centers, ReadOnlySpan<float> features)
    {
        (int Cell, double Distance) best = (0, double.PositiveInfinity);
        for (int cell = 0; cell < centers.Length; cell++)
        {
            double distance = 0;
            for (int i = 0; i < features.Length; i++)
                distance += (double)(centers[cell][i] - features[i]) * (centers[cell][i] - features[i]);
            best = distance < best.Distance ? (cell, distance) : best;
        }

        return best.Cell;
    }
}
