using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>A column as small whole numbers, for counting which values go together.</summary>
/// <param name="Column">Its place in the table.</param>
/// <param name="Codes">Each row's code, from 0 for the commonest value; −1 where it is missing.</param>
/// <param name="Values">The value of each code.</param>
/// <param name="Counts">The rows of each code.</param>
internal sealed record CodedColumn(int Column, int[] Codes, double[] Values, int[] Counts)
{
    /// <summary>Null if the column has more different values than allowed, or only one.</summary>
    public static CodedColumn? Of(int column, double[] values, int mostValues)
    {
        var counts = new Dictionary<double, int>();
        foreach (double value in values)
        {
            if (double.IsFinite(value))
                CollectionsMarshal.GetValueRefOrAddDefault(counts, value + 0.0, out _)++;
            if (counts.Count > mostValues)
                return null;
        }

        if (counts.Count < 2)
            return null;
        KeyValuePair<double, int>[] ranked = [.. counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key)];
        Dictionary<double, int> codes = ranked.Index().ToDictionary(entry => entry.Item.Key, entry => entry.Index);
        int[] codeOfRow = Array.ConvertAll(values, value => codes.GetValueOrDefault(value + 0.0, -1));
        return new(column, codeOfRow, [.. codes.Keys], [.. ranked.Select(count => count.Value)]);
    }
}
