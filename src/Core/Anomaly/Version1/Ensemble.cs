namespace MLNet.TreeFlow;

/// <summary>
/// A row's surprise is minus its mean log-density under the flows, plus a charge for broken relations. The checks rank
/// ordinary rows worse than the flows do, so they count only past a limit.
/// </summary>
/// <param name="Members">The flows.</param>
/// <param name="Checks">The relation checks; none for a very wide table.</param>
/// <param name="Limit">The checks' mean that few ordinary rows pass.</param>
/// <param name="Charge">The surprise for each unit past the limit.</param>
internal sealed record Ensemble(Member[] Members, RelationCheck[] Checks, double Limit, double Charge)
{
    /// <summary>The surprise of a row, from the flows' mean and the checks' mean.</summary>
    public double Surprise(double logDensity, double breach) => (Charge * Math.Max(0, breach - Limit)) - logDensity;

    /// <summary>Turns what the encoding gave each row of a block into its surprise.</summary>
    public void Surprise(RowBlock block, Span<double> logFactors)
    {
        using var scratch = new RowBlock(Members[0].Columns.Length, block.Rows);
        Span<double> breaches = stackalloc double[block.Rows];
        breaches.Clear();
        AddMean(Members, block, scratch, logFactors);
        AddMean(Checks, block, scratch, breaches);
        for (int i = 0; i < breaches.Length; i++)
            logFactors[i] = Surprise(logFactors[i], breaches[i]);
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Members, member => member.Write(writer));
        writer.WriteList(Checks, check => check.Write(writer));
        writer.Write(Limit);
        writer.Write(Charge);
    }

    public static Ensemble Read(ModelReader reader, ColumnCoder[] coders)
    {
        static bool IsMean(IRowMeasure[] parts) => Math.Abs(parts.Sum(part => part.Weight) - 1) < 1e-9;
        Member[] members = reader.ReadList(() => Member.Read(reader, coders));
        RelationCheck[] checks = reader.ReadList(() => RelationCheck.Read(reader, coders));
        ModelReader.Require(IsMean(members) && (checks.Length == 0 || IsMean(checks)), "its weights do not sum to 1");
        return new(members, checks, reader.ReadDouble(0, 1e9), reader.ReadDouble(0, 1e9));
    }

    private static void AddMean(IRowMeasure[] parts, RowBlock block, RowBlock scratch, Span<double> sums)
    {
        Span<double> results = stackalloc double[block.Rows];
        foreach (IRowMeasure part in parts)
        {
            part.Measure(block, scratch, results);
            double weight = part.Weight;
            for (int i = 0; i < results.Length; i++)
                sums[i] += weight * results[i];
        }
    }
}
