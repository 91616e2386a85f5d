using System.Globalization;
using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The three clusters of Christensen and Ma (2020), section 6.3: 15, 10 and 5 groups of 300 rows, each mixing a uniform law with its cluster's Beta law.</summary>
internal sealed class GroupClusterTable : BenchmarkTable
{
    private const int Repeats = 10;
    private const int RowsInEach = 300;

    private static readonly (int Groups, double A, double B)[] Clusters = [(15, 1, 5), (10, 3, 3), (5, 5, 1)];

    public override string Name => "group-clusters";

    public override IReadOnlyList<string> Sets { get; } = ["three-clusters"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Clusters of groups", "repeat", "sizes found     ", "seconds", "exactly right");
        int[] truth = [.. Clusters.SelectMany((cluster, k) => Enumerable.Repeat(k, cluster.Groups))];
        for (int repeat = 0; repeat < Math.Min(Repeats, settings.Splits); repeat++)
        {
            var ml = new MLContext(settings.Seed);
            Rng rng = new Rng(settings.Seed).Fork(repeat);
            double[] weights = [.. truth.Select(_ => BetaSampler.Draw(rng, 10, 10))];
            NumberRow Draw(int group)
            {
                var (_, a, b) = Clusters[truth[group]];
                return new() { Group = group, Features = [(float)(rng.NextDouble() < weights[group] ? rng.NextDouble() : BetaSampler.Draw(rng, a, b))] };
            }

            IDataView rows = NumberRow.Load(ml, [.. Enumerable.Range(0, truth.Length * RowsInEach).Select(row => Draw(row / RowsInEach))]);
            PolyaTreeModel model = ml.Transforms.PolyaTreeDensity("LogDensity", "Features", "Group").Fit(rows).Model;
            var (found, seconds) = Report.Time(model.ClusterGroups);
            bool isRight = found.Count == Clusters.Length && found.All(names => names.DistinctBy(name => truth[int.Parse(name, CultureInfo.InvariantCulture)]).Count() == 1);
            report.Row($"{repeat + 1}", string.Join(", ", found.Select(names => names.Count)), $"{seconds:F2}", isRight ? "yes" : "no");
        }
    }
}
