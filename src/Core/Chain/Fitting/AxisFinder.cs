namespace MLNet.TreeFlow;

/// <summary>
/// Chooses a column's axis. Cuts follow a loose relation well, but a tight one only if the column is measured from it: a rule's
/// formula, a sum of earlier columns, a straight line or a power law.
/// </summary>
internal sealed class AxisFinder(ChainData data, ChainColumns columns, int column, int[] earlier)
{
    /// <summary>Each axis is tried on at most this many rows. With fewer than the second, only a rule's formula is tried.</summary>
    private const int MostRows = 1024;
    private const int FewestRows = 30;

    /// <summary>The log-density that a remainder must gain, since the cuts would win most of a smaller gain by themselves. Chosen with <c>drawn</c>.</summary>
    private const double LeastGain = 0.8;

    /// <summary>A time's position in a long period says little about its neighbourhood, so a gap from another time need gain less.</summary>
    private const double LeastGainOfDate = 0.3;

    private RuleColumn Own => data.Table.Columns[column];

    /// <summary>The axis for some rows of the body, and the log-density that it gains in each of them.</summary>
    public (Axis Axis, double Gain) Find(int[] bodyRows)
    {
        Axis own = new OwnAxis(columns.Coders[column], Own);
        int[] rows = bodyRows[..Math.Min(bodyRows.Length, MostRows)];
        Formula? ruled = RuledFormula();
        if (rows.Length == 0 || (ruled is null && (rows.Length < FewestRows || earlier.Length == 0)))
            return (own, 0);

        double Merit(Axis axis) => data.Histogram(column, axis, rows).MeanLogDensity + rows.Average(row => axis.LogPerUnit(data[column][row]));
        double ownMerit = Merit(own);
        Origin? Line(bool isProduct) => RobustLine.Fit(data, column, earlier, bodyRows, isProduct);
        Origin?[] origins = ruled is not null ? [new(ruled, [])] : Own.IsDate ? [Sum()] : [Sum(), Line(isProduct: false), Line(isProduct: true)];
        (Axis Axis, double Gain) best = (own, ruled is not null ? double.NegativeInfinity : Own.IsDate ? LeastGainOfDate : LeastGain);
        foreach (Origin origin in origins.OfType<Origin>().Where(origin => origin.Columns.Length > 0))
        {
            var axis = new RemainderAxis(columns.Coders[column], Own, origin, Resolution(origin.Formula));
            if (Merit(axis) - ownMerit is var gain && gain > best.Gain)
                best = (axis, gain);
        }

        return best.Axis == own ? (own, 0) : best;
    }

    /// <summary>A sum is exact where a product is rounded, so it goes first.</summary>
    private Formula? RuledFormula() => columns.RulesEndingAt(column).OfType<EquationRule>()
        .OrderBy(rule => rule.HasExtras).ThenBy(rule => rule.Formula.IsProduct)
        .Select(rule => rule.Target == column ? rule.Formula : rule.Formula.SolvedFor(column, rule.Target)).FirstOrDefault();

    private Origin Sum()
    {
        int[] terms = [column, .. earlier.Where(other => !data.Table.Columns[other].IsCategory && (Own.IsDate || !data.Table.Columns[other].IsDate))];
        return new(new(false, 0, new TermSearch(data.Table, terms, onLogarithms: false, MostRows / 2).Find(column, []).Terms), []);
    }

    /// <summary>How far floating-point arithmetic may leave the largest rows from a formula that they keep.</summary>
    private double Resolution(Formula formula)
    {
        double Error(int other, int sized) => data.Table.Columns[other].ErrorAt(data[sized].Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max());
        double error = Error(column, column) + formula.Terms.Sum(term => Math.Abs(term.Weight) * Error(term.Column, formula.IsProduct ? column : term.Column));
        return Math.Min(2 * error, double.MaxValue);
    }
}
