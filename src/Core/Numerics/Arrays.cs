using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Small operations on arrays that many trainers share.</summary>
internal static class Arrays
{
    /// <summary>The values at the given places, in that order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static T[] Gather<T>(T[] values, int[] rows)
    {
        var taken = new T[rows.Length];
        for (int i = 0; i < rows.Length; i++)
            taken[i] = values[rows[i]];
        return taken;
    }

    /// <summary>Writes 0, 1, 2 and so on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Count(Span<int> destination)
    {
        for (int i = 0; i < destination.Length; i++)
            destination[i] = i;
    }

    /// <summary>How many of the weights go left, with at least one on each side, so that their sum is nearest a target.</summary>
    public static (int Count, double Weight) CutNear(ReadOnlySpan<double> weights, double target)
    {
        double below = weights[0];
        int cut = 1;
        while (cut < weights.Length - 1 && below + (weights[cut] / 2) < target)
            below += weights[cut++];
        return (cut, below);
    }
}
