namespace MLNet.TreeFlow.Core.Tests;

/// <summary>Vector, interleaved and branch-free kernels against plain loops, at lengths that leave a tail at any vector width.</summary>
public class KernelTests
{
    private readonly Rng _rng = new(1);

    public static TheoryData<int> Lengths => [1, 3, 7, 9, 17, 37, 131];

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Rows_are_counted_in_their_bins(int length)
    {
        // Sixty-fourths are exact, and include every bin's edges and both ends of the range.
        float[] column = [1.5f, 0.5f, .. Enumerable.Range(0, 2 * length).Select(_ => 0.5f + (_rng.Next(65) / 64f))];
        int[] rows = [0, 1, .. _rng.Permutation(column.Length)[..length]];
        foreach (float[] weights in new[] { null, Normal(column.Length) })
        {
            float[] expected = new float[16], actual = Normal(16);
            foreach (int row in rows)
                expected[Math.Min(15, (int)((column[row] - 0.5) * 16))] += weights?[row] ?? 1;
            NodeRows.Count(column, rows, weights, 0.5f, 1.5f, actual);
            Assert.Equal(expected, actual);
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Rows_are_partitioned_in_order(int length)
    {
        float[] column = Whole(2 * length);
        foreach (float cut in (float[])[-100, 0, 100])
        {
            int[] rows = _rng.Permutation(column.Length)[..length], expected = [.. rows.OrderBy(row => column[row] > cut)];
            Assert.Equal(expected.Count(row => column[row] <= cut), NodeRows.Partition(column, rows, cut, new int[length]));
            Assert.Equal(expected, rows);
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Logistic_errors_follow_the_formula(int length)
    {
        float[] logOdds = Normal(length, 4), errors = new float[length], curvature = new float[length];
        float[] targets = [.. Normal(length).Select(value => value > 0 ? 1f : 0)], weights = [.. Normal(length).Select(Math.Abs)];
        double actual = Logistic.Errors(logOdds, targets, weights, errors, curvature), loss = 0;
        for (int i = 0; i < length; i++)
        {
            double probability = 1 / (1 + Math.Exp(-logOdds[i]));
            Assert.Equal(weights[i] * (probability - targets[i]), errors[i], 1e-6);
            Assert.Equal(weights[i] * probability * (1 - probability), curvature[i], 1e-6);
            loss -= weights[i] * Math.Log(targets[i] == 1 ? probability : 1 - probability);
        }

        Assert.Equal(loss, actual, 1e-5 * length);
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Activation_gives_the_ramp_and_its_derivative(int length)
    {
        float[] inputs = Normal(length, 3), values = [.. inputs], slopes = new float[length];
        Network.Activate(values, slopes);
        Assert.All(inputs, (input, i) => Assert.Equal(Ramp(input), values[i], 1e-5));
        Assert.All(inputs, (input, i) => Assert.Equal((Ramp(input + 1e-5) - Ramp(input - 1e-5)) / 2e-5, slopes[i], 1e-5));
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void A_network_equals_its_layers_in_turn(int units)
    {
        int[] inputs = [4, 0, 2];
        float[] features = Normal(5);
        float[][] layers = [Normal(4 * units), Normal((units + 1) * 19, 0.2), Normal(20, 0.2)];
        double[] values = [.. inputs.Select(input => (double)features[input])], sums = [];
        foreach (float[] layer in layers)
        {
            int outputs = layer.Length / (values.Length + 1);
            sums = [.. Enumerable.Range(0, outputs).Select(j => values.Append(1).Select((value, i) => value * layer[(i * outputs) + j]).Sum())];
            values = [.. sums.Select(Ramp)];
        }

        Assert.Equal(sums.Single(), new Network(inputs, layers).Predict(features), 1e-4);
    }

    // The trainer pads its layers to multiples of 16, so this kernel has no tail.
    [Theory]
    [InlineData(16)]
    [InlineData(80)]
    public void An_Adam_step_follows_the_formula(int length)
    {
        float[] weights = Normal(length), gradients = Normal(length), momenta = Normal(length), energies = [.. Normal(length).Select(Math.Abs)];
        float[] newWeights = [.. weights], newMomenta = [.. momenta], newEnergies = [.. energies];
        NetworkTrainer.AdamStep(newWeights, gradients, newMomenta, newEnergies, pace: 0.25f, kept: 0.75f);
        for (int i = 0; i < length; i++)
        {
            double momentum = (0.9 * momenta[i]) + (0.1 * gradients[i]), energy = (0.99 * energies[i]) + (0.01 * gradients[i] * gradients[i]);
            Assert.Equal(momentum, newMomenta[i], 1e-6);
            Assert.Equal(energy, newEnergies[i], 1e-6);
            Assert.Equal((0.75 * weights[i]) - (0.25 * momentum / Math.Sqrt(energy)), newWeights[i], 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void An_ensemble_equals_its_trees_walked_one_by_one(int count)
    {
        const int Width = 4;
        RegressionTree[] trees = [.. Enumerable.Range(0, count).Select(t => Tree((t + 5) % 12, Width))];
        var ensemble = new TreeEnsemble(trees, 0.5);
        for (int row = 0; row < 50; row++)
        {
            // Whole numbers, so that many features sit exactly on a threshold.
            float[] features = Whole(Width);
            Assert.Equal(0.5 + trees.Sum(tree => Walk(tree, features)), ensemble.Predict(features), 1e-4);
        }
    }

    [Theory]
    [MemberData(nameof(Lengths))]
    public void Halls_kernel_is_the_same_on_many_centers_as_on_one(int length)
    {
        double[] centers = [.. Normal(length, 5)], densities = new double[length];
        HallKernel.Density(0.3, centers, 0.7, densities);
        Assert.All(centers, (center, i) => Assert.Equal(HallKernel.Density((0.3 - center) / 0.7), densities[i], 1e-12));
    }

    private static double Ramp(double x) => (x + Math.Sqrt((x * x) + 1)) / 2;

    private static double Walk(RegressionTree tree, float[] features)
    {
        int at = tree.Features.Length > 0 ? 0 : ~0;
        while (at >= 0)
            at = features[tree.Features[at]] <= tree.Thresholds[at] ? tree.Left[at] : tree.Right[at];
        return tree.Leaves[~at];
    }

    private RegressionTree Tree(int splits, int width)
    {
        int[] left = new int[splits], right = new int[splits];
        int nodes = 0, leaves = 0;
        int Grow(int size)
        {
            if (size == 0)
                return ~leaves++;
            int at = nodes++, onLeft = _rng.Next(size);
            (left[at], right[at]) = (Grow(onLeft), Grow(size - 1 - onLeft));
            return at;
        }

        Grow(splits);
        return new([.. left.Select(_ => _rng.Next(width))], Whole(splits), left, right, Normal(splits + 1));
    }

    private float[] Normal(int count, double spread = 1) => [.. Enumerable.Range(0, count).Select(_ => (float)(spread * _rng.NextNormal()))];

    private float[] Whole(int count) => Array.ConvertAll(Normal(count, 2), MathF.Round);
}
