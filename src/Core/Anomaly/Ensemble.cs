namespace MLNet.TreeFlow;

/// <summary>
/// The detector's flows. A row's surprise is minus the mean log-density of the broad ones, which rank rows well but blur
/// tight relations between columns. The sharp ones see those but rank badly, so they count only where they pass a limit.
/// </summary>
/// <param name="Broad">The flows with much noise.</param>
/// <param name="Sharp">The flows with little noise; none for a very wide table.</param>
/// <param name="SharpLimit">The mean log-density under the sharp flows that few ordinary rows fall below.</param>
internal sealed record Ensemble(Member[] Broad, Member[] Sharp, double SharpLimit)
{
    /// <summary>The surprise of a row with these mean log-densities.</summary>
    public double Surprise(double broad, double sharp) => Math.Max(0, SharpLimit - sharp) - broad;

    /// <summary>Turns what the encoding gave each row of a block into its surprise.</summary>
    public void Surprise(RowBlock block, Span<double> logFactors)
    {
        using var residuals = new RowBlock(Broad[0].Columns.Length, block.Rows);
        Span<double> sharp = stackalloc double[block.Rows];
        sharp.Clear();
        AddMean(Broad, block, residuals, logFactors);
        AddMean(Sharp, block, residuals, sharp);
        for (int i = 0; i < sharp.Length; i++)
            logFactors[i] = Surprise(logFactors[i], sharp[i]);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Broad, member => member.Write(writer));
        writer.WriteList(Sharp, member => member.Write(writer));
        writer.Write(SharpLimit);
    }

    public static Ensemble Read(ModelReader reader, ColumnCoder[] coders)
    {
        static bool IsMean(Member[] members) => Math.Abs(members.Sum(member => member.Weight) - 1) < 1e-9;
        Member[] broad = reader.ReadList(() => Member.Read(reader, coders)), sharp = reader.ReadList(() => Member.Read(reader, coders));
        ModelReader.Require(IsMean(broad) && (sharp.Length == 0 || IsMean(sharp)), "its flows' weights do not sum to 1");
        return new(broad, sharp, reader.ReadDouble(-1e9, 1e9));
    }

    private static void AddMean(Member[] members, RowBlock block, RowBlock residuals, Span<double> sums)
    {
        Span<double> logDensities = stackalloc double[block.Rows];
        foreach (Member member in members)
        {
            member.Forward(block, residuals, logDensities);
            for (int i = 0; i < logDensities.Length; i++)
                sums[i] += member.Weight * logDensities[i];
        }
    }
}
