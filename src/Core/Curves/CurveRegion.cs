using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A stretch of a curve's slots in which classes or groups differ.</summary>
public sealed class CurveRegion
{
    internal CurveRegion(int firstSlot, int lastSlot, double probability)
    {
        FirstSlot = firstSlot;
        LastSlot = lastSlot;
        Probability = probability;
    }

    /// <summary>The first slot, counting from 0.</summary>
    public int FirstSlot { get; }

    /// <summary>The last slot, which is part of the stretch.</summary>
    public int LastSlot { get; }

    /// <summary>The probability of a difference at the stretch's clearest slot.</summary>
    public double Probability { get; }

    /// <summary>The stretch in words, such as <c>slots 120 to 164</c>.</summary>
    public override string ToString() => FirstSlot == LastSlot ? Invariant($"slot {FirstSlot}") : Invariant($"slots {FirstSlot} to {LastSlot}");

    /// <summary>The runs of slots whose probability is above a level.</summary>
    internal static CurveRegion[] Above(double[] probabilities, double level)
    {
        List<CurveRegion> regions = [];
        for (int slot = 0; slot < probabilities.Length; slot++)
        {
            int first = slot;
            while (slot < probabilities.Length && probabilities[slot] > level)
                slot++;
            if (slot > first)
                regions.Add(new(first, slot - 1, Math.Min(probabilities[first..slot].Max(), 1)));
        }

        return [.. regions];
    }

    internal static CurveRegion Read(ModelReader reader) => new(reader.ReadInt32(0), reader.ReadInt32(0), reader.ReadDouble(0, 1));

    internal void Write(ModelWriter writer)
    {
        writer.Write(FirstSlot);
        writer.Write(LastSlot);
        writer.Write(Probability);
    }
}
