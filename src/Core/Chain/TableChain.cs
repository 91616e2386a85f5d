namespace MLNet.TreeFlow;

/// <summary>
/// The law of some columns given the others, as a product: each column's law given those before it. The caller takes a
/// <see cref="ChainRow"/> through it, first the known columns and then each link in turn.
/// </summary>
internal sealed class TableChain
{
    private readonly ChainFeature[] _features;
    private readonly int[][] _featuresOfColumn;
    private readonly int _memoryLength;

    public TableChain(ChainColumns columns, ChainFeature[] features, ChainLink[] links)
    {
        Columns = columns;
        Links = links;
        _features = features;
        _memoryLength = links.Select(link => link.Rooms.MemoryLength).DefaultIfEmpty().Max();

        // A feature that no link looks at need not be binned.
        ILookup<int, int> used = links.Where(link => link.Cuts is not null).SelectMany(link => link.Predictors.Features).Distinct()
            .ToLookup(feature => features[feature].Column);
        _featuresOfColumn = [.. Enumerable.Range(0, columns.Coders.Length).Select(column => used[column].ToArray())];
    }

    public ChainColumns Columns { get; }

    public ChainLink[] Links { get; }

    /// <summary>A chain of no links, for a table that a flow models whole.</summary>
    public static TableChain Empty(ColumnCoder[] coders, RuleSet rules) => new(new(coders, rules, []), [], []);

    public ChainRow NewRow() => new(Columns.Coders.Length, _features.Length, _memoryLength);

    /// <summary>Takes the known columns from a row of slots.</summary>
    public void ReadKnown(ReadOnlySpan<double> slots, in ChainRow row)
    {
        foreach (int column in Columns.Known)
            Set(column, Columns.FromSlot(column, Columns.Coders[column].ValueIn(slots)), 0, row);
    }

    /// <summary>Takes a link's value from a row of slots.</summary>
    public void Take(ChainLink link, ReadOnlySpan<double> slots, in ChainRow row) =>
        Set(link.Column, Columns.FromSlot(link.Column, link.Layout.Coder.ValueIn(slots)), link.Layout.OriginIn(row.Values), row);

    /// <summary>Takes a link's value from a row of slots, and gives its log-density and the probability below it.</summary>
    public (double LogDensity, double Below) Score(ChainLink link, ReadOnlySpan<double> slots, in ChainRow row)
    {
        double origin = link.Layout.OriginIn(row.Values);
        var result = link.Score(link.Layout.Coder.ValueIn(slots), origin, row);
        Set(link.Column, row.Values[link.Column], origin, row);
        return result;
    }

    /// <summary>Gives a link the value that has a probability below it, and returns that as a slot would hold it.</summary>
    /// <param name="link">The link.</param>
    /// <param name="probability">The probability.</param>
    /// <param name="limits">For a draw, the limits of the value; null for the exact inverse of <see cref="Score"/>.</param>
    /// <param name="row">The row.</param>
    public double Invert(ChainLink link, double probability, ValueBounds? limits, in ChainRow row)
    {
        double origin = link.Layout.OriginIn(row.Values);
        double value = link.Quantile(probability, limits, origin, row) + 0.0;

        // Later columns must keep their rules with the value that the user will get.
        if (limits is not null && link.Layout is { Column.IsSingle: true, Coder.Ruler.Step: null })
            value = (float)value;

        Set(link.Column, value, origin, row);
        return link.Layout.Column.ToSlot(value);
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(Columns.Order);
        writer.WriteList(_features, feature => feature.Write(writer));
        foreach (ChainLink link in Links)
            link.Write(writer);
    }

    public static TableChain Read(ModelReader reader, ColumnCoder[] coders, RuleSet rules)
    {
        if (reader.Version == 1)
            return Empty(coders, rules);

        int[] order = reader.ReadInt32s(0, coders.Length - 1);
        ModelReader.Require(order.Distinct().Count() == order.Length, "its chain names a column twice");
        var columns = new ChainColumns(coders, rules, order);
        ChainFeature[] features = reader.ReadList(() => ChainFeature.Read(reader, coders.Length));
        return new(columns, features, Array.ConvertAll(order, column => ChainLink.Read(reader, column, columns, features)));
    }

    private void Set(int column, double value, double origin, in ChainRow row)
    {
        row.Values[column] = value;
        foreach (int place in _featuresOfColumn[column])
        {
            ChainFeature feature = _features[place];
            row.Bins[place] = feature.Bins.Bin(ChainFeature.Take(feature.Part, Columns.Rules.Columns[column], value, origin));
        }
    }
}
