using System.Diagnostics.CodeAnalysis;
using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow.Manual.Tests;

/// <summary>What the manual's code uses without declaring it: a context, and views that hold every column it names.</summary>
[SuppressMessage("Style", "IDE1006", Justification = "The pages see these properties as local variables.")]
public sealed class Givens
{
    /// <summary>Makes the rows for a page. <c>Label</c> is a class on the pages that need one, and otherwise a number.</summary>
    public Givens(string page)
    {
        string label = page is "docs/classification.md" or "docs/screening.md" ? nameof(Row.Heavy) : nameof(Row.Demand);
        data = View(seed: 1);
        newRows = View(seed: 2);

        IDataView View(int seed)
        {
            var rows = ml.Data.LoadFromEnumerable(Rows(seed));
            return ml.Transforms.CopyColumns("Label", label).Fit(rows).Transform(rows);
        }
    }

    public MLContext ml { get; } = new(seed: 1);

    public IDataView data { get; }

    public IDataView newRows { get; }

    public IDataView train => data;

    public IDataView test => newRows;

    /// <summary>Writes the file that the pages give to the tool.</summary>
    internal static void WriteParcels(string path) => File.WriteAllLines(path, Rows(seed: 3)
        .Select(row => FormattableString.Invariant($"{row.BodyMass / 1000},{(row.Heavy ? "road" : "air")},{row.Demand}"))
        .Prepend("Weight,Service,Price"));

    private static List<Row> Rows(int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, 60).Select(index =>
        {
            bool heavy = index % 2 == 0;
            float bill = Near(heavy ? 47 : 39, 3), hour = 24 * random.NextSingle(), warmth = Near(heavy ? 28 : 20, 3);
            float demand = Near(hour + 2 * warmth, 5);
            return new Row(heavy ? "Gentoo" : "Adelie", bill, Near(100 * bill, 300), $"eu-{index % 3 + 1}", MathF.Exp(Near(5, 0.4f)),
                [hour, warmth], [demand, Near(demand, 4)], demand, heavy, 2007 + index % 3)
            {
                Days = random.Next(1, 500),
                HasLeft = index % 3 > 0,
                Sold = 20 + index,
                Returned = random.Next(6),
                Trace = [.. Enumerable.Range(0, 64).Select(slot => Near(heavy && slot / 16 == 2 ? 1 : 0, 0.5f))],
            };
        })];

        float Near(float mean, float spread) => (float)Normal.Sample(random, mean, spread);
    }

    private sealed record Row(string Species, float BillLength, float BodyMass, string Server, float Latency,
        [property: VectorType(2)] float[] Features, [property: VectorType(2)] float[] Meters, float Demand, bool Heavy, int Year)
    {
        public int Days { get; init; }

        public bool HasLeft { get; init; }

        public int Sold { get; init; }

        public int Returned { get; init; }

        [VectorType(64)]
        public float[] Trace { get; init; }
    }
}
