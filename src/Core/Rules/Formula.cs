namespace MLNet.TreeFlow;

/// <summary>A column of a formula, with its coefficient in a sum or its power in a product.</summary>
internal readonly record struct Term(int Column, double Weight)
{
    /// <summary>Pairs columns with their weights, and leaves out those whose weight is 0.</summary>
    public static Term[] Weighted(IEnumerable<int> columns, IEnumerable<double> weights) =>
        [.. columns.Zip(weights, (column, weight) => new Term(column, weight)).Where(term => term.Weight != 0)];
}

/// <summary>A constant plus a weighted sum of columns, or a constant times a product of their powers.</summary>
internal sealed record Formula(bool IsProduct, double Constant, Term[] Terms)
{
    /// <summary>NaN if a value is missing.</summary>
    public double Evaluate(ReadOnlySpan<double> values)
    {
        double result = Constant;
        foreach (var (column, weight) in Terms)
        {
            double value = values[column];
            if (IsProduct)
                result = weight == 1 ? result * value : weight == -1 ? result / value : result * Math.Pow(value, weight);
            else
                result += weight * value;
        }

        return result;
    }

    /// <summary>The value that one of the columns must have for the formula to give a result.</summary>
    public double Solve(int column, double result, ReadOnlySpan<double> values)
    {
        double others = Constant;
        double own = 1;
        foreach (var (other, weight) in Terms)
        {
            if (other == column)
                own = weight;
            else
                others = IsProduct ? others * Math.Pow(values[other], weight) : others + (weight * values[other]);
        }

        return IsProduct ? Math.Pow(result / others, 1 / own) : (result - others) / own;
    }

    /// <summary>The same relation with another column on the left, given the column that this formula gives.</summary>
    public Formula SolvedFor(int column, int target)
    {
        double own = Array.Find(Terms, term => term.Column == column).Weight;
        Term[] terms = [new(target, 1 / own), .. Terms.Where(term => term.Column != column).Select(term => term with { Weight = -term.Weight / own })];
        return new(IsProduct, IsProduct ? Math.Pow(Constant, -1 / own) : -Constant / own, terms);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(IsProduct);
        writer.Write(Constant);
        writer.WriteList(Terms, term =>
        {
            writer.Write(term.Column);
            writer.Write(term.Weight);
        });
    }

    public static Formula Read(ModelReader reader, int columnCount) =>
        new(reader.ReadBoolean(), reader.ReadDouble(), reader.ReadList(() => new Term(reader.ReadInt32(0, columnCount - 1), reader.ReadDouble())));
}
