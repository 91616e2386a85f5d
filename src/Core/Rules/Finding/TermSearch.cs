using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>What a <see cref="TermSearch"/> found.</summary>
/// <param name="Terms">The terms.</param>
/// <param name="Share">The typical size of what they leave, as a share of the column's own.</param>
/// <param name="First">The column that was taken first, or −1.</param>
internal sealed record FoundTerms(Term[] Terms, double Share, int First);

/// <summary>
/// Looks for the columns that add up to another, adding or removing one at a time while the remainder gets tighter. It works on
/// the differences between neighbouring rows, in which a constant cancels. On logarithms it finds products.
/// </summary>
internal sealed class TermSearch
{
    /// <summary>A search ends after so many steps, and tries exchanges only while it has at most so many terms, since each costs a step.</summary>
    private const int MostSteps = 32;
    private const int MostExchanged = 5;

    /// <summary>A column may count up to this many times in a sum, or to this power in a product.</summary>
    private const int LargestMultiple = 3;

    /// <summary>A step must tighten the remainder by this share. Each of twelve equal terms does so by about 2%.</summary>
    private const double LeastGain = 0.005;

    /// <summary>A plain number that is added to a time counts seconds, minutes, hours or days.</summary>
    private static readonly double[] TimeUnits = [1, Clock.Minute, Clock.Hour, Clock.Day];
    private static readonly double[] NoUnit = [1];

    private readonly RuleTable _table;
    private readonly int[] _columns;
    private readonly double[][] _changes;

    public TermSearch(RuleTable table, int[] columns, bool onLogarithms, int mostRows)
    {
        _table = table;
        _columns = columns;
        int rows = Math.Min(table.RowCount, mostRows);
        _changes = Array.ConvertAll(columns, column =>
        {
            double[] values = Array.ConvertAll(table[column][..rows], value => onLogarithms ? Math.Log(Math.Abs(value)) : value);
            IEnumerable<double> changes = Enumerable.Range(0, rows).Select(row => values[row] - values[(row + 1) % rows]);
            return changes.Select(change => double.IsFinite(change) ? change : double.NaN).ToArray();
        });
    }

    /// <summary>The terms that come closest to a column.</summary>
    /// <param name="target">The column.</param>
    /// <param name="start">The terms to start from.</param>
    /// <param name="barred">The columns that may not be terms.</param>
    public FoundTerms Find(int target, IEnumerable<Term> start, params IReadOnlyCollection<int> barred)
    {
        int place = Array.IndexOf(_columns, target);
        int[] others = [.. Enumerable.Range(0, _columns.Length).Where(other => other != place && !barred.Contains(_columns[other]))];
        var weights = new double[_columns.Length];
        foreach (var (column, weight) in start)
            weights[Array.IndexOf(_columns, column)] = weight;

        int first = -1;
        for (int step = 0; step < MostSteps && Improve(place, others, weights) is { } added; step++)
            first = step == 0 ? _columns[added] : first;

        double[] remainder = Remainder(place, weights);
        double[] own = [.. _changes[place].Zip(remainder, (change, left) => double.IsNaN(left) ? left : change)];
        double share = Math.Pow(Size(remainder, remainder, 0) / Size(own, own, 0), 2);
        return new(Term.Weighted(_columns, weights), share, first);
    }

    /// <summary>The sum of the square roots of what is left after subtracting a term. Unlike squares, roots are not swayed by a few wrong rows.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Size(double[] remainder, double[] term, double weight)
    {
        Vector<double> sums = Vector<double>.Zero;
        int row = 0;
        for (; row + Vector<double>.Count <= remainder.Length; row += Vector<double>.Count)
        {
            // A row that lacks the term stays as it was, and one that lacks the remainder counts for nothing.
            var before = new Vector<double>(remainder, row);
            Vector<double> after = before - (weight * new Vector<double>(term, row));
            Vector<double> root = Vector.SquareRoot(Vector.Abs(Vector.ConditionalSelect(Vector.IsNaN(after), before, after)));
            sums += Vector.AndNot(root, Vector.IsNaN(root));
        }

        double sum = Vector.Sum(sums);
        for (; row < remainder.Length; row++)
        {
            double after = remainder[row] - (double.IsNaN(term[row]) ? 0 : weight * term[row]);
            sum += double.IsNaN(after) ? 0 : Math.Sqrt(Math.Abs(after));
        }

        return sum;
    }

    /// <summary>Takes the best step or, failing that, exchanges a term for one that resembles it. Gives the place of the term that came in.</summary>
    private int? Improve(int target, int[] others, double[] weights)
    {
        double[] remainder = Remainder(target, weights);
        double least = (1 - LeastGain) * Size(remainder, remainder, 0);
        if (BestStep(target, others, weights, remainder, least) is var (added, change))
        {
            weights[added] += change;
            return added;
        }

        // A lone term was the best first step, so nothing can take its place.
        int[] taken = Array.FindAll(others, other => weights[other] != 0);
        foreach (int removed in taken.Length is > 1 and <= MostExchanged ? taken : [])
        {
            double weight = weights[removed];
            weights[removed] = 0;
            if (BestStep(target, others, weights, Remainder(target, weights), least) is var (exchanged, amount))
            {
                weights[exchanged] += amount;
                return exchanged;
            }

            weights[removed] = weight;
        }

        return null;
    }

    private (int Place, double Change)? BestStep(int target, int[] others, double[] weights, double[] remainder, double least)
    {
        (int, double)? best = null;
        bool isTime = _table.Columns[_columns[target]].Description.IsTime;
        foreach (int other in others)
        {
            bool isOtherTime = _table.Columns[_columns[other]].Description.IsTime;
            if (isOtherTime && !isTime)
                continue;
            foreach (double unit in isTime && !isOtherTime ? TimeUnits : NoUnit)
            {
                foreach (double change in (ReadOnlySpan<double>)[unit, -unit])
                {
                    double multiple = (weights[other] + change) / unit;
                    if (!double.IsInteger(multiple) || Math.Abs(multiple) > LargestMultiple)
                        continue;
                    double size = Size(remainder, _changes[other], change);
                    if (size >= least)
                        continue;
                    least = size;
                    best = (other, change);
                }
            }
        }

        return best;
    }

    private double[] Remainder(int target, double[] weights)
    {
        double[] remainder = [.. _changes[target]];
        for (int other = 0; other < weights.Length; other++)
        {
            if (weights[other] != 0)
                TensorPrimitives.MultiplyAdd(_changes[other], -weights[other], remainder, remainder);
        }

        return remainder;
    }
}
