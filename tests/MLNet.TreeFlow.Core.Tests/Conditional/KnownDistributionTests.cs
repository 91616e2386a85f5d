using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Core.Tests;

/// <summary>A flow of no trees is Student's t with two degrees of freedom, so every answer has a closed form.</summary>
public class KnownDistributionTests
{
    private const double Location = 0.4;
    private const double Scale = 1.5;
    private const double Endless = double.PositiveInfinity;

    private static readonly double[] Probabilities = [0.001, 0.03, 0.2, 0.45, 0.5, 0.55, 0.8, 0.97, 0.999];

    [Theory]
    [InlineData(-Endless, Endless)]
    [InlineData(-1, Endless)]
    [InlineData(-Endless, 2)]
    [InlineData(0.5, 3)]
    public void A_body_is_its_flow_moved_scaled_and_cut_off_at_its_limits(double low, double high)
    {
        BodyModel model = Plain(low, high);
        var body = new BodyDistribution(model, Placed(model), []);
        double kept = Cdf(high) - Cdf(low);
        double[] quantiles = [.. Probabilities];
        body.Quantiles(quantiles);

        Assert.Equal(kept, body.Kept, 1e-12);
        Assert.Equal(0, body.CumulativeDistribution(low));
        Assert.Equal(1, body.CumulativeDistribution(high));
        foreach (var (probability, quantile) in Probabilities.Zip(quantiles))
        {
            body.Uncut(quantile, out double logDensity);
            Assert.Equal(Quantile(Cdf(low) + (kept * probability)), quantile, 1e-8);
            Assert.Equal(probability, body.CumulativeDistribution(quantile), 1e-10);
            Assert.Equal(Math.Log(Density(quantile)), logDensity, 1e-10);
        }
    }

    [Theory]
    [InlineData(0.7, 2)]
    [InlineData(0, 2)]
    [InlineData(0.7, 0)]
    public void Doubt_adds_a_normal_quantile_on_each_side(double lower, double upper)
    {
        const double Nudge = 1e-7;
        BodyModel model = Plain(-Endless, Endless);
        var body = new BodyDistribution(model, Placed(model) with { LowerDoubt = lower, UpperDoubt = upper }, []);
        double Widened(double p) => Quantile(p) + (Normal.InvCDF(0, 1, p) * (p < 0.5 ? lower : upper));
        double[] probabilities = [.. Probabilities.Where(p => p != 0.5)];
        double[] quantiles = [.. probabilities];
        body.Quantiles(quantiles);

        foreach (var (probability, quantile) in probabilities.Zip(quantiles))
        {
            Assert.Equal(Widened(probability), quantile, 1e-8);
            Assert.Equal(probability, body.Uncut(quantile, out double logDensity), 1e-7);
            Assert.Equal(Math.Log(2 * Nudge / (Widened(probability + Nudge) - Widened(probability - Nudge))), logDensity, 1e-5);
        }
    }

    [Theory]
    [InlineData(-1e9)]
    [InlineData(1e9)]
    public void Far_out_doubt_only_shifts_the_tail(double value)
    {
        const double Doubt = 1e7;
        const double LargestScore = 7.5;
        BodyModel model = Plain(-Endless, Endless);

        new BodyDistribution(model, Placed(model) with { LowerDoubt = Doubt, UpperDoubt = Doubt }, []).Uncut(value, out double logDensity);

        Assert.Equal(Math.Log(Density(value - (Math.Sign(value) * LargestScore * Doubt))), logDensity, 1e-9);
    }

    [Fact]
    public void Repeated_values_are_steps_of_their_own_probabilities_within_a_cut_off_body()
    {
        const double Origin = 100;
        const double Low = -2;
        const double High = 4;
        ScalarModel model = Label(rng => rng.Next(4) switch { 0 => 1, 1 => 3, _ => 2 + (2 * rng.NextNormal()) }, Low, High);
        ColumnCoder coder = model.Coder;
        ScalarDistribution distribution = new(model, State(model, Origin, value => value == 1 ? 0.1 : 0.3));
        double Value(double standard) => coder.Decode(coder.BodyCell, standard);
        double kept = Cdf(High) - Cdf(Low);
        double BodyCdf(double value) => Math.Clamp((Cdf(coder.Standardize(value)) - Cdf(Low)) / kept, 0, 1);
        double Below(double value) => (0.6 * BodyCdf(value)) + (value >= 1 ? 0.1 : 0) + (value >= 3 ? 0.3 : 0);

        Assert.Equal(Math.Log(0.1), distribution.DensityLn(Origin + 1), 1e-9);
        Assert.Equal(Math.Log(0.3), distribution.DensityLn(Origin + 3), 1e-9);
        Assert.Equal(1, distribution.Quantile(Below(1) - 0.05) - Origin);
        Assert.Equal(3, distribution.Draw(Below(3) - 0.29) - Origin);
        Assert.Equal(Below(3), distribution.CumulativeDistribution(Origin + 3), 1e-9);
        foreach (double value in new[] { -0.5, 1.25, 2.75, 5 })
        {
            double density = 0.6 * Density(coder.Standardize(value)) / kept / coder.Scale;
            Assert.Equal(Math.Log(density), distribution.DensityLn(Origin + value), 1e-9);
            Assert.Equal(Below(value), distribution.CumulativeDistribution(Origin + value), 1e-9);
            Assert.Equal(Origin + value, distribution.Quantile(Below(value)), 1e-7);
            Assert.Equal(Origin + value, distribution.Draw(Below(value)), 1e-7);
        }

        foreach (double beyond in new[] { Low - 0.1, High + 0.1 })
            Assert.Equal(Math.Log(0.6 * Density(beyond) / coder.Scale) + coder.LogUnseen, distribution.DensityLn(Origin + Value(beyond)), 1e-9);

        const int Points = 20_000;
        double[] body = [.. Enumerable.Range(0, Points).Select(i => Value(Quantile(Cdf(Low) + (kept * (i + 0.5) / Points))))];
        double mean = (0.6 * body.Average()) + (0.1 * 1) + (0.3 * 3);
        double square = (0.6 * body.Average(value => value * value)) + (0.1 * 1) + (0.3 * 9);
        Assert.Equal(Origin + mean, distribution.Moments().Mean, 0.01);
        Assert.Equal(Math.Sqrt(square - (mean * mean)), distribution.Moments().StdDev, 0.01);
    }

    [Fact]
    public void A_whole_number_has_the_probability_of_its_cell_and_of_its_own_level()
    {
        ScalarModel model = Label(rng => rng.Next(3) == 0 ? 500 : Math.Round(450 + (150 * rng.NextNormal())), -Endless, Endless);
        ColumnCoder coder = model.Coder;
        ScalarDistribution distribution = new(model, State(model, origin: 0, _ => 0.25));
        double Cell(double whole) => 0.75 * (Cdf(coder.Standardize(whole + 0.5)) - Cdf(coder.Standardize(whole - 0.5)));

        Assert.Equal(Math.Log(0.25 + Cell(500)), distribution.DensityLn(500), 1e-9);
        Assert.Equal(Math.Log(Cell(321)), distribution.DensityLn(321), 1e-9);
        Assert.Equal(Math.Log(0.75 * Density(coder.Standardize(1e9)) / coder.Scale), distribution.DensityLn(1e9), 1e-6);
    }

    [Fact]
    public void A_whole_numbers_moments_are_those_of_its_cells_and_not_of_the_body_within_them()
    {
        ScalarModel model = Label(rng => Math.Round(450 + (150 * rng.NextNormal())), -Endless, Endless);
        double[] state = State(model, origin: 0, _ => 0);
        ScalarDistribution.BodyIn(state).Location = model.Coder.Standardize(400.3);
        ScalarDistribution.BodyIn(state).LogScale = Math.Log(1e-4 / model.Coder.Scale);

        var (mean, deviation) = new ScalarDistribution(model, state).Moments();

        Assert.Equal(400, mean, 1e-6);
        Assert.Equal(0, deviation, 1e-6);
    }

    [Fact]
    public void A_label_of_three_values_has_their_steps_and_their_moments()
    {
        ScalarModel model = Label(rng => Math.Pow(3, rng.Next(3)) - 0.5, -Endless, Endless) with { Body = null };
        var state = new double[model.StateWidth];
        foreach (var (cell, mass) in model.SortedLevels.Zip([0.25, 0.5, 0.25]))
            model.MassesIn(state)[cell] = mass;
        ScalarDistribution distribution = new(model, state);
        var quantiles = new double[4];

        distribution.Quantiles([0.1, 0.3, 0.7, 0.9], quantiles);

        Assert.Equal([0.5, 2.5, 2.5, 8.5], quantiles);
        Assert.Equal(0.75, distribution.CumulativeDistribution(8));
        Assert.Equal(Math.Log(0.5), distribution.DensityLn(2.5), 1e-12);
        Assert.Equal(3.5, distribution.Moments().Mean, 1e-12);
        Assert.Equal(3, distribution.Moments().StdDev, 1e-12);
    }

    [Fact]
    public void Codes_beyond_the_bodys_limits_are_drawn_as_they_are_even_off_its_step()
    {
        ScalarModel model = Label(rng => rng.Next(8) switch { 0 => -1.005, 1 => 999, _ => Math.Round(50 + (9 * rng.NextNormal()), 2) }, -Endless, Endless);
        model = model with { Body = Plain(model.Coder.Standardize(20), model.Coder.Standardize(80)) };
        ScalarDistribution distribution = new(model, State(model, origin: 0, _ => 0.125));

        Assert.Equal(-1.005, distribution.Draw(0.1));
        Assert.Equal(20, distribution.Quantile(0.125 + 1e-9), 1e-4);
        Assert.Equal(80, distribution.Quantile(0.875 - 1e-9), 1e-4);
        Assert.Equal(999, distribution.Draw(0.9));
        Assert.Equal(Math.Round(distribution.Quantile(0.5), 2), distribution.Draw(0.5), 1e-9);
    }

    [Fact]
    public void A_common_price_has_just_its_own_probability()
    {
        ScalarModel model = Label(rng => rng.Next(4) == 0 ? 49.99 : Math.Round(50 + (9 * rng.NextNormal()), 2), -Endless, Endless);
        double LogDensity(double mass) => new ScalarDistribution(model, State(model, origin: 0, _ => mass)).DensityLn(49.99);

        Assert.Equal(Math.Log(100), LogDensity(0.1) - LogDensity(0.001), 1e-9);
    }

    [Fact]
    public void A_location_is_used_only_by_a_body_that_standardises_and_comes_within_a_scale_of_its_limits()
    {
        BodyModel fitted = ConditionalFits.Fit(Synthetic.Draw(200, rng => rng.NextDouble() is var x ? [x, x + (0.1 * rng.NextNormal())] : null)).Chain.Links[0].Body;
        static BodyState Prepare(BodyModel body) => BodyDistribution.Prepare(body, [1, 0, 0]);
        BodyModel far = Plain(5, Endless) with { IsAdjusted = true };

        Assert.InRange(Prepare(fitted with { Standardizes = true }).Location, 0.3, 3);
        Assert.Equal(0, Prepare(fitted with { Standardizes = false, Tails = [] }).Location);
        Assert.Equal(4, Prepare(far with { Standardizes = true }).Location);
        Assert.Equal(0, Prepare(far).Location);
    }

    [Fact]
    public void Rounding_never_takes_a_label_that_is_cut_off_at_zero_below_it()
    {
        ScalarModel model = Enumerable.Range(1, 100)
            .Select(size => Label(rng => size + Math.Exp(rng.NextNormal()), -Endless, Endless))
            .First(label => label.Coder.Decode(label.Coder.BodyCell, label.Coder.Standardize(0)) < 0);
        double[] state = State(model, origin: 0, _ => 0);
        model = model with { Body = Plain(model.Coder.Standardize(0), Endless) };

        Assert.Equal(0, new ScalarDistribution(model, state).Quantile(1e-9));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(100)]
    [InlineData(0.01)]
    public void Draws_at_a_limit_are_rounded_inward_to_the_step(double step)
    {
        ScalarModel model = Label(rng => Math.Round(Math.Round(450 + (150 * rng.NextNormal())) * step, 2), -Endless, Endless);
        double[] state = State(model, origin: 0, _ => 0);

        // The state knows of no limits, so its tails pile up on them. A whole number's are edges of its cells, and a price's may lie anywhere.
        double margin = step >= 1 ? 0.5 : 0.7;
        model = model with { Body = Plain(model.Coder.Standardize((301 - margin) * step), model.Coder.Standardize((599 + margin) * step)) };
        ScalarDistribution distribution = new(model, state);

        Assert.Equal(301 * step, distribution.Draw(1e-6), 1e-9);
        Assert.Equal(599 * step, distribution.Draw(1 - 1e-6), 1e-9);
        foreach (double probability in new[] { 0.25, 0.27, 0.29, 0.31, 0.33, 0.35, 0.37, 0.39 })
            Assert.Equal(Math.Round(model.Coder.Decode(model.Coder.BodyCell, Quantile(probability)) / step) * step, distribution.Draw(probability), 1e-9);
    }

    private static BodyModel Plain(double low, double high) => new(null, false, new([new(0, 1, new([]))], []), low, high);

    private static BodyState Placed(BodyModel model) =>
        new BodyDistribution(model, new() { Location = Location, LogScale = Math.Log(Scale) }, []).WithLimits();

    /// <summary>The cells that a label's values get, with the plain body in place of a fitted one.</summary>
    private static ScalarModel Label(Func<Rng, double> draw, double low, double high)
    {
        var options = new ConditionalTreeFlowOptions { UseLocationAndScale = false, NumberOfTrees = 1 };
        ScalarModel fitted = ConditionalFits.Fit(Synthetic.Draw(600, rng => [rng.NextDouble(), draw(rng)]), options: options).Chain.Links[0];
        return fitted with { Body = Plain(low, high) };
    }

    private static double[] State(ScalarModel model, double origin, Func<double, double> massOfLevel)
    {
        var state = new double[model.StateWidth];
        ScalarDistribution.BodyIn(state) = Placed(model.Body);
        state[ScalarDistribution.OriginAt] = origin;
        foreach (int cell in model.SortedLevels)
            model.MassesIn(state)[cell] = massOfLevel(model.Coder.Value(cell));
        model.MassesIn(state)[model.Coder.BodyCell] = 1 - model.SortedLevels.Sum(cell => massOfLevel(model.Coder.Value(cell)));
        return state;
    }

    private static double Density(double value) => Math.Pow(2 + Math.Pow((value - Location) / Scale, 2), -1.5) / Scale;

    private static double Cdf(double value) => 0.5 + (Math.Sin(Math.Atan((value - Location) / Scale / Math.Sqrt(2))) / 2);

    private static double Quantile(double probability) => Location + (Scale * ((2 * probability) - 1) / Math.Sqrt(2 * probability * (1 - probability)));
}
