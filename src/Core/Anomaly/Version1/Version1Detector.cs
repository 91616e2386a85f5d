namespace MLNet.TreeFlow;

/// <summary>The detector of format version 1: blurred flows and linear checks. It is read and scored as it was, and no longer fitted.</summary>
internal sealed class Version1Detector(TableEncoding encoding, Ensemble ensemble, Margin?[] margins, double typicalSurprise) : IDetector
{
    private readonly Explainer _explainer = new(encoding, ensemble, margins);

    public TableEncoding Encoding => encoding;

    public int SlotCount => encoding.SlotCount;

    public IReadOnlyList<ColumnDescription> Columns => encoding.Columns;

    public IReadOnlyList<TableRule> Rules => [];

    public void Score(ReadOnlySpan<double> rows, Span<double> scores)
    {
        using var block = new RowBlock(encoding.Coders.Length, scores.Length);
        encoding.Encode(rows, block, scores, inStandardUnits: true);
        ensemble.Surprise(block, scores);
        foreach (ref double score in scores)
            score -= typicalSurprise;
    }

    public void Blame(ReadOnlySpan<double> row, Span<double> contributions) => _explainer.Explain(row, contributions);

    /// <summary>It predicts no cell, so what is usual is what is usual in the whole column.</summary>
    public AnomalyFinding[] Describe(ReadOnlySpan<double> row, int[] columns, Func<int, string?> textOf)
    {
        var contributions = new double[Columns.Count];
        Blame(row, contributions);
        var findings = new AnomalyFinding[columns.Length];
        foreach (var (i, column) in columns.Index())
        {
            ColumnDescription own = Columns[column];
            var words = CellWords.Of(new RuleColumn(own, null, false), textOf(own.FirstSlot));
            findings[i] = words.Finding(own.ValueIn(row), UsualIn(column), [], contributions[column]);
        }

        return findings;
    }

    public void Write(ModelWriter writer)
    {
        encoding.Write(writer);
        ensemble.Write(writer);
        foreach (Margin? margin in margins)
            margin?.Write(writer);
        writer.Write(typicalSurprise);
    }

    public static Version1Detector Read(ModelReader reader)
    {
        const double LargestSurprise = 1e9;
        var encoding = TableEncoding.Read(reader);
        var ensemble = Ensemble.Read(reader, encoding.Coders);
        Margin?[] margins = Margin.ReadEach(reader, encoding.Coders);
        return new(encoding, ensemble, margins, reader.ReadDouble(-LargestSurprise, LargestSurprise));
    }

    private UsualValues UsualIn(int column)
    {
        ColumnCoder coder = encoding.Coders[column];
        int[] cells = UsualValues.UsualClasses([.. Enumerable.Range(0, coder.CellCount).Select(coder.Mass)]);
        double Quantile(double share) => coder.Decode(coder.BodyCell, margins[column]!.FromUnit(share));
        ValueBounds? range = cells.Contains(coder.BodyCell) ? new(Quantile(UsualValues.UnusualShare / 2), Quantile(1 - (UsualValues.UnusualShare / 2))) : null;
        return new UsualValues([.. cells.Where(cell => cell != coder.BodyCell).Select(coder.Value)], range).Rounded(coder.Ruler);
    }
}
