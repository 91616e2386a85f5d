using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Selecting and classifying where slots are many, correlated or copied, and where labels are awkward.</summary>
public class WideDataTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void The_classifier_cancels_noise_that_slots_share()
    {
        // Every slot has the same strong noise, and only the first ten have a signal, which their difference from the rest shows.
        static Frame Rows(int count, int seed) => Classes(count, seed, (random, label) =>
        {
            double shared = 3 * random.Gaussian();
            return [.. Enumerable.Range(0, 60).Select(j => shared + (j < 10 && label ? 1 : 0) + (0.5 * random.Gaussian()))];
        });
        var model = _ml.BinaryClassification.Trainers.PolyaTree().Fit(Rows(200, 1));
        var naive = _ml.BinaryClassification.Trainers.PolyaTree(options: new() { UseNaiveBayes = true }).Fit(Rows(200, 1));
        IDataView scored = model.Transform(Rows(1000, 2));

        AssertAbove(0.95, _ml.BinaryClassification.Evaluate(scored).Accuracy);
        AssertAbove(_ml.BinaryClassification.Evaluate(naive.Transform(Rows(1000, 2))).Accuracy, 0.65);
        Assert.Empty(model.Warnings);
        double intercept = model.Model.Intercepts[1] - model.Model.Intercepts[0];
        Assert.All(scored.Read<float>("Score").Zip(scored.Read<float[]>("FeatureContributions")), row => Assert.Equal(row.First, intercept + row.Second.Sum(), 1e-3));
    }

    [Fact]
    public void The_classifier_s_probabilities_hold_on_correlated_slots()
    {
        static Frame Rows(int count, int seed) => Classes(count, seed, (random, label) =>
        {
            double shared = random.Gaussian();
            return [.. Enumerable.Range(0, 30).Select(j => shared + (j < 5 && label ? 0.8 : 0) + random.Gaussian())];
        });
        IDataView scored = _ml.BinaryClassification.Trainers.PolyaTree().Fit(Rows(1000, 1)).Transform(Rows(6000, 2));

        foreach (var band in scored.Read<float>("Probability").Zip(scored.Read<bool>("Label")).GroupBy(row => (int)(row.First * 4)))
            Assert.Equal(band.Average(row => row.First), band.Average(row => row.Second ? 1.0 : 0), 0.06);
    }

    [Fact]
    public void Ridge_regression_solves_its_normal_equations()
    {
        var random = new Random(1);
        double[][] columns = [.. Enumerable.Range(0, 4).Select(_ => Draw(30, draw => draw.Chance(0.5) ? 0 : draw.Gaussian(), random.Next()))];
        float[] target = Draw(30, draw => (float)draw.Gaussian(), seed: 5);
        float[] weights = Draw(30, draw => 0.5f + draw.NextSingle(), seed: 6);
        RidgeColumn Sparse(double[] column) => new([.. Enumerable.Range(0, 30).Where(row => column[row] != 0)], [.. column.Where(value => value != 0).Select(value => (float)value)]);

        float[] slopes = new SparseRidge([.. columns.Select(Sparse)], weights).Solve(target, penalty: 2, start: null, new(1, new TreeFlowOptions()));

        double[] errors = [.. target.Select((value, row) => value - columns.Zip(slopes).Sum(term => term.First[row] * term.Second))];
        double intercept = errors.Zip(weights).Sum(row => row.First * row.Second) / weights.Sum();
        Assert.All(columns, (column, j) => Assert.Equal(2 * slopes[j], column.Select((value, row) => weights[row] * value * (errors[row] - intercept)).Sum(), 0.02));
    }

    [Fact]
    public void The_default_keeps_few_slots_where_most_matter_a_little_and_none_against_its_evidence()
    {
        Frame data = Classes(60, 1, (random, label) => [.. Enumerable.Range(0, 1500).Select(j => (label && j % 3 > 0 ? 1.3 : 0) + random.Gaussian())]);

        SlotScore[] kept = [.. Select(data).Scores.Where(score => score.Selected)];

        Assert.InRange(kept.Length, 100, 180);
        Assert.All(kept, score => AssertAbove(0, score.Evidence));
        AssertAbove(900, Select(data, options: new() { Level = 0.2 }).Scores.Count(score => score.Selected));
    }

    [Fact]
    public void Copies_give_way_to_other_slots_when_asked()
    {
        Frame data = Classes(400, 1, (random, label) =>
        {
            double best = (label ? 2 : 0) + random.Gaussian();
            double[] copies = [.. Enumerable.Range(0, 8).Select(j => (j % 2 == 0 ? best : -Math.Exp(best)) + (j == 6 ? 0.1 * random.Gaussian() : 0))];
            return [.. copies, (label ? 1 : 0) + random.Gaussian(), (label ? 1 : 0) + random.Gaussian(), random.Gaussian()];
        });

        var selector = Select(data, 3, new() { DropRedundantSlots = true });

        int[] kept = [.. selector.Scores.Where(score => score.Selected).Select(score => score.Slot)];
        Assert.Equal([8, 9], kept[1..]);
        Assert.All(selector.Scores, score => Assert.Equal(score.Slot < 8 && !score.Selected ? kept[0] : null, score.RepresentedBy));
        Assert.All(Select(data, 3).Scores.Where(score => score.Selected), score => Assert.InRange(score.Slot, 0, 7));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(double.NaN)]
    public void Slots_that_are_idle_in_the_same_rows_are_no_copies_but_a_negated_one_is(double idle)
    {
        var random = new Random(1);
        bool[] labels = [.. Enumerable.Range(0, 2000).Select(row => row % 2 == 0)];
        double[][] rows = Array.ConvertAll(labels, label =>
        {
            bool isIdle = random.Chance(0.75);
            double[] own = [.. Enumerable.Range(0, 3).Select(_ => isIdle ? idle : 10 + (label ? 1.5 : 0) + random.Gaussian())];
            return (double[])[.. own, -own[2], random.Gaussian(), random.Gaussian()];
        });

        var selector = Select(new Frame().WithVector("Features", rows).With("Label", labels), 3, new() { DropRedundantSlots = true });

        Assert.Equal([0, 1, 2], selector.Scores.Where(score => score.Selected).Select(score => Math.Min(score.Slot, 2)));
        Assert.DoesNotContain(selector.Scores.Skip(4), score => score.Selected);
    }

    [Theory]
    [InlineData(0.05, 1)]
    [InlineData(0.3, -1)]
    public void A_label_that_is_mostly_zero_keeps_its_other_values_apart(double share, int sign)
    {
        Frame data = Regressing.Table(5000, 1, random =>
        {
            double[] x = [random.Gaussian(), random.Gaussian()];
            return (x, random.Chance(share) ? sign * Math.Exp(x[0] + (0.5 * random.Gaussian())) : 0);
        });

        Assert.Equal([true, false], Select(data).Scores.Select(score => score.InclusionProbability > 0.99));
    }

    [Fact]
    public void A_class_of_one_row_is_left_out_with_a_warning()
    {
        string[] labels = [.. Enumerable.Range(0, 61).Select(row => row == 60 ? "lone" : row % 2 == 0 ? "even" : "odd")];
        Frame data = new Frame().WithVector<float>("Features", [.. labels.Select((_, row) => new float[] { (row % 2) + (0.01f * row), row % 7 })]).With("Label", labels);

        var classifier = _ml.Transforms.Conversion.MapValueToKey("Label").Append(_ml.MulticlassClassification.Trainers.PolyaTree()).Fit(data).LastTransformer;

        Assert.Contains("only one row of 'lone'", Assert.Single(Select(data).Warnings), StringComparison.Ordinal);
        Assert.Contains("only one row of 'lone'", Assert.Single(classifier.Warnings), StringComparison.Ordinal);
        Assert.Equal(double.NegativeInfinity, classifier.Model.Intercepts[2]);
    }

    [Fact]
    public void Weights_decide_which_rows_the_selector_hears()
    {
        // The first slot matters in the first half of the rows, and the second in the rest.
        int row = 0;
        Frame data = Classes(600, 1, (random, label) => row++ < 300 ? [(label ? 2 : 0) + random.Gaussian(), random.Gaussian()] : [random.Gaussian(), (label ? 2 : 0) + random.Gaussian()])
            .With("Weight", [.. Enumerable.Range(0, 600).Select(i => i < 300 ? 0.001 : 1)]);

        Assert.Equal([false, true], Select(data, options: new() { ExampleWeightColumnName = "Weight" }).Scores.Select(score => score.Selected));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Only_a_column_that_fixes_the_label_gives_it_away(bool isNumber)
    {
        double[] amounts = Draw(300, random => random.Gaussian());
        Frame data = new Frame()
            .With("Copy", Array.ConvertAll(amounts, amount => Math.Exp(amount)))
            .With("Useful", [.. amounts.Zip(Draw(300, random => random.Gaussian(), seed: 2), (amount, noise) => amount + (0.3 * noise))])
            .With("Band", Array.ConvertAll(amounts, amount => amount > 1 ? "high" : amount > 0 ? "middle" : "low"));
        data = isNumber ? data.With("Label", amounts) : data.With("Label", Array.ConvertAll(amounts, amount => amount > 0));

        Assert.Equal([true, false, !isNumber], _ml.Data.ScreenColumns(data, "Label", ["Copy", "Useful", "Band"]).Select(score => score.GivesLabelAway));
    }

    private static Frame Classes(int count, int seed, Func<Random, bool, double[]> law)
    {
        var random = new Random(seed);
        bool[] labels = [.. Enumerable.Range(0, count).Select(row => row % 2 == 0)];
        return new Frame().WithVector("Features", Array.ConvertAll(labels, label => Array.ConvertAll(law(random, label), value => (float)value))).With("Label", labels);
    }

    private PolyaTreeSelectorTransformer Select(Frame data, int? slots = null, ScreeningOptions options = null) =>
        _ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features", slotsInOutput: slots, options: options).Fit(data);
}
