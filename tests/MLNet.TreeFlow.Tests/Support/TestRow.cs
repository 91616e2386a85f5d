namespace MLNet.TreeFlow.Tests;

/// <summary>A row with a column of every kind that the reader accepts.</summary>
public sealed class TestRow
{
    public static readonly string[] Colours = ["red", "green", "blue", "grün"];

    [VectorType(3)]
    public float[] Features { get; set; }

    [VectorType(6)]
    public VBuffer<float> Sparse { get; set; }

    [VectorType(6)]
    public float[] DenseTwin { get; set; }

    [VectorType(2, 2)]
    public short[] Grid { get; set; }

    [VectorType(2)]
    public string[] Words { get; set; }

    [VectorType(2)]
    public bool[] Switches { get; set; }

    /// <summary>ML.NET loads 0 to 4 as keys 1 to 5, and anything else as missing.</summary>
    [KeyType(5)]
    public uint Key { get; set; }

    /// <summary>A label for regression: twice the first feature, plus standard normal noise.</summary>
    public float Real { get; set; }

    /// <summary>A vector label, whose values depend on the features and on each other.</summary>
    [VectorType(2)]
    public float[] Pair { get; set; }

    /// <summary>A label of three classes: whether <see cref="Real"/> is low, middling or high.</summary>
    [KeyType(3)]
    public uint Band { get; set; }

    public float Gappy { get; set; }

    public float MostlyZero { get; set; }

    public float Constant { get; set; }

    public float AllMissing { get; set; }

    public double UnixSeconds { get; set; }

    public sbyte I1 { get; set; }

    public byte U1 { get; set; }

    public ushort U2 { get; set; }

    public int Count { get; set; }

    public uint U4 { get; set; }

    public long I8 { get; set; }

    public ulong U8 { get; set; }

    public bool Flag { get; set; }

    public string Colour { get; set; }

    public DateTime Time { get; set; }

    public DateTimeOffset Stamp { get; set; }

    public TimeSpan Duration { get; set; }

    /// <summary>In cents.</summary>
    public double Price => Math.Round(Math.Exp(3 + Features[2]), 2);

    /// <summary>A fifth of the price, and the sum of the two: a product and a sum that hold to the cent.</summary>
    public double Tax => Math.Round(0.2 * Price, 2);

    public double Total => Math.Round(Price + Tax, 2);

    /// <summary>Fixed by the colour.</summary>
    public string Shade => Colour is "red" ? "warm" : "cold";

    /// <summary>Often the whole price, and nothing if the shade is warm.</summary>
    public double Paid => Shade is "warm" ? 0 : U1 % 2 == 0 ? Price : Math.Round(Price * U2 / 1000, 2);

    /// <summary>A working day, with no clock time.</summary>
    public DateTime Ordered => new DateTime(2024, 1, 1).AddDays((7 * (U2 % 110)) + (U1 % 5));

    public DateTime Shipped => Ordered.AddDays(U1 % 4).AddHours(9 + (U2 % 8));

    /// <summary>A date as yyyyMMdd.</summary>
    public int Due => (10_000 * (2020 + (U1 % 3))) + (100 * (1 + (U2 % 12))) + 1 + (U2 % 28);

    public float Weight { get; set; }

    /// <summary>A time to an event, which bears on columns of every kind. A third of the rows are censored before it.</summary>
    public double Lasted => Math.Exp((Real / 4) + (Features[2] / 2) + DenseTwin[0] + (Count / 10.0) + (Duration.TotalSeconds / 60) + (UnixSeconds % 100 / 100) - 2);

    public bool Ended => U2 % 3 > 0;

    /// <summary>Out of <see cref="U1"/> trials.</summary>
    public int Successes => U1 * U2 / 1000;

    public static TestRow[] Draw(int count, int seed = 1)
    {
        var rng = new Rng(seed);
        return [.. Enumerable.Range(0, count).Select(_ => Draw(rng))];
    }

    private static TestRow Draw(Rng rng)
    {
        float x = (float)rng.NextNormal();
        int slot = rng.Next(6);
        var sparse = new VBuffer<float>(6, 1, [1 + (float)rng.NextDouble()], [slot]);
        var row = new TestRow
        {
            Features = [x, x + (0.3f * (float)rng.NextNormal()), (float)rng.NextNormal()],
            Sparse = sparse,
            DenseTwin = [.. sparse.DenseValues()],
            Grid = [.. Enumerable.Range(0, 4).Select(_ => (short)(rng.Next(7) - 3))],
            Words = [Colours[rng.Next(2)], rng.Next(4) == 0 ? "" : Colours[2 + rng.Next(2)]],
            Switches = [x > 1, rng.Next(2) == 0],
            Key = (uint)rng.Next(6),
            Real = (2 * x) + (float)rng.NextNormal(),
            Gappy = rng.Next(5) == 0 ? float.NaN : (float)rng.NextNormal(),
            MostlyZero = rng.Next(5) == 0 ? (float)Math.Exp(rng.NextNormal()) : 0,
            Constant = 7,
            AllMissing = float.NaN,
            UnixSeconds = 1.7e9 + (100 * rng.NextDouble()),
            I1 = (sbyte)(rng.Next(256) - 128),
            U1 = (byte)rng.Next(256),
            U2 = (ushort)rng.Next(1000),
            Count = rng.Next(10),
            U4 = uint.MaxValue - (uint)rng.Next(20),
            I8 = -(1L << 40) + rng.Next(50),
            U8 = (1UL << 50) + (ulong)rng.Next(50),
            Flag = x > 0,
            Colour = Colours[rng.Next(4)],
            Time = new DateTime(2024, 1, 1).AddSeconds(rng.Next(1_000_000)),
            Stamp = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.FromHours(2)).AddMinutes(rng.Next(10_000)),
            Duration = TimeSpan.FromMilliseconds(rng.Next(60_000)),
            Weight = rng.Next(4),
        };
        row.Pair = [row.Real, row.Real - x + row.Features[2] + ((float)row.Duration.TotalSeconds / 30)];
        row.Band = row.Real < -1 ? 0u : row.Real < 1 ? 1u : 2u;
        return row;
    }
}
