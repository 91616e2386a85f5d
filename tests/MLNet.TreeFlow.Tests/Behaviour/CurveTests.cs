using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Classifying, cleaning and comparing curves.</summary>
public class CurveTests
{
    private const int Length = 200;

    [Fact]
    public void The_classifier_finds_the_stretch_and_its_probabilities_hold()
    {
        CurveDiscriminantTransformer fit = Classify(Curves(200, seed: 1));
        Frame test = Curves(2000, seed: 2);

        CurveRegion region = Assert.Single(fit.Model.Regions);
        Assert.InRange(region.FirstSlot, 74, 92);
        Assert.InRange(region.LastSlot, 108, 126);

        // The true model errs on 12% of these curves, with a log-loss of 0.29.
        double[] chances = [.. fit.Transform(test).Read<float>("Probability").Zip(test.Read<bool>("Y"), (chance, label) => label ? chance : 1.0 - chance)];
        Assert.InRange(chances.Average(chance => chance < 0.5 ? 1 : 0), 0.1, 0.16);
        Assert.InRange(-chances.Average(Math.Log), 0.26, 0.36);
        Assert.Equal(chances.Average(chance => Math.Max(chance, 1 - chance)), chances.Average(chance => chance > 0.5 ? 1 : 0), 0.04);
    }

    [Fact]
    public void Spikes_and_sparse_counts_neither_make_regions_nor_hide_them()
    {
        Frame Spiky(int count, int seed) => Labelled(count, seed, (random, label) =>
            [.. Enumerable.Range(0, 100).Select(j => random.Chance(0.002) ? 1000 : random.Gaussian() + (label && j / 10 == 4 ? 1 : 0))]);
        Frame Counts(int seed) => Labelled(100, seed, (random, _) => [.. Enumerable.Range(0, 100).Select(_ => random.Chance(0.05) ? 1.0 : 0)]);
        Frame test = Spiky(1000, seed: 2);

        CurveDiscriminantTransformer fit = Classify(Spiky(100, seed: 1));

        Assert.InRange(Assert.Single(fit.Model.Regions).FirstSlot, 38, 42);
        Assert.Contains("such as 1000 in slot", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Assert.InRange(fit.Scores(test).Zip(test.Read<bool>("Y")).Average(row => row.First > 0 == row.Second ? 1 : 0), 0.91, 1);
        Assert.InRange(new MLContext(1).Data.CompareCurves(Spiky(100, seed: 1), "X", "Y").Probability, 0.99, 1);

        // Normal noise also gives a region in about one table of ten. Taken for normal, these counts give one in most.
        Assert.InRange(Enumerable.Range(1, 10).Count(seed => Classify(Counts(seed)).Model.Regions.Count > 0), 0, 3);
    }

    [Fact]
    public void Padding_does_not_hide_the_noise_and_uneven_noise_is_warned_of()
    {
        static double Shape(int j) => 5 * Math.Sin(j / 15.0);
        Frame padded = Labelled(20, seed: 1, (random, _) => [.. Enumerable.Range(0, 301).Select(j => j < 140 ? Shape(j) + random.Gaussian() : 0)]);
        Frame uneven = Labelled(20, seed: 1, (random, _) => [.. Enumerable.Range(0, 301).Select(j => Shape(j) + ((j < 200 ? 0.1 : 2) * random.Gaussian()))]);
        var estimator = new MLContext(1).Transforms.DenoiseCurves("Clean", "X");

        var fit = estimator.Fit(padded);

        double squaredError = fit.Transform(padded).Read<float[]>("Clean").Average(curve => Enumerable.Range(0, 140).Average(j => Math.Pow(curve[j] - Shape(j), 2)));
        Assert.InRange(squaredError, 0, 0.25);
        Assert.Empty(fit.Warnings);
        Assert.Contains("times as noisy", Assert.Single(estimator.Fit(uneven).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Units_do_not_matter_and_missing_points_are_skipped()
    {
        Frame test = Curves(300, seed: 2);
        float[] plain = Classify(Curves(150, seed: 1)).Scores(test);
        var gaps = new Random(3);

        float[] scaled = Classify(Curves(150, seed: 1, value => 1e6 + (1e-3 * value))).Scores(Curves(300, seed: 2, value => 1e6 + (1e-3 * value)));
        float[] gappy = Classify(Curves(150, seed: 1, value => gaps.Chance(0.2) ? double.NaN : value)).Scores(Curves(300, seed: 2, value => gaps.Chance(0.2) ? double.NaN : value));

        Assert.Equal(plain, scaled, (a, b) => Math.Abs(a - b) < 0.01);
        Assert.InRange(Correlation.Pearson(plain.Select(score => (double)score), gappy.Select(score => (double)score)), 0.85, 1);
        Assert.Equal(0, Classify(Curves(150, seed: 1)).Scores(Frame.OfRows(Enumerable.Repeat(double.NaN, Length).ToArray()))[0], 1e-6);
    }

    [Fact]
    public void A_stretch_that_differs_only_in_its_noise_is_found()
    {
        Frame Rows(int seed) => Labelled(200, seed, (random, label) => [.. Enumerable.Range(0, Length).Select(j => (label && j / 30 == 2 ? 2 : 1) * random.Gaussian())]);

        CurveDiscriminantTransformer fit = Classify(Rows(1));

        Assert.Equal("slots 60 to 89", Assert.Single(fit.Model.Regions).ToString());
        Assert.InRange(fit.Flags(Rows(2)).Zip(Rows(2).Read<bool>("Y"), (flag, label) => flag == label ? 1 : 0).Average(), 0.96, 1);
    }

    [Fact]
    public void Classes_that_do_not_differ_get_a_warning_and_even_odds()
    {
        Frame Rows(int seed) => Labelled(100, seed, (random, _) => Wander(random));

        CurveDiscriminantTransformer fit = Classify(Rows(1));

        Assert.Contains("No stretch", Assert.Single(fit.Warnings), StringComparison.Ordinal);
        Assert.All(fit.Scores(Rows(2)), score => Assert.InRange(score, -1, 1));
    }

    [Theory]
    [InlineData(100)]
    [InlineData(256)]
    [InlineData(777)]
    public void Curves_of_any_length_are_cleaned_up_to_their_ends_each_by_its_own_noise(int length)
    {
        double[] signal = [.. Enumerable.Range(0, length).Select(j => (10.0 * j / length) + (j > length / 3 ? 5 : 0))];
        double[] noises = [0.05, 0.5, 1];
        var random = new Random(1);
        Frame rows = Frame.OfRows(Array.ConvertAll(noises, noise => Array.ConvertAll(signal, value => value + (noise * random.Gaussian()))));

        float[][] cleaned = new MLContext(1).Transforms.DenoiseCurves("Clean", "X").Fit(rows).Transform(rows).Read<float[]>("Clean");

        Assert.All(cleaned, (curve, k) => Assert.InRange(curve.Zip(signal, (value, truth) => Math.Pow(value - truth, 2)).Average(), 0, 0.5 * noises[k] * noises[k]));

        // The last point is mirrored, so it lags the slope by about a point. Wrapped around, it would be drawn toward the first.
        Assert.All(cleaned, (curve, k) => Assert.Equal(signal[^2], curve[^1], 1.5 * noises[k]));
    }

    [Fact]
    public void Cleaning_fills_gaps_and_leaves_a_curve_without_noise_alone()
    {
        var random = new Random(1);
        double[] noisy = [.. Enumerable.Range(0, Length).Select(j => j % 10 == 3 ? double.NaN : Math.Sin(j / 20.0) + (0.1 * random.Gaussian()))];
        double[] steps = [.. Enumerable.Range(0, Length).Select(j => j / 150 * 3.0)];
        Frame rows = Frame.OfRows(noisy, steps, Array.ConvertAll(steps, _ => double.NaN));

        float[][] cleaned = new MLContext(1).Transforms.DenoiseCurves("X").Fit(rows).Transform(rows).Read<float[]>();

        Assert.All(cleaned[0], (value, j) => Assert.Equal(Math.Sin(j / 20.0), value, 0.13));
        Assert.All(cleaned[1], (value, j) => Assert.Equal(steps[j], value, 1e-5));
        Assert.All(cleaned[2], value => Assert.True(float.IsNaN(value)));
    }

    [Fact]
    public void A_comparison_says_where_one_of_three_groups_differs()
    {
        var random = new Random(1);
        string[] groups = [.. Enumerable.Range(0, 45).Select(row => $"line {row % 3}")];
        Frame rows = Frame.OfRows(Array.ConvertAll(groups, group => Enumerable.Range(0, 150).Select(j => (9 * Math.Sin(j / 9.0)) + (group == "line 2" && j / 20 == 5 ? 1.5 : 0) + random.Gaussian()).ToArray()));

        CurveComparison result = new MLContext(1).Data.CompareCurves(rows.With("G", groups), "X", "G");

        Assert.InRange(result.Probability, 0.99, 1);
        CurveRegion region = Assert.Single(result.Regions);
        Assert.InRange(region.FirstSlot, 94, 103);
        Assert.InRange(region.LastSlot, 116, 125);
    }

    [Fact]
    public void Curves_that_vary_together_raise_few_false_alarms()
    {
        // Each curve is one shape at its own strength, which moves every coefficient at once.
        Frame Rows(int seed) => Labelled(24, seed, (random, _) => random.Gaussian() is var strength ? [.. Enumerable.Range(0, 60).Select(j => (strength * (j % 7)) + (0.01 * random.Gaussian()))] : []);

        Assert.InRange(Enumerable.Range(0, 150).Count(seed => new MLContext(seed).Data.CompareCurves(Rows(seed), "X", "Y").Probability > 0.5), 0, 12);
    }

    [Fact]
    public void What_is_no_curve_is_refused()
    {
        Fixtures.Refused(() => Classify(Frame.Of(1.0, 2).With("Y", [true, false])), "'X' is Double", "Concatenate");
        Fixtures.Refused(() => Classify(Curves(20, 1, _ => double.PositiveInfinity)), "Slot 0 of column 'X' holds Infinity");
        Fixtures.Refused(() => Classify(Curves(5, 1)), "'Y' is true in 2 of 5 rows");
        Fixtures.Refused(() => new MLContext().Data.CompareCurves(Curves(20, 1).With("G", new int[20]), "X", "G"), "'G' puts 20 curves in 1 groups");
    }

    private static CurveDiscriminantTransformer Classify(Frame rows) => new MLContext(1).BinaryClassification.Trainers.CurveDiscriminant("Y", "X").Fit(rows);

    private static Frame Labelled(int count, int seed, Func<Random, bool, double[]> draw)
    {
        var random = new Random(seed);
        bool[] labels = [.. Enumerable.Range(0, count).Select(row => row % 2 == 1)];
        return Frame.OfRows(Array.ConvertAll(labels, label => draw(random, label))).With("Y", labels);
    }

    /// <summary>A chain of length scale 50 and variance 1.5, with noise of variance 0.1.</summary>
    private static double[] Wander(Random random)
    {
        var curve = new double[Length];
        double level = Math.Sqrt(1.5) * random.Gaussian();
        for (int j = 0; j < Length; j++)
        {
            curve[j] = level + (Math.Sqrt(0.1) * random.Gaussian());
            level = (0.98 * level) + (Math.Sqrt(0.06) * random.Gaussian());
        }

        return curve;
    }

    /// <summary>The classes' means are ±0.8 of half a sine over slots 80 to 119.</summary>
    private static Frame Curves(int count, int seed, Func<double, double> map = null) => Labelled(count, seed, (random, label) =>
        [.. Wander(random).Select((value, j) => value + (j / 40 == 2 ? (label ? 0.8 : -0.8) * double.SinPi((j - 80) / 40.0) : 0)).Select(map ?? (value => value))]);
}
