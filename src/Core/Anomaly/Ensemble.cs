namespace MLNet.TreeFlow;

/// <summary>The detector's flows. A row's surprise is minus the weighted mean of their log-densities.</summary>
internal sealed class Ensemble(Member[] members)
{
    public Member[] Members => members;

    /// <summary>Turns what the encoding gave each row of a block into its surprise.</summary>
    public void Surprise(RowBlock block, Span<double> logFactors)
    {
        using var residuals = new RowBlock(members[0].Columns.Length, block.Rows);
        Span<double> logDensities = stackalloc double[block.Rows];
        foreach (Member member in members)
        {
            member.Forward(block, residuals, logDensities);
            for (int i = 0; i < logDensities.Length; i++)
                logFactors[i] += member.Weight * logDensities[i];
        }

        foreach (ref double value in logFactors)
            value = -value;
    }

    public void Write(ModelWriter writer) => writer.WriteList(members, member => member.Write(writer));

    public static Ensemble Read(ModelReader reader, ColumnCoder[] coders)
    {
        Member[] members = reader.ReadList(() => Member.Read(reader, coders));
        ModelReader.Require(Math.Abs(members.Sum(member => member.Weight) - 1) < 1e-9, "its flows' weights do not sum to 1");
        return new(members);
    }
}
