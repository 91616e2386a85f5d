using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Shrunken rates and estimates come close to those that the true law would give.</summary>
public class ShrinkageTests
{
    [Theory]
    [InlineData(1500)]
    [InlineData(20_000)]
    public void Rates_from_a_Beta_law_get_its_posterior(int units)
    {
        var rows = Laws.Draw(units, random => (Trials: (int)Math.Exp(6 * random.NextDouble()), Rate: Beta.Sample(random, 3, 12)));
        var random = new Random(2);
        ShrinkageTransformer fit = Rates([.. rows.Select(row => Binomial.Sample(random, row.Rate, row.Trials))], rows.Select(row => row.Trials).ToArray());

        int[] successes = [0, 1, 0, 5, 30, 200_000];
        int[] trials = [0, 1, 10, 10, 100, 1_000_000];
        IDataView scored = fit.Transform(Pairs(successes, trials));

        foreach (var (k, (mean, ends)) in scored.Read<float>("Out").Zip(scored.Read<float[]>("OutInterval")).Index())
        {
            var posterior = new Beta(3 + successes[k], 12 + trials[k] - successes[k]);
            Assert.Equal(posterior.Mean, mean, 0.15 * posterior.StdDev);
            Assert.Equal(0.025, posterior.CumulativeDistribution(ends[0]), 0.02);
            Assert.Equal(0.975, posterior.CumulativeDistribution(ends[1]), 0.02);
        }

        Assert.Equal(0.2, fit.Model.Mean, 0.01);
        Assert.Equal(0.1, fit.Model.StdDev, 0.01);
        Assert.Equal(Beta.CDF(3, 12, 0.3), fit.Model.CumulativeDistribution(0.3), 0.03);
        Assert.Equal(0.3, fit.Model.InverseCumulativeDistribution(fit.Model.CumulativeDistribution(0.3)), 1e-9);
        Assert.Empty(fit.Warnings);
    }

    [Fact]
    public void Very_rare_rates_are_told_apart()
    {
        var random = new Random(1);
        int[] successes = [.. Enumerable.Range(0, 3000).Select(unit => Poisson.Sample(random, unit % 2 == 0 ? 2 : 20))];

        ShrinkageTransformer fit = Rates(successes, Array.ConvertAll(successes, _ => 1_000_000));

        Assert.Equal([2e-6f, 2e-5f], fit.Transform(Pairs([0, 28], [1_000_000, 1_000_000])).Read<float>("Out"), (expected, actual) => Math.Abs(actual - expected) < 0.2 * expected);
    }

    [Fact]
    public void Estimates_are_pulled_to_the_nearer_of_two_peaks()
    {
        double[] seen = Laws.Draw(1000, random => (random.Chance(0.5) ? -4 : 4) + random.Gaussian());

        ShrinkageTransformer fit = Estimates(seen, Array.ConvertAll(seen, _ => 1.0));

        // A normal law would leave them at −5.2, −2.4 and 2.4.
        Assert.Equal([-4, -4, 4], fit.Transform(Pairs([-5.5, -2.5, 2.5], [1.0, 1, 1])).Read<float>("Out"), (expected, actual) => Math.Abs(actual - expected) < 0.5);
    }

    [Fact]
    public void The_result_follows_a_shift_and_a_scale_and_rises_with_the_estimate()
    {
        double[] seen = [.. Laws.Draw(3000, random => 1.5 * random.Gaussian()).Order()];
        float[] Shrunk(double shift, double scale)
        {
            Frame rows = Pairs(Array.ConvertAll(seen, value => shift + (scale * value)), Array.ConvertAll(seen, _ => scale));
            return Array.ConvertAll(new MLContext(1).Transforms.ShrinkEstimates("Out", "A", "B").Fit(rows).Transform(rows).Read<float>("Out"), value => (float)((value - shift) / scale));
        }

        float[] plain = Shrunk(0, 1);

        Assert.Equal(plain.Order(), plain);
        Assert.Equal(plain, Shrunk(1e-7, 1e-9), (a, b) => Math.Abs(a - b) < 0.01);
    }

    [Fact]
    public void A_sure_estimate_is_believed_however_far_out_and_a_worthless_one_changes_nothing()
    {
        double[] seen = [1e7, .. Laws.Draw(500, random => 1.4 * random.Gaussian())];

        ShrinkageTransformer fit = Estimates(seen, [1e8, .. seen[1..].Select(_ => 1.0)]);

        float[] shrunk = fit.Transform(Pairs([500, 0.123, 1e7, double.NaN], [1, 0, 1e8, 1])).Read<float>("Out");
        Assert.Equal([500, 0.123f, (float)fit.Model.Mean, (float)fit.Model.Mean], shrunk, (expected, actual) => Math.Abs(actual - expected) < 0.02);
        Assert.Equal(1, fit.Model.StdDev, 0.2);
    }

    [Fact]
    public void One_wild_unit_keeps_its_value_and_changes_no_other()
    {
        double[] seen = Laws.Draw(1000, random => 1.4 * random.Gaussian());
        double[] errors = Array.ConvertAll(seen, _ => 1.0);

        ShrinkageTransformer fit = Estimates([.. seen, 1e6], [.. errors, 1]);

        Assert.Equal(Estimates(seen, errors).Transform(Pairs(seen, errors)).Read<float>("Out"), fit.Transform(Pairs(seen, errors)).Read<float>("Out"));
        Assert.Equal(1e6, fit.Transform(Pairs([1e6], [1.0])).Read<float>("Out")[0], 0.1);
        Assert.Contains("in 1 of 1,001 units", Assert.Single(fit.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Rates_given_as_successes_are_warned_of()
    {
        Frame table = Pairs(Laws.Draw(50, random => random.NextDouble()), Enumerable.Repeat(50, 50).ToArray());

        Assert.Contains("look like rates", Assert.Single(new MLContext(1).Transforms.ShrinkRates("Out", "A", "B").Fit(table).Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Units_that_all_have_no_successes_get_small_rates() =>
        Assert.InRange(Rates(new int[100], Enumerable.Repeat(50, 100).ToArray()).Model.Mean, 0, 0.002);

    [Fact]
    public void Numbers_that_make_no_sense_are_refused_by_row()
    {
        int[] five = [5, 5, 5, 5, 5, 5];

        Fixtures.Refused(() => Rates([1, 2, 6, 0, 1, 1], five), "'A' is 6 in row 2", "its 5 trials in 'B'");
        Fixtures.Refused(() => Rates([1, -2, 1, 0, 1, 1], five), "'A' is -2 in row 1");
        Fixtures.Refused(() => Estimates([1, 2, 3, 4, 5, 6], [1, 1, 1, 1, -0.5, 1]), "'B' is -0.5 in row 4");
        Fixtures.Refused(() => Rates(new int[6], new int[6]), "Only 0 of the rows have trials in 'B'");
        Fixtures.Refused(() => Rates([1, 2, 3, 0, 1, 1], five).Transform(Pairs([7], [5])).Read<float>("Out"), "'A' is 7 in a scored row");
        Fixtures.Refused(() => new MLContext().Transforms.ShrinkRates("Out", "A", "B").Fit(Pairs(five, Array.ConvertAll(five, _ => "five"))), "Trial column 'B' is String");
    }

    private static Frame Pairs<TFirst, TSecond>(TFirst[] first, TSecond[] second) => new Frame().With("A", first).With("B", second);

    private static ShrinkageTransformer Rates(int[] successes, int[] trials) => new MLContext(1).Transforms.ShrinkRates("Out", "A", "B").Fit(Pairs(successes, trials));

    private static ShrinkageTransformer Estimates(double[] values, double[] errors) => new MLContext(1).Transforms.ShrinkEstimates("Out", "A", "B").Fit(Pairs(values, errors));
}
