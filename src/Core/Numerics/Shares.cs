using System.Numerics;

namespace MLNet.TreeFlow;

/// <summary>Weights laid end to end along a line.</summary>
internal static class Shares
{
    /// <summary>The weight in which a position lies, and how far into it. The last one takes whatever lies beyond.</summary>
    public static (int Index, double Offset) Locate<T>(ReadOnlySpan<T> weights, double position)
        where T : INumberBase<T>
    {
        int index = 0;
        for (; index < weights.Length - 1; index++)
        {
            double weight = double.CreateTruncating(weights[index]);
            if (!(position >= weight))
                break;
            position -= weight;
        }

        return (index, position);
    }
}
