using System.Numerics;
using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>The bins that a cut sends right, one bit for each. Ranges, categories and missing values are all cut this one way.</summary>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct BinSet(ulong A, ulong B, ulong C, ulong D)
{
    public const int Words = 4;

    /// <summary>The bins from one upward, with or without the bin of missing values.</summary>
    public static BinSet From(int firstBin, bool withMissing)
    {
        ulong Word(int index) => firstBin >= 64 * (index + 1) ? 0 : ulong.MaxValue << Math.Max(0, firstBin - (64 * index));
        return new(Word(0) | (withMissing ? 1UL : 0), Word(1), Word(2), Word(3));
    }

    public static BinSet Of(ReadOnlySpan<int> bins)
    {
        Span<ulong> words = stackalloc ulong[Words];
        foreach (int bin in bins)
            words[bin >> 6] |= 1UL << bin;
        return new(words[0], words[1], words[2], words[3]);
    }

    public bool Contains(int bin) => (((bin >> 6) switch { 0 => A, 1 => B, 2 => C, _ => D } >> bin) & 1) == 1;

    /// <summary>A range takes one number, and only a set of categories takes all its bits.</summary>
    public void Write(ModelWriter writer)
    {
        int above = BitOperations.PopCount(A >> 1) + BitOperations.PopCount(B) + BitOperations.PopCount(C) + BitOperations.PopCount(D);
        int firstBin = FeatureBins.MostBins - above;
        bool isRange = this == From(firstBin, Contains(0));
        writer.Write(isRange ? (2 * firstBin) + (int)(A & 1) : -1);
        foreach (ulong word in isRange ? [] : (ulong[])[A, B, C, D])
            writer.Write((long)word);
    }

    public static BinSet Read(ModelReader reader)
    {
        int range = reader.ReadInt32(-1, (2 * FeatureBins.MostBins) + 1);
        ulong Word() => (ulong)reader.ReadInt64();
        return range >= 0 ? From(range / 2, range % 2 == 1) : new(Word(), Word(), Word(), Word());
    }
}
