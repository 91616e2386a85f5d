using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The two columns of a unit: successes and trials, or an estimate and its standard error.</summary>
internal sealed record ReadingColumns(string First, string Second, bool AreRates)
{
    /// <summary>Null if the unit's numbers say nothing: one is missing, there were no trials, or the error is infinite.</summary>
    /// <param name="values">The two values.</param>
    /// <param name="row">The row's number, or null if that is not known.</param>
    /// <exception cref="ArgumentException">The values make no sense.</exception>
    public Reading? Read(ReadOnlySpan<double> values, long? row)
    {
        double first = values[0];
        double second = values[1];
        if (second < 0 || (AreRates && double.IsInfinity(second)))
            throw Fault(Second, second, row, AreRates ? "Trials are a finite count of 0 or more." : "A standard error is 0 or more.");
        if (double.IsInfinity(first) || (AreRates && first < 0))
            throw Fault(First, first, row, AreRates ? "Successes are a finite count of 0 or more." : "Use a finite estimate, or NaN for none.");
        if (AreRates && first > second)
        {
            throw Fault(First, first, row, Invariant($"That is more successes than its {second} trials in '{Second}'. ")
                + "Correct the row, or check the order of the two columns.");
        }

        if (double.IsNaN(first) || !double.IsFinite(second) || (AreRates && second == 0))
            return null;
        return AreRates ? Reading.OfRate(first, second) : new(first, second);
    }

    private static ArgumentException Fault(string column, double value, long? row, string mend) =>
        new(Invariant($"Column '{column}' is {value} in {(row is null ? "a scored row" : Invariant($"row {row}, counting from 0"))}. {mend}"));
}
