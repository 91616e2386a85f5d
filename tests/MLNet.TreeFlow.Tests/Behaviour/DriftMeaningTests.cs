using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>What counts as drift, and how it is told: rare values, clusters, rules, weights and columns that are gone.</summary>
public class DriftMeaningTests
{
    [Theory]
    [InlineData("flag", 0.002, 0.01)]
    [InlineData("flag", 0.008, 0)]
    [InlineData("number", 0.002, 0.006)]
    [InlineData("missing", 0.001, 0.006)]
    public void A_large_relative_change_in_a_rare_value_is_drift(string kind, double before, double now)
    {
        Frame Rows(double rate, int seed) => kind switch
        {
            "flag" => Frame.Of(Draw(100_000, random => random.Chance(rate), seed)),
            "number" => Frame.Of(Draw(100_000, random => random.Chance(rate) ? -999 : random.Gaussian(), seed)),
            _ => Frame.Of(Draw(100_000, random => random.Chance(rate) ? double.NaN : random.Gaussian(), seed)),
        };

        DriftReport report = Compare(Rows(before, 1), Rows(now, 2));

        DriftRegion region = Assert.Single(report.Columns[0].Regions);
        Assert.True(report.HasDrift);
        Assert.Equal(before, region.ReferenceShare, 0.001);
        Assert.Equal(now, region.CurrentShare, 0.001);
        Assert.False(Compare(Rows(before, 1), Rows(now, 2), new() { MinimumEffectSize = 0.05 }).HasDrift);
    }

    [Fact]
    public void A_small_change_in_a_common_value_is_listed_and_is_no_drift()
    {
        static Frame Rows(int inThousand) => Frame.Of([.. Enumerable.Range(0, 400_000).Select(row => row % 1000 < inThousand)]);

        DriftReport report = Compare(Rows(300), Rows(306));

        Assert.False(report.HasDrift);
        Assert.Equal("X is 'True': 30% of the reference, 30.6% now", Assert.Single(report.SmallChanges).Message);
        Assert.Contains("too small for drift", report.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(7, 30, 12)]
    [InlineData(400, 300, 350)]
    public void The_evidence_for_a_change_of_any_size_averages_1_by_chance(int reference, int current, int inside)
    {
        var evidence = new RegionEvidence(reference + current);
        IEnumerable<int> splits = Enumerable.Range(0, inside + 1).Where(now => now <= current && inside - now <= reference);

        double mean = splits.Sum(now => Math.Exp(MathNet.Numerics.Distributions.Hypergeometric.PMFLn(reference + current, current, inside, now)
            + evidence.LogBayesFactorOfAnySize(new(inside - now, now), new(reference, current))));

        Assert.Equal(1, mean, 1e-9);
    }

    [Fact]
    public void A_change_within_a_cluster_is_found_and_its_regions_end_at_the_gap()
    {
        static Frame Rows(double bump, int seed) => Frame.Of(Draw(200, random => random.Chance(0.9) ? 0.2 + (0.05 * random.Gaussian()) : bump + (0.01 * random.Gaussian()), seed));

        DriftReport[] reports = [.. Enumerable.Range(1, 30).Select(seed => Compare(Rows(0.9, seed), Rows(0.88, 100 + seed)))];

        AssertAbove(0.88, reports.Share(report => report.HasDrift));
        Assert.All(reports.SelectMany(report => report.Columns[0].Regions.Concat(report.Joint.Regions)), region =>
            Assert.Equal((double)region.Conditions[0].Lower > 0.5, (double)region.Conditions[0].Upper > 0.5));
    }

    [Fact]
    public void A_region_is_not_told_again_by_its_mirror_image()
    {
        static Frame Rows(double share, int seed) => Frame.Of(Draw(20_000, random => random.Chance(share) ? "north" : random.Chance(0.5) ? "south" : "west", seed));

        DriftReport report = Compare(Rows(0.2, 1), Rows(0.4, 2));

        Assert.Equal(["north"], Assert.Single(report.Columns[0].Regions).Conditions[0].Categories);
    }

    [Theory]
    [InlineData(0, false)]
    [InlineData(2, false)]
    [InlineData(40, true)]
    public void A_broken_rule_is_named(int wrongRows, bool drifts)
    {
        static Frame Rows(int wrong, int seed)
        {
            var rows = Draw(2000, random => (Net: Math.Round(100 * random.NextDouble(), 2), Tax: Math.Round(20 * random.NextDouble(), 2)), seed);
            return new Frame()
                .With("Net", Array.ConvertAll(rows, row => row.Net))
                .With("Tax", Array.ConvertAll(rows, row => row.Tax))
                .With("Total", [.. rows.Select((row, i) => Math.Round(row.Net + row.Tax + (i < wrong ? 0.5 : 0), 2))]);
        }

        DriftReport report = Compare(Rows(0, 1), Rows(wrongRows, 2));

        Assert.Equal(drifts, report.HasDrift);
        Assert.Equal(wrongRows == 0 ? [] : [("Total = Net + Tax", wrongRows)], report.BrokenRules.Select(broken => (broken.Rule.Name, broken.BrokenRowCount)));
    }

    [Fact]
    public void Weights_count_and_are_not_compared()
    {
        static Frame Rows(double weightOfTrue, int seed)
        {
            bool[] flags = Draw(2000, random => random.Chance(0.5), seed);
            return Frame.Of(flags).With("Weight", Array.ConvertAll(flags, flag => flag ? weightOfTrue : 1));
        }

        DriftReport report = Compare(Rows(1, 1), Rows(3, 2), new() { ExampleWeightColumnName = "Weight" });

        Assert.Equal(0.25, Assert.Single(report.Columns).EffectSize, 0.04);
        Assert.False(Compare(Rows(3, 1), Rows(3, 2), new() { ExampleWeightColumnName = "Weight" }).HasAnyChange);
    }

    [Fact]
    public void A_lost_column_or_a_changed_type_is_a_change_that_the_verdict_names()
    {
        double[] values = Draw(100, random => random.Gaussian());
        Frame reference = Frame.Of(values).With("Price", values).With("Gone", values);
        Frame current = Frame.Of(values).With("Price", Array.ConvertAll(values, _ => "$1"));

        DriftReport report = Compare(reference, current);

        Assert.Equal((false, true), (report.HasDrift, report.HasAnyChange));
        Assert.Equal(["Gone"], report.LostColumns);
        Assert.Equal(["Price"], report.IncomparableColumns);
        Assert.EndsWith("That leaves out 'Gone', 'Price'.", report.ToString().Split('\n')[0], StringComparison.Ordinal);
    }

    private static DriftReport Compare(Frame reference, Frame current, DriftOptions options = null) => new MLContext(1).Data.CompareDistributions(reference, current, options: options);
}
