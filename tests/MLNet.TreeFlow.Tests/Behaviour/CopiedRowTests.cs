using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class CopiedRowTests
{
    // Each row occurs from `fewest` to `most` times.
    public static TheoryData<int, int> Copies => new() { { 2, 2 }, { 5, 5 }, { 2, 5 }, { 25, 25 } };

    [Theory]
    [MemberData(nameof(Copies))]
    public void Copies_leave_the_density_and_the_false_alarms_as_they_were(int fewest, int most)
    {
        double[][] rows = Normal(600, 6, seed: 1);
        Frame once = Frame.OfRows(rows), copied = Frame.OfRows(Repeat(rows, fewest, most)), test = Frame.OfRows(Normal(4000, 6, seed: 2));

        var density = copied.FitDensity();

        Assert.Equal(once.FitDensity().LogDensities(test).Average(), density.LogDensities(test).Average(), 0.1);
        Assert.InRange(copied.FitDetector().Flags(test).Share(), 0.002, 0.02);
        Assert.Contains("exact copies", Assert.Single(density.Warnings));
    }

    [Theory]
    [MemberData(nameof(Copies))]
    public void Copies_do_not_make_noise_look_useful(int fewest, int most)
    {
        double[][] rows = Repeat(Normal(200, 201, seed: 1), fewest, most);
        Frame data = new Frame().WithVector("Features", [.. rows.Select(row => row[1..])]).With("Label", [.. rows.Select(row => row[0] > 0)]);
        var ml = new MLContext(1);

        Assert.InRange(ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features").Fit(data).Scores.Count(score => score.Selected), 1, 3);
        Assert.InRange(ml.BinaryClassification.Trainers.PolyaTree().Fit(data).Model.Features.Count(feature => feature.InclusionProbability > 0.5), 0, 1);
    }

    [Theory]
    [MemberData(nameof(Copies))]
    public void Copies_raise_no_alarm_of_drift_and_hide_none(int fewest, int most)
    {
        DriftReport Compare(int seed, double shift) => new MLContext(1).Data.CompareDistributions(
            Frame.OfRows(Repeat(Normal(300, 4, seed), fewest, most)), Frame.OfRows(Repeat(Normal(300, 4, seed + 100, shift), fewest, most)));

        Assert.InRange(Enumerable.Range(1, 40).Count(seed => Compare(seed, 0).HasDrift), 0, 4);
        Assert.True(Compare(1, 0.5).HasDrift);
        Assert.Equal(2, Compare(1, 0).Warnings.Count);
    }

    [Fact]
    public void Uneven_copies_of_a_narrow_table_raise_no_alarm_of_drift()
    {
        static Frame People(int seed) => Frame.OfRows(Repeat(Draw(500, random => new double[] { random.Next(18, 80), random.Next(2), random.Next(4) }, seed), 2, 5));

        Assert.InRange(Enumerable.Range(1, 30).Count(seed => new MLContext(1).Data.CompareDistributions(People(seed), People(seed + 100)).HasDrift), 0, 4);
    }

    [Fact]
    public void An_oversampled_class_counts_by_its_different_rows()
    {
        double[][] common = Normal(1000, 100, seed: 1), rare = Repeat(Normal(40, 100, seed: 2), 25, 25);
        Frame data = new Frame().WithVector("Features", [.. common, .. rare]).With("Label", [.. Enumerable.Range(0, 2000).Select(row => row >= 1000)]);

        var selector = new MLContext(1).Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features").Fit(data);

        Assert.InRange(selector.Scores.Count(score => score.Selected), 1, 5);
    }

    [Fact]
    public void Copies_of_orders_with_few_columns_are_found()
    {
        var orders = Repeat(Draw(300, random => (Day: random.Next(28), Shop: random.Next(2), Price: Math.Round(50 + (8 * random.Gaussian()), 2))), 3, 3);
        Frame data = new Frame().With("Day", [.. orders.Select(order => order.Day)]).With("Shop", [.. orders.Select(order => $"s{order.Shop}")])
            .With("Price", [.. orders.Select(order => order.Price)]);

        Assert.StartsWith("600 of the 900 rows are exact copies", Assert.Single(data.FitDensity().Warnings));
    }

    [Fact]
    public void A_copied_table_of_categories_keeps_its_real_repeats()
    {
        double[][] rows = Draw(3000, random => Enumerable.Range(0, 7).Select(_ => (double)random.Skewed()).ToArray());

        Assert.Equal(3000, CopiedRows.Merge(Table.FromRows(Repeat(rows, 3, 3)), new(1, new TreeFlowOptions())).RowCount);
    }

    public static TheoryData<string> NaturalTables => ["categories", "twins", "prices", "counts", "sparse", "catalogue", "totals"];

    [Theory]
    [MemberData(nameof(NaturalTables))]
    public void Real_repeats_are_left_alone(string name)
    {
        static double[] OneHot(int place, int count) => [.. Enumerable.Range(0, count).Select(i => i == place ? 1.0 : 0)];
        static double[] Sale(int product, int count) => [product, Math.Round(1 + (product * 0.37 % 20), 2), product % 7, count];
        Func<Random, double[]> law = name switch
        {
            "categories" => random => [.. Enumerable.Range(0, 7).Select(_ => (double)random.Skewed())],
            "twins" => random => [.. OneHot(random.Next(8), 8), .. OneHot(random.Next(9), 9), .. OneHot(random.Next(10), 10)],
            "prices" => random => [Math.Round(Math.Exp(3 + random.Gaussian()), 2)],
            "counts" => random => [random.Next(40), random.Next(40), random.Next(3)],
            "sparse" => random => [.. Enumerable.Range(0, 100).Select(_ => random.Chance(0.01) ? 1.0 : 0)],
            "totals" => random => Sale((int)Math.Pow(300, random.NextDouble()), 1 + random.Skewed()) is var sale ? [.. sale, sale[1] * sale[3]] : null,
            _ => random => Sale(random.Next(400), 1 + random.Skewed()),
        };
        Table table = Table.FromRows(Draw(3000, law));

        Assert.Same(table, CopiedRows.Merge(table, new(1, new TreeFlowOptions())));
    }

    private static double[][] Normal(int count, int width, int seed, double shift = 0) =>
        Draw(count, random => Enumerable.Range(0, width).Select(_ => shift + random.Gaussian()).ToArray(), seed);

    private static T[] Repeat<T>(T[] rows, int fewest, int most)
    {
        var random = new Random(7);
        T[] repeated = [.. rows.SelectMany(row => Enumerable.Repeat(row, random.Next(fewest, most + 1)))];
        random.Shuffle(repeated);
        return repeated;
    }
}
