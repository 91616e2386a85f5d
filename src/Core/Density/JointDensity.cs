namespace MLNet.TreeFlow;

/// <summary>The density of a whole row: a flow on some columns, times a chain for the others given those. Either may have them all.</summary>
internal sealed class JointDensity(TableEncoding encoding, Flow flow, TableChain chain)
{
    /// <summary>The flow's columns, which are the ones that the chain knows before it starts.</summary>
    public TableEncoding FlowEncoding { get; } = encoding.Take(chain.Columns.Known);

    public TableEncoding Encoding => encoding;

    public Flow Flow => flow;

    public TableChain Chain => chain;

    public RuleSet Rules => chain.Columns.Rules;

    /// <summary>Whether the flow has the last word on a row.</summary>
    public bool IsFlowAlone => chain.Links.Length == 0 && Rules.Rules.Length == 0;

    private int[] FlowColumns => chain.Columns.Known;

    /// <summary>Scores rows laid end to end. <paramref name="residuals"/> is laid out the same way, or is empty.</summary>
    public void Score(ReadOnlySpan<double> rows, Span<double> logDensities, Span<double> residuals)
    {
        int width = encoding.Coders.Length;
        for (int first = 0; first < logDensities.Length; first += RowBlock.MostRows)
        {
            int count = Math.Min(RowBlock.MostRows, logDensities.Length - first);
            ReadOnlySpan<double> blockRows = rows[(first * encoding.SlotCount)..];
            Span<double> blockResiduals = residuals.IsEmpty ? [] : residuals[(first * width)..];
            ScoreFlow(blockRows, logDensities.Slice(first, count), blockResiduals);
            if (!IsFlowAlone)
                ScoreChain(blockRows, logDensities.Slice(first, count), blockResiduals);
        }
    }

    /// <summary>The row that has these residuals.</summary>
    public void Invert(ReadOnlySpan<double> residuals, Span<double> slots)
    {
        using var block = new RowBlock(FlowColumns.Length, 1);
        for (int k = 0; k < FlowColumns.Length; k++)
            block.Values[k] = residuals[FlowColumns[k]];

        flow.Inverse(block);
        FlowEncoding.Decode(block, 0, slots);
        using ChainRow row = chain.NewRow();
        chain.ReadKnown(slots, row);
        foreach (ChainLink link in chain.Links)
            link.Layout.Coder.SetValue(slots, chain.Invert(link, residuals[link.Column], limits: null, row));
    }

    public void Write(ModelWriter writer)
    {
        encoding.Write(writer);
        Rules.Write(writer);
        chain.Write(writer);
        flow.Write(writer);
    }

    public static JointDensity Read(ModelReader reader)
    {
        var encoding = TableEncoding.Read(reader);
        ModelReader.Require(encoding.Coders.All(coder => coder.Meaning.Gap is null), "a density measures a time from another outside its chain");
        var chain = TableChain.Read(reader, encoding.Coders, RuleSet.Read(reader, encoding.Columns));
        return new(encoding, Flow.Read(reader, Arrays.Gather(encoding.Coders, chain.Columns.Known)), chain);
    }

    private void ScoreFlow(ReadOnlySpan<double> rows, Span<double> logDensities, Span<double> residuals)
    {
        using var block = new RowBlock(FlowColumns.Length, logDensities.Length);
        FlowEncoding.Encode(rows, block, logDensities);
        flow.Forward(block, logDensities);
        for (int i = 0; i < block.Rows && !residuals.IsEmpty; i++)
        {
            for (int k = 0; k < FlowColumns.Length; k++)
                residuals[(i * encoding.Coders.Length) + FlowColumns[k]] = Math.Clamp(block.Values[(k * block.Rows) + i], 0, 1);
        }
    }

    private void ScoreChain(ReadOnlySpan<double> rows, Span<double> logDensities, Span<double> residuals)
    {
        using ChainRow row = chain.NewRow();
        for (int i = 0; i < logDensities.Length; i++)
        {
            ReadOnlySpan<double> slots = rows.Slice(i * encoding.SlotCount, encoding.SlotCount);
            chain.ReadKnown(slots, row);
            foreach (TableRule rule in chain.Columns.KnownRules)
                logDensities[i] += rule.IsKeptBy(row.Values) == false ? Math.Log(rule.BreakChance) : 0;

            foreach (ChainLink link in chain.Links)
            {
                var (logDensity, below) = chain.Score(link, slots, row);
                logDensities[i] += logDensity;
                if (!residuals.IsEmpty)
                    residuals[(i * encoding.Coders.Length) + link.Column] = Math.Clamp(below, 0, 1);
            }
        }
    }
}
