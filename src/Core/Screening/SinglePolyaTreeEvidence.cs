namespace MLNet.TreeFlow;

/// <summary>
/// The two-sample tests of Holmes et al. (2015). Each halves the column again and again in one fixed way, and adds up the
/// evidence that the classes divide differently at each cut.
/// </summary>
public abstract record SinglePolyaTreeEvidence : ColumnEvidence
{
    /// <summary>A double cannot halve the unit interval many more times than this.</summary>
    private const int MostDepth = 50;

    private static readonly double[] StrengthGrid = [0.01, 0.1, 1, 10, 100, 1000];

    private protected SinglePolyaTreeEvidence()
    {
    }

    /// <summary>
    /// How firmly each cut is expected to divide the rows evenly: the share at level m is Beta(c·m², c·m²) for this c, from
    /// 0.01 to 1000. The default is 1. Null chooses the power of 10 with the highest marginal likelihood, column by column.
    /// </summary>
    public double? Concentration { get; init; } = 1;

    /// <summary>The most levels of cuts, from 1 to 50. Null, the default, is log₂ of the number of rows, rounded up.</summary>
    public int? MaximumDepth { get; init; }

    private protected double[] Strengths => Concentration is { } strength ? [strength] : StrengthGrid;

    /// <summary>
    /// The log Bayes factor of the values that are not NaN, split by level. The first level sees location, the second spread,
    /// and deeper ones finer shape. It is empty for a constant column.
    /// </summary>
    /// <param name="values">One value for each row.</param>
    /// <param name="classes">Each row's class.</param>
    public double[] LogBayesFactorByLevel(ReadOnlySpan<double> values, ReadOnlySpan<int> classes)
    {
        Validate();
        var column = ClassColumn.Of(values, classes);
        return column.Varies ? ByLevel(column) : [];
    }

    internal override void Validate()
    {
        Check.Between(Concentration ?? 1, StrengthGrid[0], StrengthGrid[^1], nameof(Concentration));
        Check.Between(MaximumDepth ?? 1, 1, MostDepth, nameof(MaximumDepth));
    }

    internal override double OfNumbers(ClassColumn column, long seed) => ByLevel(column).Sum();

    private protected abstract double[] ByLevel(ValueCounts counts, int depth);

    /// <summary>Adds up a term of each cut by level, at the prior strength that makes the total highest.</summary>
    private protected double[] BestByLevel(List<ClassSplit> splits, int depth, Func<ClassSplit, double, double> term) =>
        Strengths.Select(strength =>
        {
            double[] levels = new double[depth];
            foreach (var split in splits)
                levels[split.Level - 1] += term(split, strength * split.Firmness);
            return levels;
        }).MaxBy(levels => levels.Sum())!;

    private double[] ByLevel(ClassColumn column)
    {
        var counts = ValueCounts.Of(column);
        return ByLevel(counts, MaximumDepth ?? (int)Math.Clamp(Math.Ceiling(Math.Log2(counts.Total)), 1, MostDepth));
    }
}
