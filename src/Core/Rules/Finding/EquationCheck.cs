using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>Decides whether a proposed sum or product is a rule, and with the least leeway that makes it one.</summary>
internal static class EquationCheck
{
    /// <summary>The forms of a rule are compared on this many rows, and only the best is counted on all. It needs the second number of whole rows.</summary>
    private const int SampledRows = 4096;
    private const int FewestRows = 15;

    /// <summary>With any one column shuffled, the rule must break in this many rows, and this many times as often as it does.</summary>
    private const int LeastShuffledRows = 12;
    private const int LeastShuffledFactor = 5;

    /// <summary>Rounding may explain at most this share of a column's spread. Two ratings that differ by at most 1 are no equation.</summary>
    private const double LargestRounding = 0.05;

    /// <summary>There may be so many extras, which must leave all but one in so many steps of their range unused.</summary>
    private const int MostExtras = 24;
    private const int StepsPerExtra = 5;

    /// <summary>A relation is worth a longer search if this share of some rows keeps it.</summary>
    private const double PlausibleShare = 0.8;
    private const int PlausibleRows = 512;

    /// <param name="table">The rows.</param>
    /// <param name="relation">The column that is given, then the terms that give it.</param>
    /// <param name="isProduct">Whether the weights are powers.</param>
    public static bool IsPlausible(RuleTable table, Term[] relation, bool isProduct) => Candidates(table, relation, isProduct, PlausibleRows)
        .Select(rule => table.Count(rule, PlausibleRows)).Any(count => count.Broken < (1 - PlausibleShare) * count.Checked);

    /// <inheritdoc cref="IsPlausible"/>
    public static EquationRule? Confirm(RuleTable table, Term[] relation, bool isProduct)
    {
        var counted = Candidates(table, relation, isProduct, SampledRows).Select(rule => (Rule: rule, Rows: table.Count(rule, SampledRows))).ToArray();
        static bool Holds((int Checked, int Broken) rows) => rows.Checked >= FewestRows && rows.Broken <= RuleTable.MostWrongRows(rows.Checked);
        var held = counted.Where(candidate => Holds(candidate.Rows)).ToArray();
        if (held.Length == 0)
            return null;
        // More leeway is taken only for rows that it explains. An extra could explain anything that recurs, so it comes last.
        bool allHaveExtras = held.All(candidate => candidate.Rule.HasExtras);
        var (rule, (_, broken)) = held.Where(candidate => allHaveExtras || !candidate.Rule.HasExtras).MinBy(candidate => candidate.Rows.Broken);
        int least = Math.Max(LeastShuffledRows, LeastShuffledFactor * broken);
        if (rule.Indices.Any(column => table.Count(rule, SampledRows, shuffled: column).Broken < least))
            return null;
        rule.Count(table);
        return rule.BrokenRows <= RuleTable.MostWrongRows(rule.CheckedRows) ? rule : null;
    }

    /// <summary>The rule at each leeway that may apply, the strictest first.</summary>
    private static IEnumerable<EquationRule> Candidates(RuleTable table, Term[] relation, bool isProduct, int rows)
    {
        int target = relation[0].Column;
        var bare = new Formula(isProduct, isProduct ? 1 : 0, relation[1..]);
        (double Own, double Result)[] pairs = Evaluate(table, target, bare, rows);
        if (pairs.Length < FewestRows)
            return [];
        double largestLeeway = LargestRounding * Spread(pairs.Select(pair => pair.Own));
        IEnumerable<(Formula Formula, Leeway Leeway)> forms = isProduct
            ? Products(table.Columns[target], bare, pairs)
            : Sums(table.Columns, target, bare, pairs);
        return forms.Where(form => form.Leeway.Absolute <= largestLeeway).Select(form => new EquationRule(table.Columns, target, form.Formula, form.Leeway));
    }

    private static IEnumerable<(Formula, Leeway)> Sums(RuleColumn[] columns, int target, Formula bare, (double Own, double Result)[] pairs)
    {
        double step = columns[target].Step;
        double[] remainders = [.. pairs.Select(pair => pair.Own - pair.Result).Order()];
        double[] steps = [step, .. bare.Terms.Select(term => Math.Abs(term.Weight) * columns[term.Column].Step)];
        double finest = steps.Min();
        double noise = pairs.Average(pair => 4 * columns[target].ErrorAt(pair.Own));
        Formula formula = bare with { Constant = Plainest(SortedQuantiles.Middle(remainders), Math.Max(finest / 2, noise)) };
        yield return (formula, Leeway.None);

        // Any of the columns may have been rounded after the sum was taken.
        double rounding = steps.Sum() / 2;
        foreach (double absolute in ((double[])[step / 2, steps.Max(), rounding]).Where(absolute => absolute > 0 && absolute <= rounding).Distinct().Order())
        {
            yield return (bare, Leeway.None with { Absolute = absolute });
            yield return (formula, Leeway.None with { Absolute = absolute });
        }

        if (finest == 0)
            yield break;

        double[] extras =
        [
            .. remainders.CountBy(remainder => Math.Round(remainder / finest)).Where(count => count.Value >= StepFinder.FewestRepeatsOfCode)
                .OrderByDescending(count => count.Value).Take(MostExtras).Select(count => count.Key).Order(),
        ];
        if (extras.Length > 1 && extras[^1] - extras[0] >= StepsPerExtra * extras.Length && !columns[target].IsDate)
            yield return (bare, new(finest / 10, false, Array.ConvertAll(extras, extra => Plainest(extra * finest, finest / 100))));
    }

    private static IEnumerable<(Formula, Leeway)> Products(RuleColumn target, Formula bare, (double Own, double Result)[] pairs)
    {
        // Rounding matters least in the largest rows, so those give the constant.
        const int LargestShare = 4;
        var largest = pairs.OrderByDescending(pair => Math.Abs(pair.Own)).Take(pairs.Length / LargestShare);
        double[] ratios = [.. largest.Select(pair => pair.Own / pair.Result).Where(double.IsNormal).Order()];
        if (ratios.Length == 0)
            yield break;
        double middle = SortedQuantiles.Middle(ratios);
        var (low, high) = SortedQuantiles.Inner(ratios, tailShare: 0.25);
        double spread = high - low;
        double[] doubts = [spread, spread / Math.Sqrt(ratios.Length), 0];
        foreach (double constant in doubts.Select(doubt => Plainest(middle, doubt)).Distinct())
        {
            Formula formula = bare with { Constant = constant };
            yield return (formula, Leeway.None with { Absolute = target.Step / 2 });
            yield return (formula, Leeway.None with { Absolute = target.Step });
            yield return (formula, Leeway.None with { Absolute = target.Step / 2, RoundsFactors = true });
        }
    }

    private static (double Own, double Result)[] Evaluate(RuleTable table, int target, Formula formula, int rows)
    {
        var values = new double[table.Columns.Length];
        int[] columns = [target, .. formula.Terms.Select(term => term.Column)];
        List<(double, double)> pairs = [];
        for (int row = 0; row < Math.Min(rows, table.RowCount); row++)
        {
            table.ReadRow(row, columns, values);
            double result = formula.Evaluate(values);
            if (double.IsFinite(result) && double.IsFinite(values[target]))
                pairs.Add((values[target], result));
        }

        return [.. pairs];
    }

    /// <summary>The spread of the different values, which a column that is mostly zeros has too.</summary>
    private static double Spread(IEnumerable<double> values) => TimeColumn.SpreadOf(values.Distinct());

    /// <summary>The number with the fewest digits that lies within a distance of a value.</summary>
    private static double Plainest(double value, double distance)
    {
        const int MostDigits = 15;
        if (Math.Abs(value) <= distance)
            return 0;
        double Rounded(int digits)
        {
            string text = value.ToString(FormattableString.Invariant($"G{digits}"), CultureInfo.InvariantCulture);
            return double.Parse(text, CultureInfo.InvariantCulture);
        }

        return Enumerable.Range(1, MostDigits).Select(Rounded).FirstOrDefault(rounded => Math.Abs(rounded - value) <= distance, value);
    }
}
