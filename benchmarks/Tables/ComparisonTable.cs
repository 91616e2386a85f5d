using MathNet.Numerics.Statistics;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>How often <c>CompareCurves</c> and <c>CompareClusters</c> find a change, name the right one, and alarm without one.</summary>
internal sealed class ComparisonTable : BenchmarkTable
{
    /// <summary>Curves are quick to compare, and 1,000 repeats measure a false-alarm rate to 0.6 points. For clusters, 100 measure it to 2.</summary>
    private const int CurveRepeats = 1000;
    private const int ClusterRepeats = 100;
    private const double MostFalseAlarms = 0.07;

    private static readonly string[] CurveSets = ["white-curves", "wandering-curves", "phoneme", "tecator"];
    private static readonly string[] ClusterSets = ["segments", "skewed-segments"];

    public override string Name => "comparisons";

    public override IReadOnlyList<string> Sets { get; } = [.. CurveSets, .. ClusterSets];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("The share of comparisons", "set             ", "change", "repeats", "found", "named rightly", "seconds each", "result");
        foreach (var (set, change) in sets.SelectMany(set => (CurveSets.Contains(set) ? ["none", "bump"] : (string[])["none", "size", "shift"]).Select(change => (set, change))))
        {
            int repeats = Math.Min(CurveSets.Contains(set) ? CurveRepeats : ClusterRepeats, settings.Splits);
            Func<Rng, (bool Found, bool Named)> run = CurveSets.Contains(set) ? Curves(set, change, settings) : rng => Clusters(set, change, rng);
            var (results, seconds) = Report.Time(() => Enumerable.Range(0, repeats).Select(repeat => run(new Rng(settings.Seed).Fork(repeat))).ToArray());
            double found = results.Average(result => result.Found ? 1 : 0);
            bool isNull = change == "none";
            report.Row(set, change, $"{repeats}", $"{found:P1}", isNull ? "" : $"{results.Average(result => result.Named ? 1 : 0):P0}", $"{seconds / repeats:F2}", isNull ? Report.Verdict(found <= MostFalseAlarms) : "");
        }
    }

    /// <summary>Two groups of 20 curves. The second may have a bump of one standard deviation over a tenth of the curve.</summary>
    private static Func<Rng, (bool, bool)> Curves(string set, string change, Settings settings)
    {
        double[][]? real = set.EndsWith("curves", StringComparison.Ordinal) ? null : [.. DataFiles.ReadRows(settings.DataFile("curves", set + ".csv")).Select(row => row[..^1])];
        return rng =>
        {
            double[][] curves = real is null ? [.. Enumerable.Range(0, 40).Select(_ => Wander(set == "white-curves" ? 0 : 0.97, rng))] : Arrays.Gather(real, rng.Permutation(real.Length)[..40]);
            int length = curves[0].Length;
            double height = change == "bump" ? curves.Select(curve => curve[length / 2]).StandardDeviation() : 0;
            double Bump(int j) => height * Math.Max(0, double.CosPi(Math.Min(Math.Abs(j - (length / 2.0)) / (0.1 * length), 1)));
            var ml = new MLContext(1);
            Curve[] rows = [.. curves.Select((curve, row) => new Curve { Label = row % 2 == 1, Features = [.. curve.Select((value, j) => (float)(value + (row % 2 * Bump(j))))] })];
            CurveComparison result = ml.Data.CompareCurves(Curve.Load(ml, rows), "Features", "Label");
            bool IsNear(CurveRegion region) => region.FirstSlot >= 0.35 * length && region.LastSlot <= 0.65 * length;
            return (result.Probability > 0.5, result.Regions.Any(region => region.FirstSlot <= length / 2 && length / 2 <= region.LastSlot) && result.Regions.All(IsNear));
        };
    }

    private static double[] Wander(double carry, Rng rng)
    {
        var curve = new double[300];
        curve[0] = rng.NextNormal();
        for (int j = 1; j < curve.Length; j++)
            curve[j] = (carry * curve[j - 1]) + (Math.Sqrt(1 - (carry * carry)) * rng.NextNormal());
        return curve;
    }

    /// <summary>Three segments in three columns and 1,000 rows. The smallest may grow from 10% to 19%, or move by one standard deviation.</summary>
    private static (bool, bool) Clusters(string set, string change, Rng rng)
    {
        double[][] centers = [[0, 0, 0], [4, 0, 1], [0, 5, -1]];
        var ml = new MLContext(1);
        IDataView Sample(string own) => ml.LoadFeatures([.. Enumerable.Range(0, 1000).Select(_ =>
        {
            int segment = rng.NextDouble() < (own == "size" ? 0.19 : 0.1) ? 2 : rng.Next(3) / 2;
            double Noise(int j) => set == "segments" || j < 2 ? rng.NextNormal() : Math.Exp(0.7 * rng.NextNormal());
            return centers[segment].Select((center, j) => center + Noise(j) + (own == "shift" && segment == 2 && j == 0 ? 1 : 0)).ToArray();
        })]);

        ClusterComparison result = ml.Data.CompareClusters(Sample("none"), Sample(change));
        ClusterChange[] changed = [.. result.Clusters.Where(cluster => cluster.HasMoved || cluster.HasResized)];
        return (result.Probability > 0.5, changed.Length > 0 && changed.All(cluster => cluster.Center[1] > 3 && cluster.HasMoved == (change == "shift") && cluster.HasResized == (change == "size")));
    }
}
