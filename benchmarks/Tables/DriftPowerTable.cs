using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>How often drift is found in the local-change scenarios of Soriano (2015) and of Awaya and Ma (2024), beside Kolmogorov-Smirnov.</summary>
internal sealed class DriftPowerTable : BenchmarkTable
{
    private const double FalseAlarmRate = 0.05;

    // Soriano's appendix A.2: each component's weight, mean and covariance.
    private static readonly Component[] Shifting =
        [new(.11, 9, 9.9, 2.9, .5, 1.1), new(.16, 0, 4.4, 1.2, -.6, 2.8), new(.25, -2.3, -9.7, 2.3, -1, 1.7), new(.39, 3.4, 5.9, 1.1, -.4, 2.9), new(.09, 5.8, -9.5, 3, .2, 1)];

    private static readonly Component[] Spreading =
        [new(.19, .9, -7.2, .5, -.1, .3), new(.08, -5.7, 3.3, 1.3, .7, 2.7), new(.33, -6.3, -2.1, 1, -.3, 3), new(.27, 7.5, -3.1, 2.9, .5, 1.1), new(.13, -3.1, 9.5, 2.4, -.9, 1.6)];

    private static readonly Component[] Three = [new(1, -2.5, 1, .5, 0, .7), new(1, 1, -2, .5, 0, .7), new(1, 2, 2.5, .5, 0, .7)];
    private static readonly Component[] Standard = [new(1, 0, 0, 1, 0, 1)];

    private static readonly Change[] Changes =
    [
        new("shift-1", 200, 200, (random, now) => Bump(random, now ? 0.88 : 0.9, 0.01)),
        new("spread-1", 200, 200, (random, now) => Bump(random, 0.8, now ? 0.04 : 0.01)),
        new("shift-2", 400, 100, Pairs(Shifting, first => first with { X = first.X + 1, Y = first.Y + 1 }, 1, 1)),
        new("spread-2", 400, 100, Pairs(Spreading, first => first with { XX = 5 * first.XX, XY = 5 * first.XY, YY = 5 * first.YY }, 1, 1)),
        new("shift-50", 2000, 10, Pairs(Three, first => first with { X = first.X - 0.5, Y = first.Y - 0.5 }, 25, 5)),
        new("spread-50", 2000, 10, Pairs(Three, first => first with { XX = first.XX - 0.4, YY = first.YY - 0.4 }, 25, 5)),
        new("correlation-50", 2000, 10, Pairs(Standard, first => first with { XY = 0.75 }, 25, 5)),
        new("correlation-12", 500, 50, Pairs(Standard, first => first with { XY = 0.4 }, 6, 1)),
    ];

    public override string Name => "drift-power";

    public override IReadOnlyList<string> Sets => [.. Changes.Select(change => change.Name)];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Comparisons that found drift, %", "scenario      ", "rows", "repeats", "HasDrift", "columns", "joint", "KS", "HasDrift, no change", "KS, no change");
        foreach (Change change in Changes.Where(change => sets.Contains(change.Name)))
        {
            int repeats = Math.Min(change.Repeats, settings.Splits);
            bool[][] found = [.. Enumerable.Range(0, repeats).AsParallel().Select(repeat => Try(change, (1000 * settings.Seed) + repeat))];
            report.Row([change.Name, $"{change.Rows}", $"{repeats}", .. found[0].Select((_, test) => $"{100.0 * found.Count(one => one[test]) / repeats:F1}")]);
        }
    }

    private static bool[] Try(Change change, int seed)
    {
        var (ml, random) = (new MLContext(seed), new MersenneTwister(seed));
        double[][] Sample(bool now) => [.. Enumerable.Range(0, change.Rows).Select(_ => change.Draw(random, now))];
        double[][] reference = Sample(now: false), same = Sample(now: false), changed = Sample(now: true);
        DriftReport Compare(double[][] current) => ml.Data.CompareDistributions(ml.LoadFeatures(reference), ml.LoadFeatures(current), options: new() { NumberOfThreads = 1 });
        DriftReport report = Compare(changed);
        return [report.HasDrift, report.Columns.Any(column => column.Drifted), report.Joint.Drifted, KolmogorovSmirnov(reference, changed), Compare(same).HasDrift, KolmogorovSmirnov(reference, same)];
    }

    /// <summary>Whether any column of two equally large samples without ties passes the asymptotic test, with Bonferroni's correction.</summary>
    private static bool KolmogorovSmirnov(double[][] reference, double[][] current)
    {
        int columns = reference[0].Length;
        double mostRowsApart = Math.Sqrt(reference.Length * Math.Log(2 * columns / FalseAlarmRate));
        return Enumerable.Range(0, columns).Any(j =>
        {
            int gap = 0;
            return reference.Select(row => (Value: row[j], Step: 1)).Concat(current.Select(row => (Value: row[j], Step: -1))).OrderBy(row => row.Value).Any(row => Math.Abs(gap += row.Step) > mostRowsApart);
        });
    }

    private static double[] Bump(Random random, double mean, double spread) => [random.NextDouble() < 0.9 ? Normal.Sample(random, 0.2, 0.05) : Normal.Sample(random, mean, spread)];

    /// <summary>Independent pairs of columns from one mixture. In the current sample, the first few have their first component changed.</summary>
    private static Func<Random, bool, double[]> Pairs(Component[] mixture, Func<Component, Component> change, int pairs, int changing)
    {
        double[] weights = Array.ConvertAll(mixture, component => component.Weight);
        Component[] changed = [change(mixture[0]), .. mixture[1..]];
        return (random, now) => [.. Enumerable.Range(0, pairs).SelectMany(pair => (now && pair < changing ? changed : mixture)[Categorical.Sample(random, weights)].Draw(random))];
    }

    private sealed record Change(string Name, int Rows, int Repeats, Func<Random, bool, double[]> Draw);

    private sealed record Component(double Weight, double X, double Y, double XX, double XY, double YY)
    {
        public double[] Draw(Random random)
        {
            double x = Normal.Sample(random, 0, Math.Sqrt(XX));
            return [X + x, Normal.Sample(random, Y + (x * XY / XX), Math.Sqrt(YY - (XY * XY / XX)))];
        }
    }
}
