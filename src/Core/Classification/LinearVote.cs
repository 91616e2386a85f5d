namespace MLNet.TreeFlow;

/// <summary>What one slot adds to each class in a linear fit, in which the slots have been weighed against each other.</summary>
/// <param name="Scores">A number's normal scores, or null for a category.</param>
/// <param name="Codes">A category's codes in increasing order, each of which has a term; none for a number, which has one.</param>
/// <param name="Weights">For each term in turn, each class's weight.</param>
/// <param name="Offsets">What is added to each class for any known value, so that the vote averages 0 in training.</param>
internal sealed record LinearVote(RankScores? Scores, double[] Codes, float[] Weights, float[] Offsets)
{
    /// <summary>A saved weight or offset beyond this is damage.</summary>
    private const float Largest = 1e9f;

    public static LinearVote Read(ModelReader reader, int classCount)
    {
        RankScores? scores = reader.ReadOptional(() => RankScores.Read(reader));
        double[] codes = reader.ReadDoubles();
        float[] weights = reader.ReadSingles(-Largest, Largest);
        float[] offsets = reader.ReadSingles(-Largest, Largest);
        long terms = scores is null ? codes.Length : 1;
        ModelReader.Require(weights.Length == terms * classCount && offsets.Length == classCount, "a feature's weights do not suit its classes");
        return new(scores, codes, weights, offsets);
    }

    /// <summary>Adds the vote for each class. A missing value and a new category say nothing.</summary>
    public void Add(double value, Span<double> sums)
    {
        int term = Scores is null ? Array.BinarySearch(Codes, value) : 0;
        if (term < 0 || double.IsNaN(value))
            return;
        double score = Scores?.At(value) ?? 1;
        for (int group = 0; group < sums.Length; group++)
            sums[group] += (score * Weights[(term * sums.Length) + group]) + Offsets[group];
    }

    /// <summary>This vote times a factor, plus another of the same slot and terms.</summary>
    public LinearVote Times(double factor, LinearVote? plus)
    {
        float[] Mix(float[] own, float[]? other) => [.. own.Select((value, at) => (float)((factor * value) + (other?[at] ?? 0)))];
        return this with { Weights = Mix(Weights, plus?.Weights), Offsets = Mix(Offsets, plus?.Offsets) };
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteOptional(Scores, scores => scores.Write(writer));
        writer.Write(Codes);
        writer.Write(Weights);
        writer.Write(Offsets);
    }
}
