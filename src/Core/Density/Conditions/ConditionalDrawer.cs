using System.Collections.Concurrent;
using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>
/// Draws the rest of some rows from their law given a few columns. If those come first in the chain, it goes on from them. If a few
/// conditions each recur, it weighs drawn beginnings by how well they fit. Otherwise it fits a second chain, with the given columns
/// first, to rows that it draws from the density.
/// </summary>
internal sealed class ConditionalDrawer(JointDensity density)
{
    /// <summary>Each condition needs some hundreds of beginnings, so with more than this a second chain is quicker.</summary>
    private const int MostWeighedConditions = 64;

    /// <summary>Each set of given columns has its own second chain. Past this many they are dropped, and fitted again when needed.</summary>
    private const int MostKeptChains = 8;

    /// <summary>A second chain learns from about this many drawn values, within limits on its rows.</summary>
    private const int ValuesToLearnFrom = 500_000;
    private const int FewestRowsToLearnFrom = 10_000;
    private const int MostRowsToLearnFrom = 60_000;

    private readonly RowDrawer _drawer = new(density);
    private readonly ConcurrentDictionary<string, TableChain> _chains = [];

    /// <summary>Fills in the columns that are not given.</summary>
    public void Draw(Conditions conditions, int seed)
    {
        ConditionCheck.Run(conditions, density.Rules);
        var context = new TrainingContext(0, new TreeFlowOptions());
        var rng = new Rng(seed);
        int[] left = DrawFromOwnChain(conditions, rng);
        if (left.Length == 0)
            return;

        TableChain chain = ChainGiven(conditions.Columns, context);
        bool[] areDone = context.Map(left.Length, i => Complete(chain, conditions.Mask, conditions.Row(left[i]), rng.Fork(left[i])));
        if (Array.IndexOf(areDone, false) is >= 0 and var failed)
            throw Conditions.Impossible(left[failed], NoRowReason(conditions));
    }

    /// <summary>Returns the rows that could not be drawn so.</summary>
    private int[] DrawFromOwnChain(Conditions conditions, Rng rng)
    {
        TableChain chain = density.Chain;
        int[] all = [.. Enumerable.Range(0, conditions.Count)];
        int lastGiven = Array.FindLastIndex(chain.Columns.Order, column => conditions.Mask[column]);
        int[] beginning = [.. chain.Columns.Known, .. chain.Columns.Order[..(lastGiven + 1)]];
        bool[] isBegun = [.. conditions.Mask.Select((_, column) => beginning.Contains(column))];
        bool TryComplete(int row) => Complete(chain, isBegun, conditions.Row(row), rng.Fork(row));
        if (beginning.Length == conditions.Columns.Length)
            return Array.FindAll(all, row => !TryComplete(row));

        if (conditions.Groups(MostWeighedConditions) is not { } groups)
            return all;

        List<int> left = [];
        foreach (List<int> rows in groups)
        {
            bool isBeginningDrawn = left.Count == 0 && new WeighedBeginnings(density, conditions, rows).TryDraw(rng.Fork(~rows[0]));
            left.AddRange(isBeginningDrawn ? rows.Where(row => !TryComplete(row)) : rows);
        }

        return [.. left.Order()];
    }

    /// <summary>Draws the links that are not fixed. False if no draw kept the rules.</summary>
    private bool Complete(TableChain chain, bool[] isFixed, Span<double> slots, Rng rng)
    {
        using ChainRow row = chain.NewRow();
        chain.ReadKnown(slots, row);
        for (int attempt = 0; attempt < RowDrawer.MostDrawsPerRow; attempt++)
        {
            bool isAccepted = true;
            foreach (ChainLink link in chain.Links)
            {
                if (isFixed[link.Column])
                    chain.Take(link, slots, row);
                else
                    isAccepted &= _drawer.DrawLink(chain, link, attempt, rng, row, slots);
            }

            if (isAccepted)
                return true;
        }

        return false;
    }

    /// <summary>It has a seed of its own, so it is the same whether it was kept or is fitted again.</summary>
    private TableChain ChainGiven(int[] given, TrainingContext context)
    {
        if (_chains.Count >= MostKeptChains)
            _chains.Clear();

        return _chains.GetOrAdd(string.Join(' ', given), _ =>
        {
            ColumnCoder[] coders = density.Encoding.Coders;
            ChainData data = DrawTable(Math.Clamp(ValuesToLearnFrom / coders.Length, FewestRowsToLearnFrom, MostRowsToLearnFrom), context);
            int[] order = ChainOrder.Of(data, coders, density.Rules, Enumerable.Range(0, coders.Length).Except(given));
            var columns = new ChainColumns(coders, density.Rules, order);
            return new ChainFitter(data, columns, Strength(data, given, context), new(), context).Fit().Chain;
        });
    }

    /// <summary>Where a link cannot see every earlier column, it sees the given ones, and then those most correlated with it.</summary>
    private static Func<int, int, double> Strength(ChainData data, int[] given, TrainingContext context)
    {
        const int Rows = 1000;
        double[][] ranks = context.Map(data.Table.Columns.Length, column => data[column][..Rows].Select(value => double.IsNaN(value) ? 0 : value).Ranks());
        foreach (double[] own in ranks)
            TensorPrimitives.Subtract(own, (Rows + 1) / 2.0, own);

        return (column, other) => (given.Contains(other) ? 1 : 0) + Math.Abs(TensorPrimitives.CosineSimilarity<double>(ranks[column], ranks[other]));
    }

    private ChainData DrawTable(int rowCount, TrainingContext context)
    {
        TableEncoding encoding = density.Encoding;
        double[][] values = [.. encoding.Coders.Select(_ => new double[rowCount])];
        context.For((rowCount + RowBlock.MostRows - 1) / RowBlock.MostRows, block =>
        {
            int first = block * RowBlock.MostRows;
            int count = Math.Min(RowBlock.MostRows, rowCount - first);
            using var slots = new Scratch<double>(count * encoding.SlotCount);
            _drawer.Sample(long.MinValue, first, slots.Span);
            foreach (var (column, coder) in encoding.Coders.Index())
            {
                for (int i = 0; i < count; i++)
                    values[column][first + i] = density.Rules.Columns[column].FromSlot(coder, coder.ValueIn(slots.Span[(i * encoding.SlotCount)..]));
            }
        });
        return new(new(density.Rules.Columns, values), null);
    }

    private string NoRowReason(Conditions conditions)
    {
        const int MostNamed = 3;
        bool BearsOnGiven(TableRule rule) => rule.Indices.Length > 1 && rule.Indices.Any(column => conditions.Mask[column]);
        string[] names = [.. density.Rules.Rules.Where(BearsOnGiven).Take(MostNamed).Select(rule => $"\"{rule.Name}\"")];
        string such = names.Length > 0 ? $", such as {string.Join(" and ", names)}" : "";
        string columns = string.Join(", ", conditions.Columns.Select(column => $"'{density.Encoding.Columns[column].Name}'"));
        return $"no row with its values of {columns} was found that keeps the rules and bounds{such}. Correct the row, or give fewer columns.";
    }
}
