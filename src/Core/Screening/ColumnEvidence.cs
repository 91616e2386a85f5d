using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>A way to weigh the evidence that one column's distribution differs between classes.</summary>
public abstract record ColumnEvidence
{
    private protected ColumnEvidence()
    {
    }

    /// <summary>
    /// The natural log of the Bayes factor for "the classes differ" against "they are the same". Above 0 favours a
    /// difference, and above 3 does so by 20 to 1. A rate of NaN that differs by class is evidence too.
    /// </summary>
    /// <param name="values">One value for each row.</param>
    /// <param name="classes">Each row's class: two or more different numbers of any size.</param>
    /// <exception cref="ArgumentException">The spans differ in length, or there are too many classes.</exception>
    public double LogBayesFactor(ReadOnlySpan<double> values, ReadOnlySpan<int> classes)
    {
        Validate();
        return LogBayesFactor(ClassColumn.Of(values, classes), 0);
    }

    /// <inheritdoc cref="LogBayesFactor(ReadOnlySpan{double}, ReadOnlySpan{int})"/>
    [OverloadResolutionPriority(WideRow.Priority)]
    public double LogBayesFactor(ReadOnlySpan<float> values, ReadOnlySpan<int> classes)
    {
        using var wide = new WideRow(values);
        return LogBayesFactor(wide.Values, classes);
    }

    /// <summary>The evidence of any column: 0 for a constant one. The seed is for the kinds that draw at random.</summary>
    internal double LogBayesFactor(ClassColumn column, long seed)
    {
        double values = !column.Varies ? 0 : column.IsCategorical ? CategoryEvidence.OfCategories(column) : OfNumbers(column, seed);
        if (!column.IsPartlyMissing)
            return values;

        // The values, the missing rate or both may differ, so that sameness in one cannot bury a difference in the other.
        double missing = CategoryEvidence.OfMissing(column);
        return column.Varies ? Softmax.LogMean([values, missing, values + missing]) : missing;
    }

    /// <summary>Throws if a setting is out of range.</summary>
    internal virtual void Validate()
    {
    }

    /// <summary>The evidence in the values that are there, of which at least two differ. Some may be infinite, and a class may have none.</summary>
    internal abstract double OfNumbers(ClassColumn column, long seed);
}
