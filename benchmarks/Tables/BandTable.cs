using MathNet.Numerics.Distributions;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>How often the 95% bands of the default Bayesian density hold the truth, from 100 rows of a symmetric and of a skewed law.</summary>
internal sealed class BandTable : BenchmarkTable
{
    private const int Samples = 200;
    private const int Rows = 100;
    private const double Floor = 0.9;

    private static readonly double[] Percentiles = [0.06, 0.5, 0.76, 0.95, 0.99];

    public override string Name => "bands";

    public override IReadOnlyList<string> Sets { get; } = ["normal", "lognormal"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("The share of samples whose band holds the truth, by percentile", ["law", "band      ", .. Percentiles.Select(share => $"{100 * share}"), "result"]);
        foreach (string set in sets)
        {
            double FromNormal(double z) => set == "normal" ? z : Math.Exp(z);
            double[] values = Array.ConvertAll(Percentiles, share => FromNormal(Normal.InvCDF(0, 1, share)));
            double[] densities = Array.ConvertAll(values, value => set == "normal" ? Normal.PDF(0, 1, value) : LogNormal.PDF(0, 1, value));
            var bands = new TrainingContext(0, new TreeFlowOptions()).Map(Math.Min(Samples, settings.Splits), sample =>
            {
                var ml = new MLContext(settings.Seed);
                Rng rng = new Rng(settings.Seed).Fork(sample);
                PolyaTreeModel model = ml.Transforms.PolyaTreeDensity().Fit(ml.LoadFeatures([.. Enumerable.Range(0, Rows).Select(_ => (double[])[FromNormal(rng.NextNormal())])])).Model;
                return (Cumulative: model.CumulativeBand(values), Density: model.DensityBand(values));
            });

            void Row(string name, IEnumerable<IReadOnlyList<CredibleInterval>> each, double[] truths)
            {
                double[] holds = [.. truths.Select((truth, k) => each.Average(band => band[k].Lower <= truth && truth <= band[k].Upper ? 1.0 : 0))];
                report.Row([set, name, .. holds.Select(share => $"{share:P0}"), Report.Verdict(holds[^2..].Min() >= Floor)]);
            }

            Row("cumulative", bands.Select(band => band.Cumulative), Percentiles);
            Row("density", bands.Select(band => band.Density), densities);
        }
    }
}
