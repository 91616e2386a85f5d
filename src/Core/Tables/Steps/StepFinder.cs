using System.Numerics;

namespace MLNet.TreeFlow;

/// <summary>
/// Finds the step that nearly all of a column's values lie on: first the fewest decimals, then the largest multiple of
/// the last digit. A few rows may stray from it, and so may a few values that recur, such as a −1 that stands for "unknown".
/// </summary>
internal sealed class StepFinder
{
    /// <summary>A value off the step that recurs this often is meant, and is kept as it is.</summary>
    public const int FewestRepeatsOfCode = 3;

    /// <summary>The share of the rows that may stray. A small table may still have one in each hundred, up to <see cref="FewStrays"/>.</summary>
    private const double StrayShare = 0.005;
    private const int FewStrays = 2;

    /// <summary>A step with this many times the allowed strays is not taken, but it shows a finer one to be an accident.</summary>
    private const int LenientFactor = 5;

    /// <summary>Recurring values off the step may be one in this many of the different values, up to <see cref="MostCodes"/>.</summary>
    private const int ValuesPerCode = 12;
    private const int MostCodes = 4;

    /// <summary>The log of the odds against chance that a step needs: about 10,000 to 1.</summary>
    private const double LeastEvidence = 9;

    /// <summary>The same for a multiple of the last digit, which is a milder claim: about 100 to 1.</summary>
    private const double LeastEvidenceOfMultiple = 4.6;

    /// <summary>A few roundings of a float, and of a double: sums and products of values on a step are off by that much.</summary>
    private const double SingleError = 2.5e-7;
    private const double DoubleError = 1e-15;

    /// <summary>These make 0.05, 0.25, 12, 10,000, and the seconds in a minute, a day and a week.</summary>
    private static readonly int[] Factors = [2, 3, 5, 7];

    /// <summary>So many values decide which multiples the step runs through.</summary>
    private const int MostVotes = 256;

    private readonly ArraySegment<double> _values;
    private readonly Func<int, int> _repeats;
    private readonly int _mostStrayRows;
    private readonly int _mostCodes;

    private StepFinder(ArraySegment<double> values, Func<int, int> repeats)
    {
        _values = values;
        _repeats = repeats;
        int rows = 0;
        int commonest = 0;
        for (int i = 0; i < values.Count; i++)
        {
            rows += repeats(i);
            commonest = Math.Max(commonest, repeats(i));
        }

        // The commonest value is often 0, which lies on every step and so says nothing.
        _mostStrayRows = MostStrays(rows - commonest);
        _mostCodes = Math.Min(values.Count / ValuesPerCode, MostCodes);
    }

    public static int MostStrays(int rows) => Math.Max((int)(StrayShare * rows), Math.Min(rows / 100, FewStrays));

    /// <summary>The size of the step that some values, in any order, are recorded to; 0 if they have none.</summary>
    public static double SizeOf(IEnumerable<double> values)
    {
        KeyValuePair<double, int>[] counts = [.. values.CountBy(value => value).OrderBy(count => count.Key)];
        return Find(Array.ConvertAll(counts, count => count.Key), i => counts[i].Value)?.Size ?? 0;
    }

    /// <summary>The step of some different finite values in increasing order, each with its number of rows; or null if they have none.</summary>
    public static DecimalStep? Find(ArraySegment<double> values, Func<int, int> repeats)
    {
        if (values.Count == 0)
            return null;
        var finder = new StepFinder(values, repeats);
        return finder.FindDecimals() is { } fine ? finder.Coarsen(fine) : null;
    }

    private DecimalStep? FindDecimals()
    {
        if (_values.All(double.IsInteger))
            return DecimalStep.Whole;
        double error = _values.All(value => (float)value == value) ? SingleError : DoubleError;
        for (int decimals = 0; decimals <= DecimalStep.MostDecimals; decimals++)
        {
            var step = new DecimalStep(decimals, 1, 0, error);
            if (NearlyAllHold(step, _mostStrayRows) && IsBeyondChance(step))
                return step;
        }

        return null;
    }

    private DecimalStep Coarsen(DecimalStep fine)
    {
        double largest = Math.Max(Math.Abs(_values[0]), Math.Abs(_values[^1]));
        if (largest * fine.UnitsInOne >= DecimalStep.LargestExact)
            return fine;
        DecimalStep step = Coarsest(fine, _mostStrayRows);
        // Where fares are in halves but for a few too many, half of those few lie on 0.02 too. That does not make it their step.
        if (step != fine && Coarsest(fine, LenientFactor * _mostStrayRows).Units > step.Units)
            step = Coarsest(fine, _values.Index().Where(value => !fine.Holds(value.Item)).Sum(value => _repeats(value.Index)));
        // Any two values share some step, and each further one lies on it by chance once in Units times.
        int further = _values.Count(step.Holds) - 2;
        return further * Math.Log(step.Units) >= LeastEvidenceOfMultiple ? step : fine;
    }

    private DecimalStep Coarsest(DecimalStep step, int mostStrayRows)
    {
        double range = _values[^1] - _values[0];
        foreach (int factor in Factors)
        {
            while (factor * step.Size <= range && Multiply(step, factor) is var coarser && NearlyAllHold(coarser, mostStrayRows))
                step = coarser;
        }

        long last = LastFactor(step);
        if (last is <= 1 or > MostVotes)
            return step;

        DecimalStep rare = Multiply(step, (int)last);
        return NearlyAllHold(rare, mostStrayRows) ? rare : step;
    }

    /// <summary>Any other factor, such as 11, shows in the greatest common divisor of the distances between some middle values.</summary>
    private long LastFactor(DecimalStep step)
    {
        const int Sampled = 16;
        double[] indices = [.. _values.Skip((_values.Count - Sampled) / 2).Where(step.Holds).Take(Sampled).Select(step.IndexOf)];
        return (long)indices.Aggregate(BigInteger.Zero, (divisor, index) => BigInteger.GreatestCommonDivisor(divisor, (long)(index - indices[0])));
    }
    /// <summary>Of the ways to keep one value in so many, the one that most of the column's different values lie on.</summary>
    private DecimalStep Multiply(DecimalStep step, int factor)
    {
        var votes = new int[factor];
        int stride = 1 + (_values.Count / MostVotes);
        for (int i = 0; i < _values.Count; i += stride)
            votes[(int)Clock.Phase(step.IndexOf(_values[i]), factor)]++;
        int phase = Array.IndexOf(votes, votes.Max());
        return step with { Units = step.Units * factor, Origin = step.Origin + (phase * step.Units) };
    }

    private bool NearlyAllHold(DecimalStep step, int mostStrayRows)
    {
        int strayRows = 0;
        int codes = 0;
        for (int i = 0; i < _values.Count; i++)
        {
            if (step.Holds(_values[i]))
                continue;
            if (_repeats(i) >= FewestRepeatsOfCode)
                codes++;
            else
                strayRows += _repeats(i);
            if (strayRows > mostStrayRows || codes > _mostCodes)
                return false;
        }

        return true;
    }

    /// <summary>
    /// Every float lies on a step that is finer than its own precision, and every tiny value near 0, so neither counts. And where
    /// chance would put many values on the step, those that miss it count against it.
    /// </summary>
    private bool IsBeyondChance(DecimalStep step)
    {
        const double FairChance = 0.1;
        const double StrayChance = 0.05;
        double evidence = 0;
        double lastIndex = 0;
        foreach (double value in _values)
        {
            double index = step.IndexOf(value);
            double chance = Math.Min(1, 2 * step.ErrorAt(value) / step.Size);
            if (!step.Holds(value))
                evidence += chance < FairChance ? 0 : Math.Min(0, Math.Log(StrayChance / (1 - chance)));
            else if (index != 0 && index != lastIndex)
                evidence -= Math.Log(chance);
            lastIndex = index;
        }

        return evidence >= LeastEvidence;
    }
}
