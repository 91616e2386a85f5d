using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The L1 error of the smooth densities on the four scenarios of Canale and Dunson (2016), section 4, beside a kernel estimate and the adaptive tree.</summary>
internal sealed class SmoothDensityTable : BenchmarkTable
{
    private const int Rows = 100;
    private const int Repeats = 50;
    private const double GridStep = 0.005;

    private static readonly OrderedDictionary<string, (double Weight, IContinuousDistribution Law)[]> Scenarios = new()
    {
        ["S1"] = [(0.6, new Beta(3, 3)), (0.4, new Beta(21, 5))],
        ["S2"] = [(0.5, new Normal(0, 2)), (0.3, new Normal(2, 1)), (0.2, new Normal(1.5, 0.5))],
        ["S3"] = [(0.9, new Gamma(2, 2)), (0.1, new Normal(4, Math.Sqrt(0.4)))],
        ["S4"] = [(0.7, new Normal(0, 2)), (0.1, new Normal(0.5, 0.1)), (0.2, new Normal(1.5, Math.Sqrt(0.4)))],
    };

    private static readonly PolyaTreeMethod[] Methods = [new MultiscaleBernstein(), new RecursivePolyaTree(), new AdaptivePolyaTree()];

    public override string Name => "smooth-densities";

    public override IReadOnlyList<string> Sets => Scenarios.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report($"L1 error from {Rows} rows", "scenario", "Bernstein    ", "recursive    ", "adaptive tree", "kernel       ");
        foreach (string set in sets)
        {
            var parts = Scenarios[set];
            double step = set == "S1" ? GridStep : 5 * GridStep;
            double[] grid = [.. Enumerable.Range(-500, 1000).Select(k => (k + 0.5) * step)];
            double Error(Func<double, double> density) => step * grid.Sum(x => Math.Abs(density(x) - parts.Sum(part => part.Weight * (x < part.Law.Minimum ? 0 : part.Law.Density(x)))));
            var random = new Random(settings.Seed);
            Array.ForEach(parts, part => part.Law.RandomSource = random);
            double[][] errors = [.. Enumerable.Range(0, Math.Min(Repeats, settings.Splits)).Select(_ =>
            {
                var ml = new MLContext(settings.Seed);
                double[] values = [.. Enumerable.Range(0, Rows).Select(_ => parts[Categorical.Sample(random, [.. parts.Select(part => part.Weight)])].Law.Sample())];
                IDataView rows = ml.LoadFeatures(Array.ConvertAll(values, value => (double[])[value]));
                IEnumerable<PolyaTreeModel> models = Methods.Select(method => ml.Transforms.PolyaTreeDensity(options: new() { Method = method }).Fit(rows).Model);
                double silverman = 0.9 * Math.Min(values.StandardDeviation(), values.InterquartileRange() / 1.34) * Math.Pow(Rows, -0.2);
                return (double[])[.. models.Select(model => Error(x => Math.Exp(model.LogDensity([x])))), Error(x => values.Average(value => Normal.PDF(value, silverman, x)))];
            })];
            report.Row([set, .. errors[0].Select((_, k) => Report.Mean([.. errors.Select(each => each[k])]))]);
        }
    }
}
