namespace MLNet.TreeFlow;

/// <summary>A tree of yes-or-no questions that predicts a cell's class. Each node parts a run of classes, so only one path is walked for a row.</summary>
/// <param name="Cut">The first class of the upper part.</param>
/// <param name="LogOdds">The log-odds of the upper part, before the trees.</param>
/// <param name="Trees">What the row's other cells add to them.</param>
/// <param name="Lower">The node of the lower part; null if it is one class.</param>
/// <param name="Upper">The same for the upper part.</param>
internal sealed record ClassNode(int Cut, double LogOdds, BinEnsemble Trees, ClassNode? Lower, ClassNode? Upper)
{
    /// <summary>No answer is taken to be surer than this, since no table has the rows to show it.</summary>
    private const double LargestLogOdds = 20;

    /// <summary>Minus the log of a class's probability. A null tree has one class.</summary>
    public static double Surprise(ClassNode? node, int ofClass, ReadOnlySpan<byte> bins)
    {
        double odds = 1;
        for (; node is not null; node = ofClass >= node.Cut ? node.Upper : node.Lower)
            odds *= 1 + Math.Exp(ofClass >= node.Cut ? -node.LogOddsIn(bins) : node.LogOddsIn(bins));
        return Math.Log(Math.Min(odds, double.MaxValue));
    }

    /// <summary>Shares out a probability among the classes under a node, which start at <paramref name="first"/>.</summary>
    public static void Share(ClassNode? node, int first, double probability, ReadOnlySpan<byte> bins, Span<double> probabilities)
    {
        if (node is null)
        {
            probabilities[first] = probability;
            return;
        }

        double upper = Logistic.Probability(node.LogOddsIn(bins));
        Share(node.Lower, first, probability * (1 - upper), bins, probabilities);
        Share(node.Upper, node.Cut, probability * upper, bins, probabilities);
    }

    public static void Write(ClassNode? node, ModelWriter writer)
    {
        if (node is null)
            return;

        writer.Write(node.Cut);
        writer.Write(node.LogOdds);
        node.Trees.Write(writer);
        Write(node.Lower, writer);
        Write(node.Upper, writer);
    }

    public static ClassNode? Read(ModelReader reader, int first, int end, int width)
    {
        if (end - first == 1)
            return null;

        int cut = reader.ReadInt32(first + 1, end - 1);
        double logOdds = reader.ReadDouble(-LargestLogOdds, LargestLogOdds);
        return new(cut, logOdds, BinEnsemble.Read(reader, width), Read(reader, first, cut, width), Read(reader, cut, end, width));
    }

    private double LogOddsIn(ReadOnlySpan<byte> bins) => Math.Clamp(LogOdds + Trees.Predict(bins), -LargestLogOdds, LargestLogOdds);
}
