using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Picks the pairs of columns worth a scan, by a look that costs four dot products: whether the groups differ in how the
/// two columns' ranks, or their distances from the middle rank, are correlated.
/// </summary>
internal static class PairShortlist
{
    /// <summary>Keeps scores that hardly vary from being divided by 0.</summary>
    private const float LeastNorm = 1e-9f;

    public static double PairCount(int columns) => columns * (columns - 1.0) / 2;

    public static (int First, int Second)[] Of(RankedColumn[] columns, int[] groups, int most, TrainingContext context)
    {
        if (PairCount(columns.Length) <= most)
            return [.. Enumerable.Range(0, columns.Length).SelectMany(second => Enumerable.Range(0, second).Select(first => (first, second)))];

        int[][] members = [.. Enumerable.Range(0, groups.Length).GroupBy(row => groups[row]).Select(group => group.ToArray())];
        float[][][] levels = context.Map(columns.Length, j => Scores(columns[j], members, rank => rank));
        float[][][] spreads = context.Map(columns.Length, j => Scores(columns[j], members, rank => Math.Abs(rank - 0.5)));
        var best = context.Map(columns.Length, second => Enumerable.Range(0, second)
            .Select(first => (Pair: (first, second), Score: Disagreement(levels[first], levels[second]) + Disagreement(levels[first], spreads[second])
                + Disagreement(spreads[first], levels[second]) + Disagreement(spreads[first], spreads[second])))
            .OrderByDescending(pair => pair.Score).Take(most).ToArray());
        return [.. best.SelectMany(pairs => pairs).OrderByDescending(pair => pair.Score).Take(most).Select(pair => pair.Pair)];
    }

    /// <summary>Each group's scores, centred and of length 1, so that a change in one column alone does not flood the list with its pairs.</summary>
    private static float[][] Scores(RankedColumn column, int[][] members, Func<double, double> score) => Array.ConvertAll(members, rows =>
    {
        float[] scores = Array.ConvertAll(rows, row => (float)score(column.MiddleRank(column.Codes[row])));
        if (!scores.AsSpan().ContainsAnyExcept(scores[0]))
            return new float[rows.Length];
        TensorPrimitives.Subtract(scores, scores.Average(), scores);
        TensorPrimitives.Divide(scores, Math.Max(TensorPrimitives.Norm(scores), LeastNorm), scores);
        return scores;
    });

    /// <summary>The chi-square statistic for one correlation in all groups.</summary>
    private static double Disagreement(float[][] first, float[][] second)
    {
        double rows = 0;
        double sum = 0;
        double squares = 0;
        for (int group = 0; group < first.Length; group++)
        {
            double correlation = TensorPrimitives.Dot(first[group], second[group]);
            double count = first[group].Length;
            rows += count;
            sum += count * correlation;
            squares += count * correlation * correlation;
        }

        return squares - (sum * sum / rows);
    }
}
