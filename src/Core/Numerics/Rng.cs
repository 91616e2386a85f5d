using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// A SplitMix64 generator. Unlike <see cref="Random"/>, its sequence is fixed across .NET versions, and it forks
/// cheaply into independent streams, which is what keeps a parallel fit the same at any thread count.
/// </summary>
internal sealed class Rng(long seed)
{
    private const ulong Step = 0x9E3779B97F4A7C15;
    private readonly ulong _origin = Mix((ulong)seed + Step);
    private ulong _count;

    /// <summary>A stream that depends only on this generator's seed and the index, not on what it has drawn.</summary>
    public Rng Fork(long index) => new((long)Mix(~_origin + ((ulong)index * Step)));

    public ulong NextBits() => Mix(_origin + (++_count * Step));

    /// <summary>A uniform draw that is never 0 or 1.</summary>
    public double NextDouble() => ToUniform(NextBits());

    /// <summary>One draw of a seed's sequence, for code that must not allocate a generator.</summary>
    public static double Uniform(long seed, int index) => ToUniform(Mix(Mix((ulong)seed + Step) + ((ulong)index * Step)));

    /// <summary>A uniform whole number from 0 to <paramref name="count"/> − 1.</summary>
    public int Next(int count) => (int)Math.BigMul(NextBits(), (ulong)count, out _);

    public double NextNormal() => Math.Sqrt(-2 * Math.Log(NextDouble())) * double.CosPi(2 * NextDouble());

    public void Shuffle<T>(Span<T> items)
    {
        for (int i = items.Length - 1; i > 0; i--)
        {
            int j = Next(i + 1);
            (items[i], items[j]) = (items[j], items[i]);
        }
    }

    public int[] Permutation(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        Shuffle<int>(order);
        return order;
    }

    /// <summary>An index drawn in proportion to its weight.</summary>
    public int Choose(ReadOnlySpan<double> weights)
    {
        double position = TensorPrimitives.Sum(weights) * NextDouble();

        // Rounding can carry the position past the end, where it must not land on a weight of 0.
        int last = weights.Length - 1;
        while (last > 0 && !(weights[last] > 0))
            last--;
        return double.IsFinite(position) ? Shares.Locate(weights[..(last + 1)], position).Index : last;
    }

    /// <summary>
    /// Systematic resampling: rising indices, from evenly spaced points on the running sum of weights that add up to
    /// <paramref name="total"/>. Each index gets its due number of copies, to within one.
    /// </summary>
    public int[] ChooseEvenly(ReadOnlySpan<double> weights, double total, int count)
    {
        var picks = new int[count];
        double offset = NextDouble();
        double reached = weights[0];
        for (int i = 0, at = 0; i < count; i++)
        {
            while (reached < (i + offset) * total / count && at < weights.Length - 1)
                reached += weights[++at];
            picks[i] = at;
        }

        return picks;
    }

    private static double ToUniform(ulong bits) => ((bits >> 12) + 0.5) / (1UL << 52);

    /// <summary>Scrambles bits, one to one.</summary>
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
