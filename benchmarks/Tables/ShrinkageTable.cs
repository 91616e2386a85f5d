using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Shrunken estimates beside James-Stein's, Li's two real tables, and the time for a million rates.</summary>
internal sealed class ShrinkageTable : BenchmarkTable
{
    private const int Repeats = 20;

    /// <summary>Each law of the true values, with the most squared error allowed as a share of James-Stein's. The noise is standard normal.</summary>
    private static readonly OrderedDictionary<string, (Func<Rng, double> Draw, double Floor)> Laws = new()
    {
        ["normal"] = (rng => rng.NextNormal(), 1.05),
        ["wide-normal"] = (rng => 3 * rng.NextNormal(), 1.05),
        ["two-peaks"] = (rng => (6 * rng.Next(2)) + (0.5 * rng.NextNormal()), 0.85),
        ["rare-effects"] = (rng => rng.Next(20) == 0 ? 5 * rng.NextNormal() : 0, 1),
    };

    /// <summary>The infected and the totals, treated and then control, of the 14 trials in Table 4-6 of Li (2013).</summary>
    private static readonly int[][] Trials =
    [
        [14, 45, 23, 46], [22, 55, 33, 57], [27, 74, 40, 77], [11, 75, 16, 75], [4, 28, 12, 60], [51, 131, 65, 140], [33, 91, 40, 92],
        [24, 161, 32, 170], [14, 49, 15, 47], [14, 48, 14, 49], [15, 51, 14, 50], [34, 162, 31, 160], [45, 220, 40, 220], [47, 220, 40, 220],
    ];

    public override string Name => "shrinkage";

    public override IReadOnlyList<string> Sets { get; } = [.. Laws.Keys, "thumbtacks", "digestive", "million"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var ml = new MLContext(settings.Seed);
        if (sets.Any(Laws.ContainsKey))
            Simulated(ml, sets.Where(Laws.ContainsKey), settings);
        if (sets.Contains("thumbtacks"))
            Thumbtacks(ml, settings);
        if (sets.Contains("digestive"))
            Digestive(ml);
        if (sets.Contains("million"))
            Million(ml, settings);
    }

    private static void Simulated(MLContext ml, IEnumerable<string> sets, Settings settings)
    {
        var report = new Report("Squared error of shrunken estimates", "true values", "units", "ours", "James-Stein", "ratio", "95% holds", "result");
        foreach (var (set, units) in sets.SelectMany(set => ((int[])[100, 1000, 10_000]).Select(units => (set, units))))
        {
            var runs = Enumerable.Range(0, Math.Min(Repeats, settings.Splits)).Select(run => RunOne(ml, Laws[set].Draw, units, new Rng(settings.Seed).Fork(run))).ToArray();
            double ours = runs.Average(run => run.Ours);
            double stein = runs.Average(run => run.Stein);
            report.Row(set, $"{units}", $"{ours:F3}", $"{stein:F3}", $"{ours / stein:F3}", $"{runs.Average(run => run.Holds):P1}", Report.Verdict(ours <= Laws[set].Floor * stein));
        }
    }

    private static (double Ours, double Stein, double Holds) RunOne(MLContext ml, Func<Rng, double> law, int units, Rng rng)
    {
        double[] truth = [.. Enumerable.Range(0, units).Select(_ => law(rng))];
        double[] seen = Array.ConvertAll(truth, value => value + rng.NextNormal());
        IDataView rows = ml.Data.LoadFromEnumerable(seen.Select(value => new Unit(value, 1)));
        IDataView shrunk = ml.Transforms.ShrinkEstimates("Out", "First", "Second").Fit(rows).Transform(rows);
        double mean = seen.Average();
        double kept = Math.Max(0, 1 - ((units - 3) / seen.Sum(value => Math.Pow(value - mean, 2))));
        return (
            Distance.MSE(truth, [.. shrunk.GetColumn<float>("Out")]),
            Distance.MSE(truth, Array.ConvertAll(seen, value => mean + (kept * (value - mean)))),
            shrunk.GetColumn<float[]>("OutInterval").Zip(truth, (ends, value) => ends[0] <= value && value <= ends[1] ? 1.0 : 0).Average());
    }

    private static void Thumbtacks(MLContext ml, Settings settings)
    {
        IDataView rows = MixedTable.Read(settings.DataFile("groups", "thumbtacks.csv")).Load(ml);
        ShrinkageModel law = ml.Transforms.ShrinkRates("Out", "successes", "trials").Fit(rows).Model;
        double[] edges = [.. Enumerable.Range(6, 14).Select(k => k / 20.0)];
        var report = new Report($"Thumbtacks: the share of tacks by true rate (mean {law.Mean:F3}, sd {law.StdDev:F3}). Li's Figure 4-7 has two modes", "from", "to", "share");
        foreach (var (from, to) in edges.Zip(edges.Skip(1)))
            report.Row($"{from:F2}", $"{to:F2}", $"{law.CumulativeDistribution(to) - law.CumulativeDistribution(from):P1}");
    }

    private static void Digestive(MLContext ml)
    {
        static Unit LogOddsRatio(int[] trial)
        {
            double[] cells = [trial[0], trial[1] - trial[0], trial[2], trial[3] - trial[2]];
            return new(Math.Log(cells[0] * cells[3] / (cells[1] * cells[2])), Math.Sqrt(cells.Sum(cell => 1 / cell)));
        }

        IDataView rows = ml.Data.LoadFromEnumerable(Trials.Select(LogOddsRatio));
        ShrinkageTransformer fit = ml.Transforms.ShrinkEstimates("Out", "First", "Second").Fit(rows);
        double[] ratios = [.. fit.Transform(rows).GetColumn<float>("Out").Select(value => Math.Exp(value))];
        var report = new Report("The digestive-tract trials: the law of the log odds ratio, and three trials' odds ratios", "source", "mean", "sd", "trial 1", "trial 12", "trial 14");
        report.Row("ours", $"{fit.Model.Mean:F2}", $"{fit.Model.StdDev:F2}", $"{ratios[0]:F2}", $"{ratios[11]:F2}", $"{ratios[13]:F2}");
        report.Row("Li, M = 2", "-0.22", "0.30", "0.65", "0.98", "1.07");
        report.Row("Li, M = 3", "-0.20", "0.20", "0.73", "0.90", "0.97");
    }

    private static void Million(MLContext ml, Settings settings)
    {
        var random = new Random(settings.Seed);
        Unit Draw()
        {
            int trials = (int)Math.Exp(6 * random.NextDouble());
            return new(Binomial.Sample(random, Beta.Sample(random, 2, 20), trials), trials);
        }

        int count = settings.Rows ?? 1_000_000;
        IDataView rows = ml.Data.LoadFromEnumerable(Enumerable.Range(0, count).Select(_ => Draw()).ToArray());
        double Median(Func<object> work) => Enumerable.Range(0, 3).Select(_ => Report.Time(work).Seconds).Order().ElementAt(1);
        double pass = Median(() => ml.Data.CreateEnumerable<Unit>(rows, reuseRowObject: true).Sum(unit => unit.First));
        ShrinkageEstimator estimator = ml.Transforms.ShrinkRates("Out", "First", "Second");
        ShrinkageTransformer fit = estimator.Fit(rows);
        new Report($"{count:N0} rates of 1 to 400 trials, in seconds", "one pass", "fit", "scoring")
            .Row($"{pass:F2}", $"{Median(() => estimator.Fit(rows)):F2}", $"{Median(() => fit.Transform(rows).GetColumn<float>("Out").Sum()):F2}");
    }

    private sealed class Unit(double first, double second)
    {
        public Unit()
            : this(0, 0)
        {
        }

        public double First { get; set; } = first;

        public double Second { get; set; } = second;
    }
}
