namespace MLNet.TreeFlow.Core.Tests;

/// <summary>What every kind of evidence other than the default must do.</summary>
public class EvidenceKindsTests
{
    private static readonly Dictionary<string, ColumnEvidence> ByName = new()
    {
        ["subjective"] = new SubjectivePolyaTreeEvidence(),
        ["subjective, Cauchy"] = new SubjectivePolyaTreeEvidence { Family = ParametricFamily.Cauchy },
        ["subjective, chosen"] = new SubjectivePolyaTreeEvidence { Concentration = null },
        ["conditional"] = new ConditionalPolyaTreeEvidence(),
        ["conditional, chosen"] = new ConditionalPolyaTreeEvidence { Concentration = null },
        ["Bernstein"] = new BernsteinEvidence(),
        ["ALB"] = new AverageLogBayesFactorEvidence(),
        ["cross-validation"] = new CrossValidationEvidence { NumberOfSplits = 4 },
    };

    public static TheoryData<string> Kinds => [.. ByName.Keys];

    private static double Of(string kind, int rows, int classes, Func<Rng, int, double> law, int seed = 1)
    {
        var (values, labels) = ShiftedEvidenceTests.Sample(rows, classes, law, seed);
        return ByName[kind].LogBayesFactor(values, labels);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Row_order_class_names_and_units_do_not_matter_even_with_ties(string kind)
    {
        var (values, classes) = ShiftedEvidenceTests.Sample(300, 3, (rng, label) => Math.Round((2 + (4 * label)) * rng.NextNormal()));
        int[] order = new Rng(2).Permutation(values.Length);
        double expected = ByName[kind].LogBayesFactor(values, classes);

        // Random splits are drawn class by class, so for them the new names keep the old order.
        int sign = ByName[kind] is CrossValidationEvidence ? 1 : -1;
        Assert.InRange(expected, 3, 200);
        Assert.Equal(expected, ByName[kind].LogBayesFactor([.. order.Select(row => 3 + (8 * values[row]))], [.. order.Select(row => 7 + (5 * sign * classes[row]))]), 1e-4);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Shared_zeros_do_not_bury_a_difference(string kind)
    {
        Assert.InRange(Of(kind, 4000, 2, (rng, label) => rng.NextDouble() < 0.95 ? 0 : 5 + (2 * label) + rng.NextNormal()), 10, 200);
        Assert.InRange(Of(kind, 600, 2, (rng, label) => rng.NextDouble() < 0.4 ? 0 : (1 + (3 * label)) * rng.NextNormal()), 10, 200);
        Assert.InRange(Of(kind, 600, 2, (rng, label) => rng.NextDouble() < 0.4 + (0.4 * label) ? 0 : 1), 10, 200);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Noise_sorted_by_class_is_not_selected(string kind)
    {
        Func<Rng, int, double>[] laws = [(rng, _) => rng.NextNormal(), (rng, _) => rng.NextDouble() < 0.8 ? 0 : rng.NextNormal(), (rng, _) => rng.Next(4), (rng, _) => Math.Round(10 * rng.NextNormal())];
        foreach (int classes in new[] { 2, 3 })
        {
            double[] logs = [.. Enumerable.Range(0, 200).Select(seed => Of(kind, 60, classes, laws[seed % laws.Length], seed))];
            Assert.InRange(logs.Count(log => log > Math.Log(20)), 0, 10);
            Assert.InRange(InclusionProbabilities.Of(logs, logs.Length).Count(probability => probability > 0.5), 0, 2);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Awkward_columns_give_finite_evidence(string kind)
    {
        double[] awkward = [double.NegativeInfinity, double.MinValue, -1e100, 0, double.Epsilon, 1e-300, 1, double.MaxValue, double.PositiveInfinity, double.NaN];
        for (int seed = 0; seed < 150; seed++)
        {
            var choice = new Rng(seed);
            double[] pool = [.. awkward.Where(_ => choice.NextDouble() < 0.4), 0];
            double ordinary = choice.Next(3) * 0.4;
            double log = Of(kind, 2 + choice.Next(30), 1 + choice.Next(4), (rng, _) => rng.NextDouble() < ordinary ? rng.NextNormal() : pool[rng.Next(pool.Length)], seed);
            Assert.True(double.IsFinite(log), $"Seed {seed} gave {log}.");
        }

        Assert.Equal(0, Of(kind, 40, 2, (_, _) => 3));
        Assert.Equal(0, Of(kind, 40, 1, (rng, _) => rng.NextNormal()), 1e-9);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_long_column_shows_a_difference_only_if_it_has_one(string kind)
    {
        Assert.True(Of(kind, 20_000, 2, (rng, label) => (0.7 * label) + rng.NextNormal()) > 20);
        Assert.True(Of(kind, 20_000, 2, (rng, _) => rng.NextNormal()) < 3);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_whole_weight_is_that_many_rows(string kind)
    {
        var (values, classes) = ShiftedEvidenceTests.Sample(80, 2, (rng, label) => label + rng.NextNormal());
        var slot = new SlotValues();
        for (int row = 0; row < values.Length; row++)
            slot.Add(row, values[row]);
        var weighted = new ClassColumn(new(classes, 2, [.. values.Select((_, row) => 1f + (row % 3))])).Load(slot, isCategorical: false);
        int[] copies = [.. Enumerable.Range(0, values.Length).SelectMany(row => Enumerable.Repeat(row, 1 + (row % 3)))];
        Assert.Equal(ByName[kind].LogBayesFactor([.. copies.Select(row => values[row])], [.. copies.Select(row => classes[row])]), ByName[kind].LogBayesFactor(weighted, 0), 1e-9);
    }

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        (ColumnEvidence Evidence, string Name)[] cases =
        [
            (new SubjectivePolyaTreeEvidence { Concentration = 0 }, "Concentration"),
            (new SubjectivePolyaTreeEvidence { Scale = -1 }, "Scale"),
            (new SubjectivePolyaTreeEvidence { Location = double.NaN }, "Location"),
            (new SubjectivePolyaTreeEvidence { Family = (ParametricFamily)9 }, "Family"),
            (new ConditionalPolyaTreeEvidence { MaximumDepth = 0 }, "MaximumDepth"),
            (new AverageLogBayesFactorEvidence { Bandwidth = 0 }, "Bandwidth"),
            (new CrossValidationEvidence { NumberOfSplits = 0 }, "NumberOfSplits"),
            (new CrossValidationEvidence { TrainingExampleCountPerClass = 1 }, "TrainingExampleCountPerClass"),
        ];
        foreach (var (evidence, name) in cases)
            Assert.Throws<ArgumentOutOfRangeException>(name, () => evidence.LogBayesFactor([1, 2], [0, 1]));
    }
}
