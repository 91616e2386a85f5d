namespace MLNet.TreeFlow;

/// <summary>
/// The mean of a target in each category, less the overall mean, and shrunk toward 0 as far as the spread between categories
/// warrants: the one-way random-effects model, with its two variances from the analysis of variance.
/// </summary>
internal sealed class ShrunkenMeans
{
    /// <summary>The bounds of the prior's weight in rows. The upper one keeps a faint effect for held-out rows to judge.</summary>
    private const double LeastPrior = 1e-3;
    private const double MostPrior = 200;

    private readonly int[] _members;
    private readonly float[] _target;
    private readonly float[]? _weights;
    private readonly double _mean;
    private readonly double _prior;
    private readonly double[] _totals;
    private readonly double[] _sums;

    /// <param name="members">Each row's category, from 0 to <paramref name="count"/>.</param>
    /// <param name="count">The number of categories, apart from one more for the rows that have none.</param>
    /// <param name="target">Each row's value.</param>
    /// <param name="weights">Each row's weight, or null.</param>
    public ShrunkenMeans(int[] members, int count, float[] target, float[]? weights)
    {
        _members = members;
        _target = target;
        _weights = weights;
        _totals = new double[count + 1];
        _sums = new double[count + 1];
        double sum = 0;
        for (int row = 0; row < members.Length; row++)
        {
            _totals[members[row]] += Weight(row);
            sum += Weight(row) * target[row];
        }

        _mean = sum / _totals.Sum();
        double squares = 0;
        for (int row = 0; row < members.Length; row++)
        {
            double offset = target[row] - _mean;
            _sums[members[row]] += Weight(row) * offset;
            squares += Weight(row) * offset * offset;
        }

        _prior = PriorWeight(squares);
        Overall = [.. _sums.Zip(_totals, (offsets, total) => offsets / (total + _prior))];
    }

    /// <summary>Each category's value from all its rows.</summary>
    public double[] Overall { get; }

    /// <summary>Each row's value from its category's rows in the other folds.</summary>
    public float[] OutOfFold(int[][] folds)
    {
        var values = new float[_members.Length];
        foreach (int[] fold in folds)
        {
            double[] totals = [.. _totals];
            double[] sums = [.. _sums];
            foreach (int row in fold)
            {
                totals[_members[row]] -= Weight(row);
                sums[_members[row]] -= Weight(row) * (_target[row] - _mean);
            }

            foreach (int row in fold)
                values[row] = (float)(sums[_members[row]] / (Math.Max(totals[_members[row]], 0) + _prior));
        }

        return values;
    }

    private double Weight(int row) => _weights?[row] ?? 1;

    /// <summary>The variance within categories over that between them.</summary>
    private double PriorWeight(double squares)
    {
        int present = _totals.Count(total => total > 0);
        double all = _totals.Sum();
        double explained = _sums.Zip(_totals, (sum, total) => total > 0 ? sum * sum / total : 0).Sum();
        double within = Math.Max(0, squares - explained) / Math.Max(_members.Length - present, 1);
        double between = (explained - ((present - 1) * within)) / (all - (_totals.Sum(total => total * total) / all));
        return between > 0 && _members.Length > present ? Math.Clamp(within / between, LeastPrior, MostPrior) : MostPrior;
    }
}
