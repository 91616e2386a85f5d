using System.Globalization;
using MathNet.Numerics.Distributions;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Drift on real tables: random samples for false alarms, and planted changes for power, beside chi-square and Kolmogorov-Smirnov tests.</summary>
internal sealed class DriftTablesTable : BenchmarkTable
{
    private const int Rows = 2000;
    private const int Repeats = 30;
    private const double FalseAlarmRate = 0.05;
    private const double ShareMove = 0.05;

    /// <summary>The share of the rows that get another unit, or another row's value.</summary>
    private const double UnitShare = 0.02;
    private const double RelationShare = 0.3;
    private const int UnitFactor = 100;

    /// <summary>A number with at most this many values is taken as categories, for a subgroup and by the peer.</summary>
    private const int FewValues = 12;

    private static readonly OrderedDictionary<string, Func<MixedTable, string[][], Random, string[][]>> Changes = new()
    {
        ["none"] = (_, rest, _) => rest[..Rows],
        ["subgroup"] = GrowSubgroup,
        ["unit"] = ChangeUnit,
        ["relation"] = BreakRelation,
    };

    public override string Name => "drift-tables";

    public override IReadOnlyList<string> Sets { get; } = ["adult", "default", "magic", "diamonds", "taxis"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        int repeats = Math.Min(Repeats, settings.Splits);
        var report = new Report($"Of {repeats} comparisons of {Rows:N0} rows a side, those that found drift: ours / chi-square and KS", ["set     ", .. Changes.Keys.Select(name => name.PadLeft(9))]);
        List<(int Ours, int Peer)[]> found = [];
        foreach (string name in sets)
        {
            MixedTable table = MixedTable.Read(settings.DataFile("tables", name + ".csv"));
            found.Add([.. Changes.Values.Select(change =>
            {
                var trials = Enumerable.Range(0, repeats).AsParallel().Select(repeat => Try(table, change, (1000 * settings.Seed) + repeat)).ToArray();
                return (trials.Count(trial => trial.Ours), trials.Count(trial => trial.Peer));
            })]);
            report.Row([name, .. found[^1].Select(count => $"{count.Ours} / {count.Peer}")]);
        }

        report.Row(["all", .. Changes.Select((_, k) => $"{found.Sum(set => set[k].Ours)} / {found.Sum(set => set[k].Peer)}")]);
    }

    private static (bool Ours, bool Peer) Try(MixedTable table, Func<MixedTable, string[][], Random, string[][]> change, int seed)
    {
        var random = new Random(seed);
        string[][] rows = [.. table.Rows];
        random.Shuffle(rows);
        MixedTable reference = table with { Rows = rows[..Rows] };
        MixedTable current = table with { Rows = change(reference, rows[Rows..], random) };
        var ml = new MLContext(seed);
        DriftReport report = ml.Data.CompareDistributions(reference.Load(ml), current.Load(ml), options: new() { NumberOfThreads = 1 });
        return (report.HasDrift, Enumerable.Range(0, table.Names.Length).Any(j => PValue(reference, current, j) < FalseAlarmRate / table.Names.Length));
    }

    private static bool IsCategory(MixedTable table, int j) => table.Kinds[j] == DataKind.String || table.Rows.Select(row => row[j]).Distinct().Count() <= FewValues;

    /// <summary>A category that holds a tenth to a half of the rows gains five points.</summary>
    private static string[][] GrowSubgroup(MixedTable table, string[][] rest, Random random)
    {
        var subgroups = Enumerable.Range(0, table.Names.Length).Where(j => IsCategory(table, j))
            .SelectMany(j => rest.CountBy(row => row[j]).Select(count => (Column: j, Value: count.Key, Share: (double)count.Value / rest.Length)))
            .Where(subgroup => subgroup.Share is >= 0.1 and <= 0.5)
            .ToArray();
        var (column, value, share) = subgroups[random.Next(subgroups.Length)];
        int inside = Binomial.Sample(random, share + ShareMove, Rows);
        return [.. rest.Where(row => row[column] == value).Take(inside), .. rest.Where(row => row[column] != value).Take(Rows - inside)];
    }

    private static string[][] ChangeUnit(MixedTable table, string[][] rest, Random random)
    {
        int column = AnyNumber(table, random);
        string Scaled(string cell) => cell.Length == 0 ? cell : (UnitFactor * double.Parse(cell, CultureInfo.InvariantCulture)).ToString(CultureInfo.InvariantCulture);
        return [.. rest[..Rows].Select(row => random.NextDouble() < UnitShare ? With(row, column, Scaled(row[column])) : row)];
    }

    private static string[][] BreakRelation(MixedTable table, string[][] rest, Random random)
    {
        int column = AnyNumber(table, random);
        return [.. rest[..Rows].Select((row, i) => random.NextDouble() < RelationShare ? With(row, column, rest[Rows + i][column]) : row)];
    }

    private static int AnyNumber(MixedTable table, Random random) =>
        random.GetItems<int>([.. Enumerable.Range(0, table.Names.Length).Where(j => table.Kinds[j] == DataKind.Double && !IsCategory(table, j))], 1)[0];

    private static string[] With(string[] row, int column, string cell) => [.. row[..column], cell, .. row[(column + 1)..]];

    /// <summary>Chi-square for categories and Kolmogorov-Smirnov for the rest, on two samples of equal size.</summary>
    private static double PValue(MixedTable reference, MixedTable current, int j)
    {
        var values = reference.Rows.Select(row => (Cell: row[j], Step: 1)).Concat(current.Rows.Select(row => (Cell: row[j], Step: -1)))
            .GroupBy(row => row.Cell, (cell, rows) => (Cell: cell, Excess: rows.Sum(row => row.Step), Count: rows.Count()))
            .ToArray();
        if (IsCategory(reference, j))
            return values.Length < 2 ? 1 : 1 - ChiSquared.CDF(values.Length - 1, values.Sum(value => (double)value.Excess * value.Excess / value.Count));
        int gap = 0;
        int widest = 0;
        foreach (var value in values.OrderBy(value => double.TryParse(value.Cell, CultureInfo.InvariantCulture, out double number) ? number : 0).ThenBy(value => value.Cell, StringComparer.Ordinal))
        {
            gap += value.Excess;
            widest = Math.Max(widest, Math.Abs(gap));
        }

        return 2 * Math.Exp(-(double)widest * widest / Rows);
    }
}
