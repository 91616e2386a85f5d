using MathNet.Numerics.Distributions;
using MLNet.TreeFlow.Tests.Behaviour;
using Xunit.Abstractions;

namespace MLNet.TreeFlow.Tests;

/// <summary>Every method's bands hold the truth. The benchmark <c>bands</c> measures the default's more closely.</summary>
public class BandCoverageTests(ITestOutputHelper output)
{
    private const int Samples = 30;
    private const int Rows = 100;
    private const int Draws = 200;

    private static readonly PolyaTreeMethod[] All =
    [
        new AdaptivePolyaTree { MaximumDepth = 6 },
        new OptionalPolyaTree { MaximumDepth = 6 },
        new ClassicalPolyaTree { MaximumDepth = 6 },
        new MedianPolyaTree { MaximumDepth = 6 },
        new HiddenMarkovPolyaTree { NumberOfParticles = 4, MaximumDepth = 6 },
        new HierarchicalPolyaTree { MaximumDepth = 4 },
        new CenteredPolyaTree { MaximumDepth = 4 },
    ];

    public static TheoryData<string> Methods => [.. All.Select(method => method.GetType().Name)];

    [Theory]
    [MemberData(nameof(Methods))]
    public void Bands_from_a_hundred_rows_hold_the_truth_without_being_wide(string name)
    {
        PolyaTreeMethod method = Array.Find(All, known => known.GetType().Name == name);
        string groupColumn = method is HierarchicalPolyaTree ? "G" : null;
        List<CredibleInterval> cumulative = [], density = [];
        for (int seed = 0; seed < Samples; seed++)
        {
            var rng = new Rng(seed);
            double[] values = [.. Enumerable.Range(0, Rows).Select(_ => rng.NextNormal())];
            IDataView data = Frame.Of(values).With("G", Enumerable.Range(0, Rows).Select(row => row % 4).ToArray());
            PolyaTreeModel model = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X", groupColumn, new() { Method = method }).Fit(data).Model;
            cumulative.AddRange(model.CumulativeBand([-1.5, 0, 0.7], 0.95, null, seed, Draws));
            density.AddRange(model.DensityBand([-1.5, 0, 0.7], 0.95, null, seed, Draws));
        }

        static double Coverage(List<CredibleInterval> band, Func<double, double, double, double> truth) =>
            band.Average(at => at.Lower <= truth(0, 1, at.Value) && truth(0, 1, at.Value) <= at.Upper ? 1 : 0);
        static double BinomialWidth(double p) => 2 * 1.96 * Math.Sqrt(p * (1 - p) / Rows);
        double width = cumulative.Average(at => (at.Upper - at.Lower) / BinomialWidth(Normal.CDF(0, 1, at.Value)));
        output.WriteLine($"{name}: CDF {Coverage(cumulative, Normal.CDF):P0}, density {Coverage(density, Normal.PDF):P0}, width {width:F2}");

        // Over 90 trials, 85% is four standard errors below 95%.
        Assert.InRange(Coverage(cumulative, Normal.CDF), 0.85, 1);
        Assert.InRange(Coverage(density, Normal.PDF), 0.85, 1);
        Assert.InRange(width, 0.5, 1.5);
    }

    [Fact]
    public void The_default_bands_hold_a_skewed_tail()
    {
        double[] tail = [LogNormal.InvCDF(0, 1, 0.95), LogNormal.InvCDF(0, 1, 0.99)];
        var held = Enumerable.Range(0, 60).Select(seed =>
        {
            double[] values = Laws.Draw(Rows, random => Math.Exp(random.Gaussian()), seed);
            PolyaTreeModel model = new MLContext(1).Transforms.PolyaTreeDensity("LogDensity", "X").Fit(Frame.Of(values)).Model;
            static double Holds(CredibleInterval[] band, Func<double, double, double, double> truth) => band.Average(at => at.Lower <= truth(0, 1, at.Value) && truth(0, 1, at.Value) <= at.Upper ? 1 : 0);
            return (Cumulative: Holds(model.CumulativeBand(tail, 0.95, null, seed, Draws), LogNormal.CDF), Density: Holds(model.DensityBand(tail, 0.95, null, seed, Draws), LogNormal.PDF));
        }).ToArray();

        Assert.InRange(held.Average(sample => sample.Cumulative), 0.88, 1);
        Assert.InRange(held.Average(sample => sample.Density), 0.88, 1);
    }
}
