using System.Text;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>How far a column may lie from the formula that gives it.</summary>
/// <param name="Absolute">The distance that rounding explains in every row.</param>
/// <param name="RoundsFactors">Whether the factors of a product were themselves rounded after it was computed.</param>
/// <param name="Extras">The few amounts that may be added to the formula, such as surcharges, in increasing order. Usually only 0.</param>
internal sealed record Leeway(double Absolute, bool RoundsFactors, double[] Extras)
{
    public static Leeway None { get; } = new(0, false, [0]);
}

/// <summary>One column is a sum or a product of others, apart from rounding.</summary>
internal sealed class EquationRule(RuleColumn[] table, int target, Formula formula, Leeway leeway)
    : TableRule(formula.IsProduct ? RuleKind.Product : RuleKind.Sum, table, [target, .. formula.Terms.Select(term => term.Column)])
{
    public int Target => Indices[0];

    public Formula Formula => formula;

    public bool HasExtras => leeway.Extras.Length > 1;

    public override string Name => $"{Columns[0]} = {RightSide}";

    private protected override string Details => HasExtras
        ? Invariant($", which is one of {leeway.Extras.Length} amounts from {Amount(leeway.Extras[0])} to {Amount(leeway.Extras[^1])}")
        : "";

    private string RightSide => (formula.IsProduct ? ProductText() : SumText()) + (HasExtras ? " + an extra" : "");

    public static EquationRule ReadFields(ModelReader reader, RuleColumn[] table, int[] indices, RuleKind kind)
    {
        var formula = Formula.Read(reader, table.Length);
        var rule = new EquationRule(table, indices[0], formula, new(reader.ReadDouble(0), reader.ReadBoolean(), reader.ReadDoubles()));
        bool fits = rule.Kind == kind && rule.Indices.SequenceEqual(indices) && rule.Leeway.Extras.Length > 0;
        ModelReader.Require(fits, "an equation does not match its columns");
        return rule;
    }

    private Leeway Leeway => leeway;

    internal override bool? IsKeptBy(ReadOnlySpan<double> values)
    {
        double result = formula.Evaluate(values);
        if (!double.IsFinite(result) || !double.IsFinite(values[Target]))
            return null;
        double remainder = values[Target] - result;
        double slack = Slack(values, result, -1, 0);
        return Math.Abs(remainder - leeway.Extras[SortedSearch.LastAtOrBelow(leeway.Extras, remainder + slack)]) <= slack;
    }

    internal override ValueBounds RangeOf(int column, ReadOnlySpan<double> values)
    {
        double result = column == Target ? formula.Evaluate(values) : values[Target];
        double own = column == Target ? result : formula.Solve(column, result, values);
        if (!double.IsFinite(own) || !double.IsFinite(result))
            return ValueBounds.All;
        double slack = Slack(values, result, column, own);
        if (column == Target)
            return new(result + leeway.Extras[0] - slack, result + leeway.Extras[^1] + slack);
        double one = formula.Solve(column, result - leeway.Extras[0] + slack, values);
        double other = formula.Solve(column, result - leeway.Extras[^1] - slack, values);
        return double.IsNaN(one + other) ? ValueBounds.All : new(Math.Min(one, other), Math.Max(one, other));
    }

    internal override string DescribeBreak(ReadOnlySpan<double> values)
    {
        RuleColumn own = Table[Target];
        double result = formula.Evaluate(values);
        string Text(double value) => own.Text(own.Step > 0 && !own.Description.IsTime ? Math.Round(value / own.Step) * own.Step : value);
        string expected = HasExtras ? $"{Text(result + leeway.Extras[0])} to {Text(result + leeway.Extras[^1])}, in a few set amounts" : Text(result);
        return $"{Columns[0]} is {own.Text(values[Target])}, not {RightSide} ({expected})";
    }

    private protected override void WriteFields(ModelWriter writer)
    {
        formula.Write(writer);
        writer.Write(leeway.Absolute);
        writer.Write(leeway.RoundsFactors);
        writer.Write(leeway.Extras);
    }

    /// <summary>The distance that rounding and floating-point arithmetic explain in a row, one of whose values may be given apart.</summary>
    private double Slack(ReadOnlySpan<double> values, double result, int replaced, double replacement)
    {
        double slack = leeway.Absolute + Table[Target].ErrorAt(result);
        foreach (var (column, weight) in formula.Terms)
        {
            RuleColumn term = Table[column];
            double value = column == replaced ? replacement : values[column];
            double error = term.ErrorAt(value) + (leeway.RoundsFactors && term.Step < 1 ? term.Step / 2 : 0);
            slack += Math.Abs(weight) * (!formula.IsProduct ? error : value == 0 ? 0 : Math.Abs(result * error / value));
        }

        return slack;
    }

    private string Amount(double value) =>
        Table[Target].Description.IsTime ? ValueText.Duration(value) : ValueText.Number(value, Table[Target].Description.Step);

    private string SumText()
    {
        var text = new StringBuilder();
        foreach (var (column, weight) in formula.Terms)
        {
            text.Append(text.Length > 0 ? (weight < 0 ? " - " : " + ") : weight < 0 ? "-" : "");
            bool isUnit = Table[Target].Description.IsTime && !Table[column].Description.IsTime;
            string factor = Math.Abs(weight) == 1 || isUnit ? "" : $"{ValueText.Number(Math.Abs(weight))} × ";
            text.Append(factor).Append(Table[column].Name).Append(isUnit ? $" × {ValueText.Span(Math.Abs(weight))}" : "");
        }

        if (formula.Constant != 0)
            text.Append(formula.Constant < 0 ? " - " : " + ").Append(Amount(Math.Abs(formula.Constant)));
        return text.ToString();
    }

    private string ProductText()
    {
        bool showsConstant = formula.Constant != 1 || formula.Terms[0].Weight < 0;
        var text = new StringBuilder(showsConstant ? ValueText.Number(formula.Constant) : "");
        foreach (var (column, weight) in formula.Terms)
        {
            text.Append(text.Length == 0 ? "" : weight < 0 ? " / " : " × ").Append(Table[column].Name);
            text.Append(Math.Abs(weight) == 1 ? "" : $"^{ValueText.Number(Math.Abs(weight))}");
        }

        return text.ToString();
    }
}
