using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Finds the earlier columns that a column often equals exactly, as a payment may equal the bill.</summary>
internal static class EchoFinder
{
    /// <summary>Each echo is looked at in every scored row, so a column has at most this many.</summary>
    private const int MostEchoes = 3;

    /// <summary>Echoes are looked for in this many rows. One must hold in so many of them, and in this share, to be worth a place.</summary>
    private const int MostRows = 8192;
    private const int FewestRows = 8;
    private const double LeastShare = 0.005;

    /// <summary>Equal values must be this many times as common as by chance, and as values one step apart.</summary>
    private const int LeastFactor = 4;

    /// <summary>The columns, the commonest first.</summary>
    public static int[] Find(ChainData data, int column, int[] earlier, int[] bodyRows)
    {
        RuleColumn own = data.Table.Columns[column];
        double[] values = data[column];
        int[] rows = bodyRows[..Math.Min(bodyRows.Length, MostRows)];
        double least = Math.Max(FewestRows, LeastShare * rows.Length);
        int[] candidates = [.. earlier.Where(other => data.Table.Columns[other] is { IsCategory: false } number && number.IsDate == own.IsDate)];
        List<int> echoes = [];
        while (echoes.Count < MostEchoes && candidates.Length > 0)
        {
            int[] counts = Array.ConvertAll(candidates, other => Matches(values, data[other], rows, own.Step));
            if (counts.Max() < least)
                break;

            int best = candidates[Array.IndexOf(counts, counts.Max())];
            echoes.Add(best);
            candidates = [.. candidates.Where((other, i) => other != best && counts[i] >= least)];
            rows = Array.FindAll(rows, row => values[row] != data[best][row]);
        }

        return [.. echoes];
    }

    /// <summary>The rows in which two columns are equal; 0 if chance or mere closeness explains them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Matches(double[] values, double[] others, int[] rows, double step)
    {
        int equal = 0;
        int byChance = 0;
        int adjacent = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double distance = Math.Abs(values[rows[i]] - others[rows[i]]);
            equal += distance == 0 ? 1 : 0;
            adjacent += distance > 0 && distance < 1.5 * step ? 1 : 0;
            byChance += i > 0 && values[rows[i]] == others[rows[i - 1]] ? 1 : 0;
        }

        return equal > LeastFactor * Math.Max(byChance, adjacent / 2) ? equal : 0;
    }
}
