using System.Diagnostics;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The curve discriminant beside three other classifiers, on the paper's simulations and on real curves; and its size.</summary>
internal sealed class CurveClassifierTable : BenchmarkTable
{
    private const int Repeats = 5;
    private const int Folds = 5;

    private static readonly Func<MLContext, IEstimator<ITransformer>>[] Trainers =
    [
        ml => ml.BinaryClassification.Trainers.CurveDiscriminant(),
        ml => ml.Transforms.NormalizeMeanVariance("Features", fixZero: false).Append(ml.BinaryClassification.Trainers.LbfgsLogisticRegression()),
        ml => ml.BinaryClassification.Trainers.FastTree(),
        ml => ml.BinaryClassification.Trainers.PolyaTree(),
    ];

    public override string Name => "curves";

    public override IReadOnlyList<string> Sets { get; } = ["large", "simulation-3", "simulation-4", "tecator", "phoneme"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        if (sets.Contains("large"))
            Large(settings);
        var report = new Report("Curves: percent error / log-loss", "set", "ours         ", "L-BFGS       ", "FastTree     ", "PolyaTree    ", "stretches: found, wrong");
        foreach (string set in sets.Where(set => set != "large"))
        {
            Trial[] trials = set.StartsWith("simulation", StringComparison.Ordinal) ? Simulated(set[^1] - '0', settings) : Real(set, settings);
            var results = Array.ConvertAll(Trainers, trainer => Array.ConvertAll(trials, trial => Run(trainer, trial, settings.Seed)));
            IEnumerable<string> cells = results.Select(runs => $"{100 * runs.Average(run => run.Error):F1} / {runs.Average(run => run.LogLoss):F3}");
            report.Row([set, .. cells, trials[0].Differs is null ? "" : $"{results[0].Average(run => run.Found):P1}, {results[0].Average(run => run.Wrong):P1}"]);
        }

        Console.WriteLine("\nFound is the share of the differing points that lie in a region, and wrong that of the others.");
    }

    private static Trial[] Simulated(int number, Settings settings) => [.. Enumerable.Range(0, Math.Min(Repeats, settings.Splits)).Select(repeat =>
    {
        Rng rng = new Rng(settings.Seed).Fork(repeat);
        var simulation = new CurveSimulation(number, rng);
        Curve[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => simulation.Draw(rng))];
        return new Trial(Draw(100), Draw(500), simulation.Differs);
    })];

    private static Trial[] Real(string set, Settings settings)
    {
        Curve[] curves = [.. DataFiles.ReadRows(settings.DataFile("curves", set + ".csv")).Select(row => new Curve { Features = [.. row[..^1].Select(value => (float)value)], Label = row[^1] == 1 })];
        new Rng(settings.Seed).Shuffle<Curve>(curves);
        return [.. Enumerable.Range(0, Folds).Select(fold => new Trial([.. curves.Where((_, row) => row % Folds != fold)], [.. curves.Where((_, row) => row % Folds == fold)], null))];
    }

    private static (double Error, double LogLoss, double Found, double Wrong) Run(Func<MLContext, IEstimator<ITransformer>> trainer, Trial trial, int seed)
    {
        var ml = new MLContext(seed);
        ITransformer model = trainer(ml).Fit(Curve.Load(ml, trial.Training));
        double[] chances = [.. model.Transform(Curve.Load(ml, trial.Test)).GetColumn<float>("Probability").Zip(trial.Test, (chance, curve) => curve.Label ? chance : 1.0 - chance)];
        IReadOnlyList<CurveRegion> regions = (model as CurveDiscriminantTransformer)?.Model.Regions ?? [];
        double InRegions(bool differs) => (trial.Differs ?? []).Index().Where(point => point.Item == differs)
            .Select(point => regions.Any(region => region.FirstSlot <= point.Index && point.Index <= region.LastSlot) ? 1.0 : 0).DefaultIfEmpty().Average();
        return (chances.Average(chance => chance > 0.5 ? 0 : 1), -chances.Average(chance => Math.Log(Math.Max(chance, 1e-7))), InRegions(true), InRegions(false));
    }

    private static void Large(Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        var rng = new Rng(settings.Seed);
        Curve Draw(int row)
        {
            double level = 0;
            var curve = new Curve { Label = row % 2 == 0, Features = new float[25_001] };
            for (int j = 0; j < curve.Features.Length; j++)
            {
                level = (0.98 * level) + (0.2 * rng.NextNormal());
                curve.Features[j] = (float)(level + rng.NextNormal() + (curve.Label && j / 200 == 50 ? 1 : 0));
            }

            return curve;
        }

        IDataView rows = Curve.Load(ml, [.. Enumerable.Range(0, 362).Select(Draw)]);
        var (model, seconds) = Report.Time(() => ml.BinaryClassification.Trainers.CurveDiscriminant().Fit(rows));
        double gigabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e9;
        new Report("362 curves of 25,001 points, which differ in slots 10000 to 10199", "fit, s", "the process's peak, GB", "regions", "result")
            .Row($"{seconds:F1}", $"{gigabytes:F2}", string.Join(", ", model.Model.Regions), Report.Verdict(gigabytes <= 1));
    }

    private sealed record Trial(Curve[] Training, Curve[] Test, bool[]? Differs);
}
