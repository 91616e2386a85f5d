using System.Globalization;
using System.Text.RegularExpressions;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class CategoryTests
{
    [Fact]
    public void Rare_categories_past_the_limit_are_pooled_with_a_warning()
    {
        string[] names = [.. Enumerable.Range(0, 12_000).Select(i => $"c{i}")];
        string[] values = [.. names.SelectMany((name, i) => Enumerable.Repeat(name, i < 100 ? 50 : 2))];
        Frame data = Frame.Of(values).With("Label", Draw(values.Length, random => random.Chance(0.5))).With("Noise", Draw(values.Length, random => random.Gaussian(), seed: 2));
        var ml = new MLContext(1);

        var density = ml.Transforms.TreeFlowDensity(inputColumnName: "X").Fit(data);
        string[] drawn = density.Sample(20_000).Read<string>();

        Assert.Contains("'X' has 12,000 categories", Assert.Single(density.Warnings));
        Assert.Equal(1, density.Densities(Frame.Of(names)).Sum(), 1e-3);
        Assert.Subset(names.ToHashSet(), drawn.ToHashSet());
        Assert.InRange(drawn.CountBy(name => name).Max(count => count.Value), 0, 80);
        Assert.Contains(ml.BinaryClassification.Trainers.PolyaTree("Label", ["X", "Noise"]).Fit(data).Warnings, warning => warning.Contains("pooled"));
        Assert.Contains(ml.Data.CompareDistributions(data, data).Columns, column => column is { Name: "X", Drifted: false });
    }

    [Fact]
    public void An_identifier_past_the_limit_is_still_refused()
    {
        Frame data = Frame.Of([.. Enumerable.Range(0, 11_000).Select(i => $"id{i}")]).With("Label", Draw(11_000, random => random.Gaussian()));

        Fixtures.Refused(() => new MLContext(1).Regression.Trainers.TreeFlow("Label", "X").Fit(data), "'X'", "identifier");
    }

    [Theory]
    [InlineData("density")]
    [InlineData("anomaly")]
    [InlineData("regression")]
    public void New_and_first_missing_values_get_one_counted_warning_for_each_column(string task)
    {
        Frame train = new Frame().With("Shop", Draw(300, random => $"s{random.Next(3)}")).With("Size", Draw(300, random => random.Gaussian(), seed: 2))
            .With("Gappy", Draw(300, random => random.Chance(0.1) ? double.NaN : random.Gaussian(), seed: 3));
        var ml = new MLContext(1);
        ITransformer fitted = task switch
        {
            "density" => train.FitDensity(),
            "anomaly" => train.FitDetector(),
            _ => ml.Regression.Trainers.TreeFlow("Label", ["Shop", "Size", "Gappy"]).Fit(train.With("Label", Draw(300, random => random.Gaussian(), seed: 4))),
        };
        ITransformer loaded = ml.Model.Load(new MemoryStream(ml.Save(fitted)), out _);
        List<string> warnings = ml.Warnings();
        IDataView scored = loaded.Transform(new Frame().With("Shop", ["s1", "x", "y", "y", ""]).With("Size", [0, 0, double.NaN, 0, 0]).With("Gappy", [double.NaN, 0, 0, 0, 0]));

        string output = task == "density" ? "LogDensity" : "Score";
        Assert.Equal(scored.Read<float>(output), scored.Read<float>(output));

        Assert.Equal(2, warnings.Count);
        Assert.StartsWith("Column 'Shop', in the 5 rows scored, has 3 values that training never had, such as 'y' (2), 'x' (1), and 1 missing value", warnings[0]);
        Assert.StartsWith("Column 'Size', in the 5 rows scored, has 1 missing value", warnings[1]);
    }

    [Fact]
    public void An_engine_warns_once_for_each_column()
    {
        var ml = new MLContext(1);
        var engine = ml.Model.CreatePredictionEngine<TestRow, Density>(ml.Transforms.TreeFlowDensity("LogDensity", ["Colour", "Real"]).Fit(ml.Rows(100)));
        List<string> warnings = ml.Warnings();

        foreach (TestRow row in TestRow.Draw(3))
        {
            row.Colour = "mauve";
            engine.Predict(row);
        }

        Assert.Contains("'mauve'", Assert.Single(warnings));
    }

    [Fact]
    public void The_memory_budget_counts_the_zeros_of_a_joint_model()
    {
        double[][] rows = Draw(3000, random => Enumerable.Range(0, 200).Select(_ => random.Chance(0.015) ? random.NextDouble() : 0).ToArray());
        const long Budget = 500_000;

        var density = new Frame().WithVector("X", rows, sparse: true).FitDensity(new() { MemoryBudgetInBytes = Budget, NumberOfTrees = 0 });

        string kept = Regex.Match(density.Warnings.Single(warning => warning.Contains("uniform sample")), "sample of ([0-9]+) ").Groups[1].Value;
        Assert.InRange(8 * 200 * long.Parse(kept, CultureInfo.InvariantCulture), Budget / 2, Budget);
    }

    private sealed class Density
    {
        public float LogDensity { get; set; }
    }
}
