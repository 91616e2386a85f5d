using System.Globalization;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>What is usual in a cell, as numbers.</summary>
/// <param name="Values">Single values, likeliest first.</param>
/// <param name="Range">The usual numbers, or null.</param>
internal sealed record UsualValues(double[] Values, ValueBounds? Range)
{
    /// <summary>The share of ordinary cells that is left out: by the classes, and by the two ends of the range together.</summary>
    public const double UnusualShare = 0.05;

    /// <summary>The normal score that leaves out that share.</summary>
    private const double UsualScore = 1.96;

    /// <summary>What is usual given the rest of a row.</summary>
    public static UsualValues InRow(CellCheck check, CellTails tails, BlamedRow row)
    {
        var probabilities = new double[check.Column.Shares.Length];
        ClassNode.Share(check.Classes[row.Judges.First], 0, 1, row.Cells.Bins, probabilities);

        // Where numbers are seldom expected at all, more of them are unusual.
        const double LargestTail = 0.25;
        double tail = Math.Min(UnusualShare / 2 / probabilities[^1], LargestTail);
        ValueBounds? range = check.Numbers.Length == 0 ? null : PredictedRange(check.Numbers[row.Judges.First], tails, tail, row.Cells, check.Column.Scores!);
        return Of(check.Column, probabilities, range, row.Cells.Values[check.Index]);
    }

    /// <summary>What is usual in a whole column, beside one cell's value.</summary>
    public static UsualValues InColumn(CellColumn column, double own) =>
        Of(column, column.Shares, column.Scores is { } scores ? new(scores.ValueAt(-UsualScore), scores.ValueAt(UsualScore)) : null, own);

    public bool Contains(double value) => Values.Contains(value) || Range?.Contains(value) == true;

    /// <summary>What is usual and also keeps a rule. If nothing is, the rule has the last word.</summary>
    public UsualValues Keeping(TableRule rule, int column, double[] ruleValues)
    {
        if (rule is LookUpRule lookUp && lookUp.Fixed == column)
            return new([.. lookUp.ResultsOf(ruleValues[lookUp.Key])], null);

        ValueBounds allowed = rule.RangeOf(column, ruleValues);
        bool Keeps(double value) => rule.IsKeptBy([.. ruleValues[..column], value, .. ruleValues[(column + 1)..]]) != false;
        double[] values = Array.FindAll(Values, Keeps);
        ValueBounds? range = Range?.Within(allowed) is { } both && both.Minimum <= both.Maximum ? both : null;
        bool isBounded = double.IsFinite(allowed.Minimum) && double.IsFinite(allowed.Maximum);
        return isBounded && (rule is EquationRule || (values.Length == 0 && range is null)) ? new([], allowed) : new(values, range);
    }

    /// <summary>The same with the range's ends on the column's step, or else at a few digits. They move inward where they can.</summary>
    public UsualValues Rounded(Ruler ruler)
    {
        if (Range is not var (lower, upper))
            return this;

        // A third digit of the range's width says nothing, and a tail of them is hard to read.
        const int Digits = 2;

        // A range of one value is taken to be this wide, as a share of it.
        const double WidthOfPoint = 1e-4;
        double width = upper > lower ? upper - lower : Math.Abs(upper) * WidthOfPoint;
        double unit = Math.Pow(10, Math.Floor(Math.Log10(width)) - Digits + 1);
        double Short(double value)
        {
            if (!(unit > 0 && double.IsFinite(unit)))
                return value;

            // Going through text drops the tail of digits that multiplying by the unit leaves.
            return double.Parse(Invariant($"{Math.Round(value / unit) * unit:G12}"), CultureInfo.InvariantCulture);
        }

        if (ruler.Step is null)
            return this with { Range = new(Short(lower), Short(upper)) };

        ValueBounds inward = new(ruler.Ceiling(lower), ruler.Floor(upper));
        double middle = ruler.Round((lower / 2) + (upper / 2));
        return this with { Range = inward.Minimum <= inward.Maximum ? inward : new(middle, middle) };
    }

    /// <summary>The likeliest classes, until only <see cref="UnusualShare"/> is left.</summary>
    public static int[] UsualClasses(double[] probabilities)
    {
        List<int> classes = [];
        double left = 1;
        foreach (int place in Enumerable.Range(0, probabilities.Length).OrderByDescending(place => probabilities[place]))
        {
            if (left <= UnusualShare)
                break;
            classes.Add(place);
            left -= probabilities[place];
        }

        return [.. classes];
    }

    private static UsualValues Of(CellColumn column, double[] probabilities, ValueBounds? range, double own)
    {
        int[] classes = UsualClasses(probabilities);
        double[] values = [.. classes.Where(place => place != column.RestClass).Select(place => column.Classes[place])];
        return column.Scores is null ? new(values, null) : new UsualValues(values, classes.Contains(column.RestClass) ? range : null).Joined(own);
    }

    /// <summary>The narrowest of the ranges that the ways of predicting give, each of which leaves out a share at either end.</summary>
    private static ValueBounds PredictedRange(NumberModel model, CellTails tails, double tail, CellRow row, NormalScores scores)
    {
        double surprise = -Math.Log(tail);
        ValueBounds RangeOf(int way) => new(
            model.ValueAt(row, way, -tails.Below[way].MeasureAt(surprise), scores),
            model.ValueAt(row, way, tails.Above[way].MeasureAt(surprise), scores));

        // A line can leave the training values, even their sign, which the ranks cannot.
        IEnumerable<ValueBounds> ranges = Enumerable.Range(0, NumberModel.Ways).Select(way => RangeOf(way).Within(scores.Range));
        return ranges.Where(range => range.Minimum <= range.Maximum).DefaultIfEmpty(scores.Range).MinBy(range => range.Maximum - range.Minimum);
    }

    /// <summary>Takes the single numbers into the range, unless that would take in the cell's own odd value too.</summary>
    private UsualValues Joined(double own)
    {
        double[] numbers = [.. Values.Where(double.IsFinite), .. Range is var (lower, upper) ? (double[])[lower, upper] : []];
        if (numbers.Length == 0)
            return this;

        ValueBounds whole = new(numbers.Min(), numbers.Max());
        return whole.Contains(own) && !Contains(own)
            ? this with { Values = Array.FindAll(Values, value => Range?.Contains(value) != true) }
            : new(Array.FindAll(Values, value => !double.IsFinite(value)), whole);
    }
}
