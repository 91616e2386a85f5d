namespace MLNet.TreeFlow;

/// <summary>Draws rows from a density. A row that breaks a rule or leaves the options' bounds is drawn again.</summary>
internal sealed class RowDrawer(JointDensity density)
{
    /// <summary>A row is given up on after this many draws, so that drawing ends even where the rules and bounds leave next to no room.</summary>
    public const int MostDrawsPerRow = 100;

    /// <summary>After this many draws of one row, the chain is held within the options' bounds, and no longer hopes to land there.</summary>
    private const int MostFreeDraws = 50;

    private TableChain Chain => density.Chain;

    private int SlotCount => density.Encoding.SlotCount;

    /// <summary>Draws rows laid end to end. A row depends only on the seed and its number.</summary>
    public void Sample(long seed, long firstRow, Span<double> rows)
    {
        var rng = new Rng(seed);
        int count = rows.Length / SlotCount;
        Span<int> pending = stackalloc int[Math.Min(count, RowBlock.MostRows)];
        for (int first = 0; first < count; first += pending.Length)
        {
            int left = Math.Min(pending.Length, count - first);
            for (int i = 0; i < left; i++)
                pending[i] = first + i;
            for (int attempt = 0; attempt < MostDrawsPerRow && left > 0; attempt++)
                left = Draw(rng.Fork(attempt), attempt, firstRow, pending[..left], rows);
        }
    }

    /// <summary>Draws one link's value into a row. False if the row had better be drawn again.</summary>
    public bool DrawLink(TableChain chain, ChainLink link, int attempt, Rng rng, in ChainRow row, Span<double> slots)
    {
        ColumnCoder coder = link.Layout.Coder;
        DrawBounds bounds = density.Encoding.Bounds[link.Column];
        bool isHeld = !bounds.IsChosen || attempt >= MostFreeDraws;
        ValueBounds limits = isHeld ? new(link.Layout.Column.FromSlot(bounds.Minimum), link.Layout.Column.FromSlot(bounds.Maximum)) : ValueBounds.All;
        double value = chain.Invert(link, rng.NextDouble(), limits, row);
        if (coder.Meaning.Pool is { } pool && value == pool.StandIn)
            value = pool.Choose(rng.NextDouble());

        bool isRejected = bounds.Rejects(value);
        coder.SetValue(slots, isRejected ? bounds.Confine(value) : value);
        bool isShut = coder.Ruler.PaceAt(value) == 0 && !coder.HasLevel(value);
        return !isRejected && !isShut && link.Rooms.KeepsRules(row.Values);
    }

    /// <summary>Draws the flow's columns of some rows, each from its own generator.</summary>
    public RowBlock DrawFlow(ReadOnlySpan<Rng> draws)
    {
        var block = new RowBlock(Chain.Columns.Known.Length, draws.Length);
        Span<double> values = block.Values;
        for (int i = 0; i < draws.Length; i++)
        {
            for (int at = i; at < values.Length; at += draws.Length)
                values[at] = draws[i].NextDouble();
        }

        density.Flow.Inverse(block);
        return block;
    }

    /// <summary>Starts a row from the flow's part of it. False if the row had better be drawn again.</summary>
    public bool Start(RowBlock block, int index, Rng rng, in ChainRow row, Span<double> slots)
    {
        bool isAccepted = density.FlowEncoding.DecodeDraw(block, index, slots, rng);
        if (density.IsFlowAlone)
            return isAccepted;

        // The chain must keep its rules with the values that the user will get.
        foreach (int column in Chain.Columns.Known)
        {
            if (density.Rules.Columns[column] is { IsSingle: true, Step: 0, Description.FirstSlot: var slot })
                slots[slot] = (float)slots[slot];
        }

        Chain.ReadKnown(slots, row);
        foreach (TableRule rule in Chain.Columns.KnownRules)
            isAccepted &= rule.IsKeptBy(row.Values) != false;
        return isAccepted;
    }

    /// <summary>Draws the pending rows, and returns how many are still pending.</summary>
    private int Draw(Rng rng, int attempt, long firstRow, Span<int> pending, Span<double> rows)
    {
        var draws = new Rng[pending.Length];
        for (int i = 0; i < pending.Length; i++)
            draws[i] = rng.Fork(firstRow + pending[i]);

        using RowBlock block = DrawFlow(draws);
        using ChainRow row = Chain.NewRow();
        int left = 0;
        for (int i = 0; i < pending.Length; i++)
        {
            Span<double> slots = rows.Slice(pending[i] * SlotCount, SlotCount);
            bool isAccepted = Start(block, i, draws[i], row, slots);
            foreach (ChainLink link in Chain.Links)
                isAccepted &= DrawLink(Chain, link, attempt, draws[i], row, slots);
            if (!isAccepted)
                pending[left++] = pending[i];
        }

        return left;
    }
}
