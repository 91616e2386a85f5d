using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Turns a slot's numbers into the normal scores of their ranks, by a line through a few knots. Scale and outliers then do no harm.</summary>
internal sealed record RankScores(double[] Values, double[] Scores)
{
    /// <summary>Knots are at least this far apart in score, which gives about a dozen.</summary>
    private const double Spacing = 0.4;

    /// <summary>No rank that a double can hold has a normal score beyond this.</summary>
    private const double LargestScore = 40;

    /// <summary>The scores of a column's values. A tie has that of its middle rank.</summary>
    public static RankScores Of(ClassColumn column)
    {
        List<double> values = [];
        List<double> scores = [];
        double total = column.Present.Sum();
        double below = 0;
        double nextKnot = 0;
        foreach (Range tie in column.Ties())
        {
            double weight = column.WeightOf(tie);
            double rank = (below + (weight / 2)) / total;
            below += weight;
            double value = Math.Clamp(column.Values[tie.Start], -ClassCells.LargestValue, ClassCells.LargestValue);
            if ((rank < nextKnot && tie.End.Value < column.Count) || (values.Count > 0 && value == values[^1]))
                continue;
            values.Add(value);
            scores.Add(Normal.InvCDF(0, 1, (0.5 + (rank * total)) / (total + 1)));
            nextKnot = Normal.CDF(0, 1, scores[^1] + Spacing);
        }

        return values.Count == 0 ? new([0], [0]) : new([.. values], [.. scores]);
    }

    public static RankScores Read(ModelReader reader)
    {
        double[] values = reader.ReadDoubles(-ClassCells.LargestValue, ClassCells.LargestValue);
        double[] scores = reader.ReadDoubles(-LargestScore, LargestScore);
        bool isSound = values.Length > 0 && values.Length == scores.Length && values.SequenceEqual(values.Order());
        ModelReader.Require(isSound, "a feature's knots are absent or out of order");
        return new(values, scores);
    }

    /// <summary>A missing value has the middle score, 0, and one beyond the ends has that end's.</summary>
    public double At(double value)
    {
        if (double.IsNaN(value))
            return 0;
        if (value <= Values[0] || value >= Values[^1])
            return value <= Values[0] ? Scores[0] : Scores[^1];
        int below = SortedSearch.LastAtOrBelow(Values, value);
        return double.Lerp(Scores[below], Scores[below + 1], (value - Values[below]) / (Values[below + 1] - Values[below]));
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Values);
        writer.Write(Scores);
    }
}
