namespace MLNet.TreeFlow;

/// <summary>One factor of the chain: the law of a column, given the columns before it.</summary>
/// <param name="Column">The column's place in the table.</param>
/// <param name="Layout">Where its values lie in the unit interval.</param>
/// <param name="Rooms">Which of them the earlier columns leave open.</param>
/// <param name="Predictors">What the cuts see of the earlier columns.</param>
/// <param name="Cuts">How those shift the probability; null if they do not.</param>
internal sealed record ChainLink(int Column, ColumnLayout Layout, RoomFinder Rooms, LinkPredictors Predictors, CutTree? Cuts)
{
    /// <summary>Keeps the logarithm finite where rounding leaves a value no room.</summary>
    private const double LeastDensity = 1e-100;

    /// <summary>The log-density of a value, and the probability below it. It is left in the row's values.</summary>
    public (double LogDensity, double Below) Score(double slotValue, double origin, in ChainRow row)
    {
        Span<double> values = row.Values;
        Room room = Rooms.Find(values, origin, row.RoomMemory);
        Spot spot = Layout.Locate(slotValue, values, origin);
        values[Column] = Layout.Column.FromSlot(Layout.Coder, slotValue);
        CutInputs inputs = Cuts is null ? default : Predictors.Gather(row.Bins, origin, row.PredictorMemory);
        var (density, below) = CutTree.Evaluate(Cuts, spot.Unit, inputs, room, Rooms.KeepsRules(values));
        return (spot.LogDensity + Math.Log(Math.Max(density, LeastDensity)), below);
    }

    /// <summary>The value that has a probability below it. With limits, it is that of a draw, which keeps the rules if it can.</summary>
    public double Quantile(double probability, ValueBounds? limits, double origin, in ChainRow row)
    {
        Span<double> values = row.Values;
        Room room = Rooms.Find(values, origin, row.RoomMemory);
        if (limits is { } narrow)
            room = Rooms.Narrow(room, narrow, values, origin, row.RoomMemory);

        CutInputs inputs = Cuts is null ? default : Predictors.Gather(row.Bins, origin, row.PredictorMemory);
        double value = Layout.ValueAt(CutTree.Quantile(Cuts, probability, inputs, room), values, origin);
        return Layout.Shape is not null && Layout.Coder.Ruler.Step is null && Rooms.Rules.Count > 0 ? WithoutNoise(value, Rooms.RangeIn(values)) : value;
    }

    public void Write(ModelWriter writer)
    {
        Layout.Write(writer);
        Predictors.Write(writer);
        CutTree.Write(writer, Cuts);
    }

    public static ChainLink Read(ModelReader reader, int column, ChainColumns columns, ChainFeature[] features)
    {
        var layout = ColumnLayout.Read(reader, columns.Coders[column], columns.Rules.Columns[column], columns.Coders.Length);
        var predictors = LinkPredictors.Read(reader, features);
        IEnumerable<int> used =
        [
            .. layout.Echoes.Select(echo => echo.Index),
            .. layout.Axis?.Base?.Columns ?? [],
            .. predictors.Features.Select(feature => features[feature].Column),
        ];
        ModelReader.Require(used.All(other => columns.IsBefore(other, column)), "a column is predicted from a later one");
        return new(column, layout, new(layout, column, columns.RulesEndingAt(column)), predictors, CutTree.Read(reader, predictors.Width));
    }

    /// <summary>A range that only allows for floating-point error means the one number in its middle.</summary>
    private double WithoutNoise(double value, ValueBounds range)
    {
        const double WidestInErrors = 4;
        double middle = (range.Minimum + range.Maximum) / 2;
        return range.Contains(value) && range.Maximum - range.Minimum <= WidestInErrors * Layout.Column.ErrorAt(value) ? middle : value;
    }
}
