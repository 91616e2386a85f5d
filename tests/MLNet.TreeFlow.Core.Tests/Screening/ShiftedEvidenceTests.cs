namespace MLNet.TreeFlow.Core.Tests;

public class ShiftedEvidenceTests
{
    private static readonly ShiftedPolyaTreeEvidence Evidence = new();

    internal static (double[] Values, int[] Classes) Sample(int rows, int classes, Func<Rng, int, double> law, int seed = 1)
    {
        var rng = new Rng(seed);
        int[] labels = [.. Enumerable.Range(0, rows).Select(row => row * classes / rows)];
        return ([.. labels.Select(label => law(rng, label))], labels);
    }

    private static double Of((double[] Values, int[] Classes) sample) => Evidence.LogBayesFactor(sample.Values, sample.Classes);

    [Fact]
    public void A_node_is_close_to_the_integral_of_the_noncentral_hypergeometric()
    {
        const int Own = 60, Rest = 90, Left = 70, OwnLeft = 36;
        const double Variance = 0.5, Step = 0.01;
        static double Probability(double t)
        {
            double Weight(int k) => Math.Exp(MathNet.Numerics.SpecialFunctions.BinomialLn(Own, k) + MathNet.Numerics.SpecialFunctions.BinomialLn(Rest, Left - k) + (t * (k - OwnLeft)));
            return Weight(OwnLeft) / Enumerable.Range(0, Own + 1).Sum(Weight);
        }

        double exact = Enumerable.Range(-400, 801).Sum(i => Step * MathNet.Numerics.Distributions.Normal.PDF(0, Math.Sqrt(Variance), i * Step) * Probability(i * Step)) / Probability(0);
        double exponent = ShiftedPolyaTreeEvidence.Node(OwnLeft, Own, Left, Own + Rest, Variance, out double spread);
        Assert.Equal(Math.Log(exact), exponent - (Math.Log(spread) / 2), 0.05);
    }

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.3)]
    public void The_trend_is_close_to_the_integral_over_every_relabelling(double shift)
    {
        // 32 tied values of four rows each. Under a tilt t, a labelling's probability goes as exp(t × its sum of ranks from −1 to 1).
        const int Values = 32, Ties = 4, Rows = Values * Ties;
        var rng = new Rng(1);
        static double Rank(int row) => (((2 * (row / Ties)) + 1.0) / Values) - 1;
        int[] members = [.. Enumerable.Range(0, Rows).Where(row => rng.NextDouble() < 0.4 + (shift * Rank(row) / 2))];
        double Probability(double t)
        {
            double[] bySize = new double[members.Length + 1];
            bySize[0] = 1;
            for (int row = 0; row < Rows; row++)
            {
                double weight = Math.Exp(t * Rank(row));
                for (int size = members.Length; size > 0; size--)
                    bySize[size] += bySize[size - 1] * weight;
            }

            return Math.Exp(t * members.Sum(Rank)) / bySize[^1];
        }

        double exact = Enumerable.Range(-100, 201).Sum(i => 0.05 * MathNet.Numerics.Distributions.Normal.PDF(0, 2, i * 0.05) * Probability(i * 0.05)) / Probability(0);
        double[] all = [.. Enumerable.Range(0, 257).Select(edge => (double)(edge / 8 * Ties))], own = [.. all.Select(below => (double)members.Count(row => row < below))];
        Assert.Equal(Math.Log(exact), ShiftedPolyaTreeEvidence.Trend(own, all), 0.1);
    }

    [Fact]
    public void It_ignores_row_order_class_names_and_increasing_maps_even_with_ties()
    {
        var (values, classes) = Sample(300, 3, (rng, label) => Math.Round((2 + label) * rng.NextNormal()));
        int[] order = new Rng(2).Permutation(values.Length);
        double expected = Of((values, classes));
        Assert.InRange(expected, 3, 100);
        Assert.Equal(expected, Of(([.. order.Select(row => Math.Exp(values[row]))], [.. order.Select(row => 7 - (5 * classes[row]))])), 1e-9);
    }

    [Theory]
    [InlineData(2, 0.0)]
    [InlineData(2, 0.9)]
    [InlineData(4, 0.0)]
    [InlineData(4, 0.9)]
    public void Noise_passes_twenty_to_one_no_more_than_a_Bayes_factor_may(int classes, double zeros)
    {
        double[] logs = [.. Enumerable.Range(0, 1000).Select(seed => Of(Sample(120, classes, (rng, _) => rng.NextDouble() < zeros ? 0 : rng.NextDouble() < 0.1 ? double.NaN : rng.NextNormal(), seed)))];
        Assert.InRange(logs.Count(log => log > Math.Log(20)), 0, 25);
        Assert.True(logs.Average() < 0);
    }

    [Fact]
    public void Shared_zeros_do_not_bury_a_difference_and_missingness_is_one()
    {
        Assert.True(Of(Sample(4000, 2, (rng, label) => rng.NextDouble() < 0.95 ? 0 : 5 + (1.5 * label) + rng.NextNormal())) > 10);
        Assert.True(Of(Sample(400, 2, (rng, label) => rng.NextDouble() < 0.05 + (0.3 * label) ? double.NaN : rng.NextNormal())) > 10);
        Assert.Equal(0, Of(Sample(400, 2, (_, _) => 3)));
    }

    [Fact]
    public void The_effect_size_is_the_largest_gap_over_all_ranges()
    {
        var (values, classes) = Sample(60, 2, (rng, label) => Math.Round((2 + (3 * label)) * rng.NextNormal()));
        double Gap(double low, double high) => Math.Abs(values.Zip(classes).Where(row => row.First >= low && row.First <= high).Sum(row => (2 * row.Second) - 1)) / 30.0;
        Assert.Equal(values.Max(low => values.Max(high => Gap(low, high))), EffectSize.Of(ClassColumn.Of(values, classes)), 1e-12);
    }

    [Fact]
    public void Inclusion_probabilities_match_the_worked_values()
    {
        double[] probabilities = InclusionProbabilities.Of([Math.Log(25515.0 / 8192), Math.Log(25515.0 / 32768)], 4);
        Assert.Equal(0.4369890230755, probabilities[0], 1e-7);
        Assert.Equal(0.1969260294592, probabilities[1], 1e-7);
    }
}
