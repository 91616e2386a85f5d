using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli.Tests;

/// <summary>A row with markup and control characters in its names, far values, a constant, gaps and many categories.</summary>
internal sealed class AwkwardRow
{
    public const string Markup = "<script>x_{1}&\"</svg>";
    public const string LongName = "The amount that the customer paid, in the currency of the shop, after every discount and before any tax \u0001\u202E (net)";

    public static readonly string[] Columns =
        [Markup, LongName, nameof(Score), nameof(Twin), nameof(Constant), nameof(Town), nameof(Day), nameof(Paid), nameof(Serial)];

    [ColumnName(Markup)] public string Kind { get; set; }
    [ColumnName(LongName)] public double Amount { get; set; }
    public float Score { get; set; }
    public float Twin { get; set; }
    public double Constant { get; set; }
    public string Town { get; set; }
    public DateTime Day { get; set; }
    public bool Paid { get; set; }
    public double Serial { get; set; }

    /// <summary>
    /// Seeded rows, of which the eighth has a huge amount.
    /// Once changed, they have a new kind, a bump of amounts, and a twin that runs the other way.
    /// </summary>
    public static IDataView View(int count, int seed = 1, bool changed = false) => new MLContext(1).Data.LoadFromEnumerable(Rows(count, seed, changed));

    private static IEnumerable<AwkwardRow> Rows(int count, int seed, bool changed)
    {
        var random = new Random(seed);
        for (int row = 0; row < count; row++)
        {
            double score = Bell();
            yield return new AwkwardRow
            {
                Kind = changed && random.Next(8) == 0 ? "new"
                    : random.Next(20) == 0 ? ""
                    : score + Bell() > 0 ? "<img src=x>" : "東京都千代田区の長い名前の店\0\uD800",
                Amount = row == 7 ? 1e12
                    : random.Next(15) == 0 ? double.NaN
                    : changed && random.Next(5) == 0 ? 250 + (5 * Bell())
                    : 100 * Math.Exp((score + Bell()) / 2),
                Score = (float)score,
                Twin = (float)((changed ? -score : score) + (0.4 * Bell())),
                Constant = 7,
                Town = "Town " + (char)('A' + random.Next(26)) + (char)('a' + random.Next(2)),
                Day = random.Next(30) == 0 ? default : new DateTime(2024, 1, 1).AddDays(random.Next(400)),
                Paid = random.Next(changed ? 2 : 5) > 0,
                Serial = 1e9 + (Bell() / 100),
            };
        }

        double Bell() => 2 * (random.NextDouble() + random.NextDouble() + random.NextDouble() - 1.5);
    }
}
