namespace MLNet.TreeFlow;

/// <summary>What a density integrates to before it is scaled. That is 1, unless a flow has levels or gives some of itself to rows that break rules.</summary>
internal static class DensityTotal
{
    /// <summary>Where there can be at most this many different rows, each is scored and the total is exact.</summary>
    private const int MostRowsToList = 20_000;

    /// <summary>A first look sees few draws. Only if one of them is lost are more needed.</summary>
    private const int FirstDraws = 500;
    private const int MostDraws = 4000;

    public static double Log(JointDensity density, TrainingContext context)
    {
        ColumnCoder[] coders = density.Encoding.Coders;
        double count = coders.Aggregate(1.0, (product, coder) => product * coder.CellCount);
        if (count <= MostRowsToList && !coders.Any(coder => coder.HasBody))
            return Math.Log(Listed(density, (int)count));
        if (density.Rules.Rules.Length == 0 || KeptShare(density, 0, new(context.Seed)) == 1)
            return 0;

        double[] shares = context.Map(MostDraws / FirstDraws, batch => KeptShare(density, batch + 1, new(context.Seed)));
        return Math.Log(Math.Max(shares.Average(), 1.0 / MostDraws));
    }

    /// <summary>The sum over every row that there can be.</summary>
    private static double Listed(JointDensity density, int count)
    {
        int width = density.Encoding.SlotCount;
        var slots = new double[width];
        double total = 0;
        for (int row = 0; row < count; row++)
        {
            int rest = row;
            foreach (ColumnCoder coder in density.Encoding.Coders)
            {
                coder.SetValue(slots, coder.Value(rest % coder.CellCount));
                rest /= coder.CellCount;
            }

            double logDensity = 0;
            density.Score(slots, new(ref logDensity), []);
            total += Math.Exp(logDensity) * density.Encoding.Coders.Aggregate(1.0, (size, coder) => size * PoolSize(coder, slots));
        }

        return total;
    }

    private static int PoolSize(ColumnCoder coder, double[] slots) =>
        coder.Meaning.Pool is { } pool && pool.Contains(coder.ValueIn(slots)) ? pool.Codes.Length : 1;

    /// <summary>The share of some unhindered draws that keep all the rules.</summary>
    private static double KeptShare(JointDensity density, int batch, Rng rng)
    {
        TableChain chain = density.Chain;
        Rng[] draws = [.. Enumerable.Range(batch * FirstDraws, FirstDraws).Select(row => rng.Fork(~row))];
        using RowBlock block = new RowDrawer(density).DrawFlow(draws);
        using ChainRow row = chain.NewRow();
        var slots = new double[density.Encoding.SlotCount];
        int kept = 0;
        for (int i = 0; i < draws.Length; i++)
        {
            density.FlowEncoding.Decode(block, i, slots);
            chain.ReadKnown(slots, row);
            foreach (ChainLink link in chain.Links)
                chain.Invert(link, draws[i].NextDouble(), ValueBounds.All, row);
            kept += density.Rules.FirstBroken(row.Values) is null ? 1 : 0;
        }

        return (double)kept / draws.Length;
    }
}
