namespace MLNet.TreeFlow;

/// <summary>A table's columns and rules, and the order in which a chain takes them.</summary>
internal sealed class ChainColumns
{
    private readonly int[] _ranks;
    private readonly ILookup<int, TableRule> _rulesByLast;

    /// <param name="coders">Every column's coder.</param>
    /// <param name="rules">The rules.</param>
    /// <param name="order">The chain's columns, in its order. The others are known before it starts.</param>
    public ChainColumns(ColumnCoder[] coders, RuleSet rules, int[] order)
    {
        Coders = coders;
        Rules = rules;
        Order = order;
        Known = [.. Enumerable.Range(0, coders.Length).Except(order)];
        _ranks = new int[coders.Length];
        foreach (var (rank, column) in Known.Concat(order).Index())
            _ranks[column] = rank;

        _rulesByLast = rules.Rules.ToLookup(rule => rule.Indices.MaxBy(column => _ranks[column]));
        KnownRules = [.. Known.SelectMany(RulesEndingAt)];
    }

    public ColumnCoder[] Coders { get; }

    public RuleSet Rules { get; }

    public int[] Order { get; }

    /// <summary>The columns that a flow models, or that a draw is given.</summary>
    public int[] Known { get; }

    /// <summary>The rules among the known columns alone, which the chain has no say in.</summary>
    public TableRule[] KnownRules { get; }

    public bool IsBefore(int column, int other) => _ranks[column] < _ranks[other];

    /// <summary>The rules whose other columns all come before this one.</summary>
    public TableRule[] RulesEndingAt(int column) => [.. _rulesByLast[column]];

    public double FromSlot(int column, double value) => Rules.Columns[column].FromSlot(Coders[column], value);
}
