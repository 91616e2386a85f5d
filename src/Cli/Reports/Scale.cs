using OxyPlot.Axes;

namespace MLNet.TreeFlow.Cli;

/// <summary>Lays out the values of one column along an axis, in bins that several groups of rows share.</summary>
internal abstract class Scale
{
    private const int MostNumbersAsCategories = 8;

    public abstract int BinCount { get; }

    /// <summary>A sentence on any values that are not where they belong, with a space before it.</summary>
    public virtual string Note => "";

    /// <summary>A scale of categories for text and for a few different numbers, and otherwise one of numbers.</summary>
    /// <param name="groups">The column's values in each group.</param>
    /// <param name="marked">The conditions that will be shaded.</param>
    public static Scale For(IReadOnlyList<ReportValue[]> groups, params IReadOnlyList<RegionCondition> marked)
    {
        IEnumerable<ReportValue> values = groups.SelectMany(group => group);
        bool hasText = values.Any(value => value.Text is not null);
        IEnumerable<ReportValue> numbers = values.Where(value => double.IsFinite(value.Number)).Distinct();
        return !hasText && numbers.Skip(MostNumbersAsCategories).Any() ? new NumberScale(groups) : new CategoryScale(groups, marked);
    }

    /// <summary>The value's bin, or -1 if it has none.</summary>
    public abstract int Bin(ReportValue value);

    /// <summary>Where a dot for the value goes, or NaN if nowhere.</summary>
    public abstract double Place(ReportValue value, Random jitter);

    /// <summary>The stretches of the axis that meet a condition.</summary>
    public abstract IEnumerable<(double From, double To)> Spans(RegionCondition condition);

    public abstract Axis ToAxis(string? title, bool upright);

    /// <summary>The share of the values in each bin.</summary>
    public double[] Shares(ReportValue[] values)
    {
        var shares = new double[BinCount];
        foreach (int bin in values.Select(Bin).Where(bin => bin >= 0))
            shares[bin] += 1.0 / values.Length;
        return shares;
    }
}
