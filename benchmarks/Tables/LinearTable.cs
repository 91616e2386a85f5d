using MathNet.Numerics;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The linear regression: how often its intervals hold, Li's two-peaked scenario, lme4's sleep study, and its speed.</summary>
internal sealed class LinearTable : BenchmarkTable
{
    private const int Tables = 200;
    private const int Rows = 100;

    private static readonly double[] Slopes = [1, -1];

    private static readonly OrderedDictionary<string, Func<Rng, double>> Errors = new()
    {
        ["normal"] = rng => rng.NextNormal(),
        ["skewed"] = rng => Math.Exp(rng.NextNormal()),

        // Li (2013), Table 7-2: the log of an even mixture of N(1, 0.15²) and N(3, 0.15²).
        ["two-peaked"] = rng => Math.Log(1 + (2 * rng.Next(2)) + (0.15 * rng.NextNormal())),
    };

    public override string Name => "linear";

    public override IReadOnlyList<string> Sets { get; } = [.. Errors.Keys, "sleepstudy", "many-groups"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        if (sets.Any(Errors.ContainsKey))
            Coverage([.. sets.Where(Errors.ContainsKey)], settings);
        if (sets.Contains("sleepstudy"))
            SleepStudy(settings);
        if (sets.Contains("many-groups"))
            Speed(settings);
    }

    private static void Coverage(string[] sets, Settings settings)
    {
        int count = Math.Min(Tables, settings.Splits);
        var report = new Report($"{count} tables of {Rows} rows, for a coin's slope and a normal feature's", "errors", "95% holds    ", "squared error    ", "least squares'   ", "warned", "result");
        foreach (string set in sets)
        {
            var fits = Enumerable.Range(0, count).Select(table => FitOne(Errors[set], new Rng(settings.Seed).Fork(table))).ToArray();
            double[] holds = [.. Slopes.Select((slope, j) => fits.Average(fit => fit.Ours[j].Lower <= slope && slope <= fit.Ours[j].Upper ? 1.0 : 0))];
            double[] errors = [.. Slopes.Select((slope, j) => fits.Average(fit => Math.Pow(fit.Ours[j].Estimate - slope, 2)))];
            double[] plain = [.. Slopes.Select((slope, j) => fits.Average(fit => Math.Pow(fit.Plain[j] - slope, 2)))];
            bool passes = holds.All(share => share is >= 0.9 and <= 0.98) && (set != "two-peaked" || errors.Max() < 0.001);
            report.Row(set, $"{holds[0]:P1}, {holds[1]:P1}", $"{errors[0]:F5}, {errors[1]:F5}", $"{plain[0]:F5}, {plain[1]:F5}", $"{fits.Count(fit => fit.Warned)}", Report.Verdict(passes));
        }
    }

    private static (Coefficient[] Ours, double[] Plain, bool Warned) FitOne(Func<Rng, double> error, Rng rng)
    {
        var ml = new MLContext(rng.Next(int.MaxValue));
        double[][] x = [.. Enumerable.Range(0, Rows).Select(_ => (double[])[rng.Next(2), rng.NextNormal()])];
        double[] y = Array.ConvertAll(x, row => (Slopes[0] * row[0]) + (Slopes[1] * row[1]) + error(rng));
        var fit = ml.Regression.Trainers.PolyaTree("Label", ["Features"]).Fit(ml.LoadLabelled([.. x.Zip(y, (row, label) => (double[])[.. row, label])]));
        return ([.. fit.Model.Coefficients.Skip(1)], Fit.MultiDim(x, y, intercept: true)[1..], fit.Warnings.Count > 0);
    }

    /// <summary>The figures of lme4 are those of lmer(reaction ~ days + (1 | subject)).</summary>
    private static void SleepStudy(Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        var fit = ml.Regression.Trainers.PolyaTree("reaction", ["days"], "subject").Fit(MixedTable.Read(settings.DataFile("groups", "sleepstudy.csv")).Load(ml));
        var report = new Report("The sleep study, with an effect for each subject", "term", "ours                      ", "lme4", "its error", "gap in errors", "result");
        foreach (var (ours, (estimate, error)) in fit.Model.Coefficients.Zip([(251.41, 9.75), (10.467, 0.804)]))
        {
            double gap = Math.Abs(ours.Estimate - estimate) / error;
            report.Row(ours.Name, $"{ours.Estimate:F2} ({ours.Lower:F2} to {ours.Upper:F2})", $"{estimate:F2}", $"{error:F2}", $"{gap:F2}", Report.Verdict(gap <= 0.5));
        }
    }

    private static void Speed(Settings settings)
    {
        const double Floor = 20;
        var ml = new MLContext(settings.Seed);
        var rng = new Rng(settings.Seed);
        int count = settings.Rows ?? 10_000;
        double[] effects = [.. Enumerable.Range(0, count / 10).Select(_ => rng.NextNormal())];
        NumberRow Draw(int row)
        {
            float[] features = [.. Enumerable.Range(0, 10).Select(_ => (float)rng.NextNormal())];
            return new() { Features = features, Group = row / 10, Label = (float)(features.Sum() + effects[row / 10] + rng.NextNormal()) };
        }

        IDataView rows = NumberRow.Load(ml, [.. Enumerable.Range(0, effects.Length * 10).Select(Draw)]);
        double fastTree = Enumerable.Range(0, 3).Select(_ => Report.Time(() => ml.Regression.Trainers.FastTree().Fit(rows)).Seconds).Order().ElementAt(1);
        var (fit, seconds) = Report.Time(() => ml.Regression.Trainers.PolyaTree("Label", ["Features"], "Group").Fit(rows));
        double holds = fit.Model.GroupEffects.Zip(effects, (ours, truth) => ours.Lower <= truth && truth <= ours.Upper ? 1.0 : 0).Average();
        new Report($"{count:N0} rows of 10 features in {effects.Length:N0} groups", "fit, s", "FastTree's", "ratio", "effects held", "warnings", "result")
            .Row($"{seconds:F2}", $"{fastTree:F2}", $"{seconds / fastTree:F1}", $"{holds:P1}", $"{fit.Warnings.Count}", Report.Verdict(seconds <= Floor * fastTree));
    }
}
