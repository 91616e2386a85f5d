namespace MLNet.TreeFlow;

/// <summary>One column's value fixes another's. A few keys may have two values, as a town's name may be in two states.</summary>
/// <param name="table">The columns.</param>
/// <param name="key">The column that is looked up.</param>
/// <param name="fixedColumn">The column that it fixes.</param>
/// <param name="keys">The key of each pair that occurs, in increasing order.</param>
/// <param name="results">The other value of each pair.</param>
internal sealed class LookUpRule(RuleColumn[] table, int key, int fixedColumn, double[] keys, double[] results)
    : TableRule(RuleKind.LookUp, table, [key, fixedColumn])
{
    public int Key => Indices[0];

    public int Fixed => Indices[1];

    public override string Name => $"{Columns[0]} fixes {Columns[1]}";

    public static LookUpRule ReadFields(ModelReader reader, RuleColumn[] table, int[] indices)
    {
        double[] keys = reader.ReadDoubles();
        double[] results = reader.ReadDoubles();
        ModelReader.Require(keys.Length > 0 && keys.Length == results.Length && keys.SequenceEqual(keys.Order()), "a look-up's pairs are out of order");
        return new(table, indices[0], indices[1], keys, results);
    }

    /// <summary>The values that go with a key; none if training never had it.</summary>
    public ReadOnlySpan<double> ResultsOf(double value)
    {
        int end = SortedSearch.LastAtOrBelow(keys, value + Table[Key].ErrorAt(value)) + 1;
        int first = end;
        while (first > 0 && Math.Abs(keys[first - 1] - value) <= Table[Key].ErrorAt(value))
            first--;
        return results.AsSpan(first..end);
    }

    internal override bool? IsKeptBy(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<double> known = ResultsOf(values[Key]);
        if (known.IsEmpty || double.IsNaN(values[Fixed]))
            return null;
        foreach (double result in known)
        {
            if (Math.Abs(result - values[Fixed]) <= Table[Fixed].ErrorAt(result))
                return true;
        }
        return false;
    }

    internal override ValueBounds RangeOf(int column, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<double> known = ResultsOf(values[Key]);
        if (column == Key || known.IsEmpty)
            return ValueBounds.All;
        return new(known[0] - Table[Fixed].ErrorAt(known[0]), known[^1] + Table[Fixed].ErrorAt(known[^1]));
    }

    // A column of categories may have thousands of levels, which need not be tried one by one.
    internal override void Forbid(int column, Span<double> values, Levels levels, Span<bool> allowed)
    {
        ReadOnlySpan<double> known = ResultsOf(values[Key]);
        if (column == Key || known.Length != 1 || !Table[Fixed].IsCategory || levels.IndexOf(known[0]) is not (>= 0 and var only))
        {
            base.Forbid(column, values, levels, allowed);
            return;
        }
        int missing = levels.IndexOf(double.NaN);
        bool allowsOnly = allowed[only];
        bool allowsMissing = missing >= 0 && allowed[missing];
        allowed[..levels.Count].Clear();
        allowed[only] = allowsOnly;
        if (allowsMissing)
            allowed[missing] = true;
    }

    internal override string DescribeBreak(ReadOnlySpan<double> values)
    {
        string expected = string.Join(" or ", ResultsOf(values[Key]).ToArray().Select(Table[Fixed].Text));
        return $"{Columns[1]} is {Table[Fixed].Text(values[Fixed])}, not the {expected} that goes with {Columns[0]} {Table[Key].Text(values[Key])}";
    }

    private protected override void WriteFields(ModelWriter writer)
    {
        writer.Write(keys);
        writer.Write(results);
    }
}
