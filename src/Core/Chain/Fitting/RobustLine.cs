using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Fits a straight line or a power law of earlier columns, on which rows far from it weigh ever less.</summary>
internal static class RobustLine
{
    /// <summary>The line has few terms, so it takes at most this many rows. With fewer than the second, chance would fit them.</summary>
    private const int MostRows = 2048;
    private const int FewestRows = 30;

    /// <summary>Each category's shift is a further term, so only the commonest get one, and none with fewer rows than this.</summary>
    private const int MostShifts = 24;
    private const int FewestRowsOfShift = 5;

    /// <summary>Null if there are too few whole rows, or no positive ones for a power law.</summary>
    public static Origin? Fit(ChainData data, int column, int[] earlier, int[] bodyRows, bool isProduct)
    {
        int[] rows = bodyRows[..Math.Min(bodyRows.Length, MostRows)];
        double[]? Measure(int other)
        {
            double[] values = Arrays.Gather(data[other], rows);
            if (isProduct)
                TensorPrimitives.Log<double>(values, values);
            return WholeRows.IsMostlyPresent(values) ? values : null;
        }

        if (Measure(column) is not { } own)
            return null;

        (int Column, double[] Values)[] numbers =
        [
            .. earlier.Where(other => data.Table.Columns[other] is { IsCategory: false, IsDate: false })
                .Select(other => (other, Measure(other)!)).Where(number => number.Item2 is not null),
        ];
        int[] whole = WholeRows.Of([own, .. numbers.Select(number => number.Values)]);
        if (whole.Length < FewestRows)
            return null;

        int[] wholeRows = Arrays.Gather(rows, whole);
        Shift[] shifts = Shifts(data, earlier, wholeRows);
        double[] Indicator(Shift shift) => Array.ConvertAll(Arrays.Gather(data[shift.Column], wholeRows), value => value == shift.Category ? 1.0 : 0);
        double[][] features = [.. numbers.Select(number => Arrays.Gather(number.Values, whole)), .. shifts.Select(Indicator)];
        var (constant, coefficients) = RobustFit.Solve(features, Arrays.Gather(own, whole));

        Term[] terms = Term.Weighted(numbers.Select(number => number.Column), coefficients);
        shifts = [.. shifts.Zip(coefficients[numbers.Length..], (shift, amount) => shift with { Amount = amount }).Where(shift => shift.Amount != 0)];
        var formula = new Formula(isProduct, isProduct ? Math.Exp(constant) : constant, terms);
        return double.IsFinite(formula.Constant) && coefficients.All(double.IsFinite) ? new(formula, shifts) : null;
    }

    /// <summary>The categories that may shift the line: the commonest of the earlier columns'.</summary>
    private static Shift[] Shifts(ChainData data, int[] earlier, int[] rows)
    {
        IEnumerable<(Shift Shift, int Rows)> CategoriesOf(int other) => Arrays.Gather(data[other], rows)
            .Where(double.IsFinite)
            .CountBy(value => value)
            .Select(count => (new Shift(other, count.Key, 0), count.Value));

        var categories = earlier.Where(other => data.Table.Columns[other].IsCategory).SelectMany(CategoriesOf);
        var commonest = categories.Where(category => category.Rows >= FewestRowsOfShift).OrderByDescending(category => category.Rows);
        return [.. commonest.Take(MostShifts).Select(category => category.Shift)];
    }
}
