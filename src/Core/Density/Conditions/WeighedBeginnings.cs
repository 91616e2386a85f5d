namespace MLNet.TreeFlow;

/// <summary>
/// Draws the columns that come before the given ones, for rows that share one condition. It draws many such beginnings, weighs each by
/// the density of the given values after it, and picks among them (sampling-importance-resampling).
/// </summary>
internal sealed class WeighedBeginnings(JointDensity density, Conditions conditions, List<int> rows)
{
    /// <summary>The beginnings that go through the flow together.</summary>
    private const int Batch = 250;

    /// <summary>Even one row is picked from this many rows' worth of beginnings, or the pick would lean to the unconditional law.</summary>
    private const int LeastWorth = 30;

    /// <summary>It gives up if a row's worth takes more beginnings than this, or if they would hold more values than that.</summary>
    private const int MostDrawsPerRow = 100;
    private const int MostValues = 30_000_000;

    private readonly RowDrawer _drawer = new(density);
    private readonly List<double[]> _beginnings = [];
    private readonly List<double> _logWeights = [];
    private readonly double[] _condition = conditions.Row(rows[0]).ToArray();
    private readonly int[] _givenInFlow = [.. density.Chain.Columns.Known.Intersect(conditions.Columns)];
    private readonly int _linkCount = 1 + Array.FindLastIndex(density.Chain.Links, link => conditions.Mask[link.Column]);

    /// <summary>False if the condition fits too few beginnings.</summary>
    public bool TryDraw(Rng rng)
    {
        // A flow has no density for some of its columns alone, but it does draw a level exactly.
        if (_givenInFlow.Any(column => !density.Encoding.Coders[column].HasLevel(conditions.Value(rows[0], column))))
            return false;

        // With weights that sum to the number of picks times the largest, no beginning is picked twice.
        int wanted = Math.Max(rows.Count, LeastWorth);
        double[] weights = [];
        double worth = 0;
        for (int drawn = 0; worth < wanted;)
        {
            if (drawn > MostDrawsPerRow * (worth + LeastWorth) || (long)_beginnings.Count * _condition.Length > MostValues)
                return false;

            // Each round adds a quarter, so that weighing them all again costs little.
            for (int end = Math.Max(drawn + Batch, drawn + (drawn / 4)); drawn < end; drawn += Batch)
                DrawBatch(rng.Fork(drawn));

            double largest = _logWeights.DefaultIfEmpty().Max();
            weights = [.. _logWeights.Select(logWeight => Math.Exp(logWeight - largest))];
            worth = weights.Sum();
        }

        int[] picks = rng.ChooseEvenly(weights, worth, rows.Count);
        rng.Shuffle<int>(picks);
        foreach (var (row, pick) in rows.Zip(picks))
            _beginnings[pick].CopyTo(conditions.Row(row));
        return true;
    }

    private void DrawBatch(Rng rng)
    {
        TableChain chain = density.Chain;
        Rng[] draws = [.. Enumerable.Range(0, Batch).Select(i => rng.Fork(i))];
        using RowBlock block = _drawer.DrawFlow(draws);
        using ChainRow row = chain.NewRow();
        for (int i = 0; i < Batch; i++)
        {
            double[] slots = [.. _condition];
            bool isSound = _drawer.Start(block, i, draws[i], row, slots) && MeetsFlowCondition(slots);
            double logWeight = 0;
            for (int k = 0; k < _linkCount && isSound; k++)
            {
                ChainLink link = chain.Links[k];
                if (conditions.Mask[link.Column])
                    logWeight += chain.Score(link, slots, row).LogDensity;
                isSound = conditions.Mask[link.Column] ? link.Rooms.KeepsRules(row.Values) : _drawer.DrawLink(chain, link, 0, draws[i], row, slots);
            }

            if (!isSound)
                continue;

            _beginnings.Add(slots);
            _logWeights.Add(logWeight);
        }
    }

    private bool MeetsFlowCondition(double[] slots) =>
        Array.TrueForAll(_givenInFlow, column => density.Encoding.Coders[column] is var coder && coder.ValueIn(slots).Equals(coder.ValueIn(_condition)));
}
