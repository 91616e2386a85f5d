namespace MLNet.TreeFlow.Core.Tests;

public class DiscriminantTests
{
    public static TheoryData<ClassDensity> Densities => [ClassDensity.PolyaTree, ClassDensity.Kernel];

    [Fact]
    public void Trees_on_the_unit_interval_give_the_worked_probability()
    {
        // The expected values come from exact arithmetic, with c = 1 and three levels.
        static double[] Ratios(double[] ones, double[] zeros)
        {
            double[] weights = new double[16], ratios = new double[16];
            Array.ForEach(zeros, value => weights[2 * (int)(8 * value)]++);
            Array.ForEach(ones, value => weights[(2 * (int)(8 * value)) + 1]++);
            PolyaTreePredictive.AddTree([.. Enumerable.Repeat(1.0, 8)], weights, c: 1, depth: 3, firstCut: 0.5, share: 1, ratios);
            return ratios;
        }

        double[] first = Ratios([.1, .2, .3, .6], [.4, .7, .8, .9]), second = Ratios([.1, .35, .6, .85], [.15, .4, .65, .9]);
        Assert.Equal([1.0 / 18, 1.0 / 5, 5.0 / 36, 1.0 / 9], [first[2] / 8, first[3] / 8, second[10] / 8, second[11] / 8], (a, b) => Math.Abs(a - b) < 1e-14);

        double[] inclusions = InclusionProbabilities.Of([Math.Log(25515.0 / 8192), Math.Log(25515.0 / 32768)], 4), starts = [.. Enumerable.Range(0, 8).Select(i => i / 8.0)];
        FeatureVote[] votes = [.. new[] { first, second }.Select((ratios, slot) =>
            new FeatureVote(slot, 0, inclusions[slot], [0, 0], [0, 0], new CellRatios(starts, Array.ConvertAll(ratios, Math.Log), isCategorical: false)))];
        Assert.Equal(0.6261677774176, Probabilities(new(RowExpansion.None(2), [0, 0], 1, 1, votes, ["a", "b"]), .22, .7)[1], 1e-7);
    }

    [Fact]
    public void The_kernel_gives_the_worked_probability()
    {
        ClassCells cells = ClassCells.Of(ClassColumn.Of([0, 1, 2, 3, 5, 8], [0, 0, 0, 1, 1, 1]));
        var logs = new double[2];

        ClassRatios.Fit(cells, ClassDensity.Kernel, smoothing: 1 / cells.Bandwidth).Add(2.5, 1, logs);

        Assert.Equal(0.5674590204624, Logistic.Probability(logs[0] - logs[1]), 1e-11);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(3)]
    public void Each_class_has_a_probability_of_one_over_the_cells(double c)
    {
        var rng = new Rng(1);
        int[] classes = [.. Enumerable.Range(0, 900).Select(_ => rng.Next(3))];
        ClassCells cells = ClassCells.Of(ClassColumn.Of([.. classes.Select(group => Math.Max(0, Math.Round(rng.NextNormal() + group, 2)))], classes));

        Assert.All([PolyaTreePredictive.OfNumbers(cells, c), PolyaTreePredictive.OfCategories(cells, c)], ratios =>
            Assert.All([0, 1, 2], group => Assert.Equal(1, cells.Totals.Select((total, cell) => total / 900 * ratios[(3 * cell) + group]).Sum(), 1e-12)));
    }

    [Fact]
    public void A_node_predicts_by_the_ratio_of_marginal_likelihoods() =>
        Assert.Equal(NodeEvidence.LogBeta(4, 4, 8, 2) - NodeEvidence.LogBeta(4, 4, 7, 2), Math.Log(PolyaTreePredictive.Node(7, 2, 1, 1, 4).Left / 2), 1e-10);

    [Theory]
    [MemberData(nameof(Densities))]
    public void Swapped_labels_swap_the_probabilities_and_units_change_nothing(ClassDensity density)
    {
        double[][] rows = Synthetic.Draw(120, rng => Labelled(rng, label => [rng.NextNormal() + label, rng.NextNormal() * (1 + label)]));
        var options = new PolyaTreeClassifierOptions { Density = density, Smoothing = 1, Calibrate = false };
        double expected = Probabilities(Fit(rows, options), 0.7, -2)[1];

        Assert.Equal(expected, Probabilities(Fit([.. rows.Select(row => new[] { row[0], row[1], 1 - row[2] })], options), 0.7, -2)[0], 1e-9);
        Assert.Equal(expected, Probabilities(Fit([.. rows.Select(row => new[] { (1e6 * row[0]) + 5, row[1] / 1e9, row[2] })], options), 700_005, -2e-9)[1], 1e-9);
    }

    [Fact]
    public void With_no_feature_that_varies_the_classes_keep_their_shares()
    {
        PolyaTreeClassifierModel model = Fit([.. Enumerable.Range(0, 10).Select(i => new[] { 7, double.NaN, i < 3 ? 1 : 0 })], new() { Calibrate = false });

        Assert.Empty(model.Features);
        Assert.Equal(4.0 / 12, Probabilities(model, 1, 2)[1], 1e-12);
    }

    [Theory]
    [MemberData(nameof(Densities))]
    public void Copies_of_a_feature_do_not_make_it_surer(ClassDensity density)
    {
        double[] Row(Rng rng) => Labelled(rng, label => [.. Enumerable.Repeat(rng.NextNormal() + label - 0.5, 20)]);
        double[][] train = Synthetic.Draw(500, Row), test = Synthetic.Draw(2000, Row, seed: 2);
        double best = test.Average(row => -Math.Log(Logistic.Probability(row[0] * ((2 * row[^1]) - 1))));

        Assert.InRange(LogLoss(Fit(train, new() { Density = density }), test), best - 0.01, best + 0.03);
        Assert.True(LogLoss(Fit(train, new() { Density = density, Calibrate = false }), test) > 2 * best);
    }

    [Theory]
    [MemberData(nameof(Densities))]
    public void Wide_noise_gives_no_confidence_and_a_change_of_spread_is_found_in_it(ClassDensity density)
    {
        double Loss(double spread)
        {
            double[] Row(Rng rng) => Labelled(rng, label => [.. Enumerable.Range(0, 500).Select(slot => rng.NextNormal() * (slot < 15 && label == 1 ? spread : 1))]);
            return LogLoss(Fit(Synthetic.Draw(100, Row), new() { Density = density }), Synthetic.Draw(300, Row, seed: 2));
        }

        Assert.InRange(Loss(1), 0.65, 0.75);
        Assert.InRange(Loss(3), 0, 0.15);
    }

    [Theory]
    [MemberData(nameof(Densities))]
    public void Missing_values_shared_zeros_and_infinities_are_evidence(ClassDensity density)
    {
        double[][] rows = Synthetic.Draw(3000, rng => Labelled(rng, label =>
            [.. new[] { double.NaN, 1, double.PositiveInfinity }.Select(rare => rng.NextDouble() < 0.05 + (0.25 * label) ? rare : 0)]));
        PolyaTreeClassifierModel model = Fit(rows, new() { Density = density });
        double[] rare = new double[3], common = new double[3];

        model.GetContributions([double.NaN, 1, double.PositiveInfinity], 1, 0, rare);
        model.GetContributions([0, 0, 0], 1, 0, common);

        Assert.All(rare, contribution => Assert.Equal(Math.Log(0.3 / 0.05), contribution, 0.4));
        Assert.All(common, contribution => Assert.Equal(Math.Log(0.7 / 0.95), contribution, 0.1));
        model.GetContributions([0, double.NaN, double.MinValue], 1, 0, rare);
        Assert.Equal(0, rare[1]);
        Assert.True(double.IsFinite(rare[2]));
    }

    [Fact]
    public void Weights_change_the_odds()
    {
        double[][] rows = Synthetic.Draw(4000, rng => Labelled(rng, _ => [rng.Next(2)]));
        PolyaTreeClassifierModel model = Fit(rows, new(), [.. rows.Select(row => row is [1, 1] ? 4.0 : 1)]);

        Assert.Equal(0.5, Probabilities(model, 0)[1], 0.04);
        Assert.Equal(0.8, Probabilities(model, 1)[1], 0.04);
    }

    private static double[] Labelled(Rng rng, Func<int, double[]> features)
    {
        int label = rng.Next(2);
        return [.. features(label), label];
    }

    private static PolyaTreeClassifierModel Fit(double[][] rows, PolyaTreeClassifierOptions options, double[] weights = null)
    {
        var table = Table.FromRows(rows, weights);
        int count = rows[0].Length - 1;
        return DiscriminantTrainer.Fit(table.Slice(0, count), table.Slice(count, 1), 2, options, Synthetic.Context(options));
    }

    private static double[] Probabilities(PolyaTreeClassifierModel model, params double[] row)
    {
        var probabilities = new double[model.ClassCount];
        model.GetProbabilities(row, probabilities);
        return probabilities;
    }

    private static double LogLoss(PolyaTreeClassifierModel model, double[][] rows) => rows.Average(row => -Math.Log(Probabilities(model, row[..^1])[(int)row[^1]]));
}
