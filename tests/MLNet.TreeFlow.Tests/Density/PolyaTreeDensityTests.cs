using MathNet.Numerics.Distributions;
using MLNet.TreeFlow.Tests.Behaviour;
using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class PolyaTreeDensityTests
{
    private static readonly PolyaTreeMethod[] All =
    [
        new AdaptivePolyaTree { MaximumDepth = 7 },
        new MedianPolyaTree { MaximumDepth = 7 },
        new HiddenMarkovPolyaTree { NumberOfParticles = 4, MaximumDepth = 7 },
        new CenteredPolyaTree { MaximumDepth = 4 },
    ];

    private readonly MLContext _ml = new(1);

    public static TheoryData<string> Methods => [.. All.Select(method => method.GetType().Name)];

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_density_with_missing_values_integrates_to_one_and_agrees_with_its_quantiles_and_draws(string method)
    {
        PolyaTreeDensityTransformer density = Fit(Frame.Of(Draw(200, rng => rng.Next(5) == 0 ? double.NaN : -50 + (10 * rng.NextNormal()))), method);
        PolyaTreeModel model = density.Model;
        double missing = Math.Exp(model.LogDensity([double.NaN])), quartile = model.InverseCumulativeDistribution(0.25);
        double Mass(double from, double to) => MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
            t => Math.Exp(model.LogDensity([-50 + (10 * Math.Tan(t))])) * 10 / Math.Pow(Math.Cos(t), 2), Math.Atan((from + 50) / 10), Math.Atan((to + 50) / 10), 2000);
        double[] draws = density.Sample(4000, seed: 1).Read<double>();

        Assert.Equal(1, missing + Mass(-1e4, 1e4), 0.005);
        Assert.Equal(0.25, Mass(-1e4, quartile) / (1 - missing), 0.005);
        Assert.Equal(missing, draws.Count(double.IsNaN) / 4000.0, 0.025);
        Assert.Equal(0.25 * (1 - missing), draws.Count(x => x <= quartile) / 4000.0, 0.025);
        Assert.All([double.MinValue, -1e30, 1e9, double.PositiveInfinity], far => Assert.InRange(model.LogDensity([far]), double.MinValue, -30));
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Bands_from_a_thousand_rows_hold_the_estimate_and_the_truth(string method)
    {
        PolyaTreeModel model = Fit(Frame.Of(Draw(1000, rng => rng.NextNormal())), method).Model;

        Assert.All(model.CumulativeBand([-1, 0.3, 1.5], 0.999), at =>
        {
            Assert.InRange(at.Estimate, at.Lower, at.Upper);
            Assert.InRange(Normal.CDF(0, 1, at.Value), at.Lower, at.Upper);
            Assert.InRange(at.Upper - at.Lower, 0.01, 0.15);
        });
        Assert.All(model.DensityBand([-1, 0.3]), at => Assert.InRange(at.Estimate, at.Lower, at.Upper));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(60)]
    public void Whole_numbers_get_probabilities_that_sum_to_their_cdf(int spread)
    {
        PolyaTreeModel model = Fit(Frame.Of(Draw(400, rng => (int)Math.Round(spread * rng.NextNormal())))).Model;
        double Sum(int last) => Enumerable.Range(-3000, 3001 + last).Sum(x => Math.Exp(model.LogDensity([(double)x])));

        Assert.Equal(1, Sum(3000), 0.002);
        Assert.Equal(Sum(2), model.CumulativeDistribution(2.7), 0.002);
        Assert.Equal(2, model.InverseCumulativeDistribution(model.CumulativeDistribution(2) - 1e-9));
    }

    [Fact]
    public void A_repeated_value_is_a_step_of_the_cdf()
    {
        PolyaTreeModel model = Fit(Frame.Of(Draw(500, rng => rng.Next(3) == 0 ? 0.5 : rng.NextNormal()))).Model;
        double atom = Math.Exp(model.LogDensity([0.5]));

        Assert.Equal(1.0 / 3, atom, 0.06);
        Assert.Equal(atom, model.CumulativeDistribution(0.5) - model.CumulativeDistribution(0.5 - 1e-9), 1e-6);
        Assert.Equal(0.5, model.InverseCumulativeDistribution(0.6));
    }

    [Fact]
    public void Dependent_categories_get_probabilities_that_sum_to_one()
    {
        int[] codes = Draw(600, rng => rng.Next(3));
        static Frame Table(int[] words, bool[] flags) => Frame.Of(Array.ConvertAll(words, word => TestRow.Colours[word])).With("Y", flags);
        var density = _ml.Transforms.PolyaTreeDensity("LogDensity", ["X", "Y"]).Fit(Table(codes, [.. codes.Select(code => code == 1)]));

        double[] shares = density.Densities(Table([0, 1, 2, 0, 1, 2], [false, true, false, true, false, true]));

        Assert.Equal(1, shares.Sum(), 0.02);
        Assert.InRange(shares[3..].Sum(), 0, 0.1);
    }

    [Fact]
    public void Several_columns_score_close_to_their_true_density()
    {
        double[] values = Draw(8 * 700, rng => rng.NextNormal());
        double[][] rows = [.. values.Select(Math.Exp).Chunk(8)];
        PolyaTreeModel model = Fit(Frame.OfRows(rows[..500]), nameof(HiddenMarkovPolyaTree)).Model;

        // Seven cuts alone could not follow eight skewed columns.
        Assert.InRange(rows[500..].Average(row => row.Sum(x => LogNormal.PDFLn(0, 1, x)) - model.LogDensity(row)), 0, 0.8);
    }

    [Fact]
    public void The_evidence_is_in_the_units_of_the_data()
    {
        double[] values = Draw(100, rng => rng.NextNormal());
        double evidence = Fit(Frame.Of(values)).Model.LogEvidence;

        Assert.Equal(values.Sum(x => Normal.PDFLn(0, 1, x)), evidence, 15.0);
        Assert.Equal(evidence - (100 * Math.Log(1024)), Fit(Frame.Of(Array.ConvertAll(values, x => 1024 * x))).Model.LogEvidence, 1e-6);
    }

    [Fact]
    public void Each_group_gets_its_own_density_and_an_unseen_one_the_common_density()
    {
        int[] groups = [.. Enumerable.Range(0, 300).Select(i => i % 3)];
        double[] values = [.. Draw(300, rng => rng.NextNormal()).Zip(groups, (noise, group) => noise + (4 * group))];
        string[] names = ["low", "", "high"];
        var density = _ml.Transforms.PolyaTreeDensity("LogDensity", "X", "G").Fit(Frame.Of(values).With("G", Array.ConvertAll(groups, group => names[group])));
        PolyaTreeModel model = density.Model;

        Assert.Equal(["", "low", "high"], model.Groups);
        Assert.All(names.Index(), group => Assert.Equal(4 * group.Index, model.InverseCumulativeDistribution(0.5, group.Item), 0.5));
        Assert.Equal(
            new[] { "high", "", null }.Select(group => (float)model.LogDensity([8.0], group)),
            density.LogDensities(Frame.Of(8.0, 8.0, 8.0).With("G", ["high", "", "new"])));
        Assert.InRange(density.Sample(500, group: "high").Read<double>().Count(x => x > 5), 450, 500);
        Assert.InRange(model.Dispersion(8), 0.3, 10);
    }

    [Theory]
    [InlineData("Flag", "True")]
    [InlineData("Key", "3")]
    [InlineData("Count", "7")]
    public void A_group_column_may_be_of_any_discrete_type(string column, string group) =>
        Assert.Contains(group, _ml.Transforms.PolyaTreeDensity("Out", "Real", column, new() { Method = new HierarchicalPolyaTree { MaximumDepth = 2 } }).Fit(_ml.Rows(80)).Model.Groups);

    [Theory]
    [InlineData("Features", "vector")]
    [InlineData("Time", "DateTime")]
    [InlineData("Gappy", "whole numbers")]
    [InlineData("Real", "also an input")]
    [InlineData("Shop", "no column")]
    public void A_column_that_cannot_hold_groups_is_refused(string column, string part) =>
        Refused(() => _ml.Transforms.PolyaTreeDensity("Out", "Real", column).Fit(_ml.Rows(30)), $"'{column}'", part);

    [Fact]
    public void Settings_that_cannot_work_are_refused()
    {
        PolyaTreeDensityEstimator With(PolyaTreeMethod method, string group = null) => _ml.Transforms.PolyaTreeDensity(groupColumnName: group, options: new() { Method = method });
        IDataView Wide(int slots) => _ml.Vectors(slots, Draw(20, rng => new VBuffer<float>(slots, [.. Enumerable.Range(0, slots).Select(_ => (float)rng.NextNormal())])));

        Refused(() => With(new AdaptivePolyaTree(), "Colour"), "'Colour'", "AdaptivePolyaTree", "HierarchicalPolyaTree");
        Refused(() => With(new HierarchicalPolyaTree()), "groupColumnName is null");
        Refused(() => With(new CenteredPolyaTree { MaximumDepth = 0 }), "MaximumDepth is 0");
        Refused(() => With(new CenteredPolyaTree { Concentration = double.NaN }), "Concentration is NaN");
        Refused(() => With(new CenteredPolyaTree { Family = (ParametricFamily)9 }), "Family is 9");
        Refused(() => With(new CenteredPolyaTree { MaximumDepth = 12 }).Fit(Wide(8)), "MaximumDepth is 12", "at most 7");
        Refused(() => With(new CenteredPolyaTree()).Fit(Wide(9)), "9 columns", "HiddenMarkovPolyaTree");
        Refused(() => With(null).Fit(Wide(101)), "'Features'", "101", "TreeFlowDensity");
    }

    [Fact]
    public void A_question_that_the_model_cannot_answer_says_why()
    {
        PolyaTreeModel Of(string column) => _ml.Transforms.PolyaTreeDensity("Out", column, options: new() { Method = new CenteredPolyaTree() }).Fit(_ml.Rows(30)).Model;
        static void Fails(Func<object> ask, string part) => Assert.Contains(part, Assert.Throws<InvalidOperationException>(ask).Message, StringComparison.Ordinal);

        Fails(() => Of("Pair").CumulativeDistribution(0), "2 columns");
        Fails(() => Of("Colour").DensityBand([0]), "'Colour' holds categories");
        Fails(() => Of("AllMissing").InverseCumulativeDistribution(0.5), "'AllMissing' was missing");
        Fails(() => Of("Real").Dispersion(0), "groupColumnName");
        Refused(() => Of("Real").InverseCumulativeDistribution(1), "probability is 1");
        Refused(() => Of("Real").CumulativeBand([0], 95), "level is 95");
        Refused(() => Of("Real").LogDensity([1.0, 2]), "'row' has 2 values");
        Assert.Null(Of("Colour").LogBayesFactor);
    }

    private static T[] Draw<T>(int count, Func<Rng, T> value)
    {
        var rng = new Rng(1);
        return [.. Enumerable.Range(0, count).Select(_ => value(rng))];
    }

    private static PolyaTreeDensityTransformer Fit(IDataView data, string method = null) =>
        new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", options: new() { Method = Array.Find(All, known => known.GetType().Name == method) }).Fit(data);
}
