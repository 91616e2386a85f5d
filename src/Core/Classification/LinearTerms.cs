namespace MLNet.TreeFlow;

/// <summary>One slot's columns in a linear fit: a number's normal scores, or an indicator of each category. A missing value gets their means.</summary>
internal sealed record LinearTerms(RankScores? Scores, double[] Codes, RidgeColumn[] Columns)
{
    /// <summary>A column with more than this share of non-zeros is quicker to hold whole.</summary>
    private const double DenseShare = 0.2;

    public static LinearTerms Of(ClassColumn column, SlotValues slot, float[] weights)
    {
        var rows = new int[slot.NonZeroCount];
        var values = new double[slot.NonZeroCount];
        slot.CopyNonZerosTo(rows, values);
        return column.IsCategorical ? OfCategories(slot, weights.Length) : OfNumbers(RankScores.Of(column), rows, values, weights);
    }

    /// <summary>The vote that these columns' coefficients and means give.</summary>
    public LinearVote ToVote(float[][] coefficientsOfClass, ReadOnlySpan<float> means, int firstColumn)
    {
        int classes = coefficientsOfClass.Length;
        var weights = new float[Columns.Length * classes];
        var offsets = new float[classes];
        double atZero = Scores?.At(0) ?? 0;
        for (int term = 0; term < Columns.Length; term++)
        {
            for (int group = 0; group < classes; group++)
            {
                float weight = coefficientsOfClass[group][firstColumn + term];
                weights[(term * classes) + group] = weight;
                offsets[group] -= weight * (float)(means[firstColumn + term] + atZero);
            }
        }

        return new(Scores, Codes, weights, offsets);
    }

    private static LinearTerms OfCategories(SlotValues slot, int rowCount)
    {
        var values = new double[rowCount];
        slot.CopyTo(values);
        IEnumerable<int> known = Enumerable.Range(0, rowCount).Where(row => values[row] >= 0);
        IGrouping<double, int>[] groups = [.. known.GroupBy(row => values[row]).OrderBy(group => group.Key)];
        return new(null, [.. groups.Select(group => group.Key)], [.. groups.Select(group => new RidgeColumn([.. group], [.. group.Select(_ => 1f)]))]);
    }

    // Scores are counted from that of 0, so that a sparse slot stays sparse.
    private static LinearTerms OfNumbers(RankScores scores, int[] rows, double[] values, float[] weights)
    {
        double atZero = scores.At(0);
        float[] shifted = Array.ConvertAll(values, value => (float)(scores.At(value) - atZero));
        int[] gaps = [.. Enumerable.Range(0, values.Length).Where(i => double.IsNaN(values[i]))];
        if (gaps.Length > 0)
        {
            Array.ForEach(gaps, i => shifted[i] = 0);
            float mean = new RidgeColumn(rows, shifted).Dot(weights) / Math.Max(weights.Sum() - gaps.Sum(i => weights[rows[i]]), float.Epsilon);
            Array.ForEach(gaps, i => shifted[i] = float.IsFinite(mean) ? mean : 0);
        }

        var column = new RidgeColumn(rows, shifted);
        if (rows.Length <= DenseShare * weights.Length)
            return new(scores, [], [column]);
        var whole = new float[weights.Length];
        column.AddTo(whole, 1);
        return new(scores, [], [new(null, whole)]);
    }
}
