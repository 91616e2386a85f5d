using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>Makes and bins the features that one column gives to those after it.</summary>
internal static class FeatureMaker
{
    /// <summary>Every small node pays for all bins of all predictors, so a table has about this many in all, within limits for each.</summary>
    private const int BinsOfTable = 1200;
    private const int FewestBins = 32;
    private const int MostBins = 200;
    private const int RowsPerBin = 60;
    private const int FewestRowsInTailBin = 5;

    public static (ChainFeature Feature, BinnedFeature Cells)[] Make(ChainData data, int column, FittedLayout? fitted)
    {
        RuleColumn own = data.Table.Columns[column];
        double[] values = data[column];
        List<(ChainFeature, BinnedFeature)> features = [];
        foreach (FeaturePart part in Parts(own, values, fitted))
        {
            double PartOf(double value, int row) => ChainFeature.Take(part, own, value, fitted?.OriginOf(row) ?? 0);
            double[] taken = part == FeaturePart.Value ? values : [.. values.Select(PartOf)];
            FeatureBins bins = own.IsCategory || part == FeaturePart.Weekday ? FeatureBins.OfCategories(taken) : BinsOf(taken, data);
            BinnedFeature cells = bins.Apply(taken);
            if (cells.Cells.AsSpan().ContainsAnyExcept(cells.Cells[0]))
                features.Add((new(column, part, bins), cells));
        }

        return [.. features];
    }

    /// <summary>Even bins, whose outermost are halved again and again, so that an extreme value can predict an extreme one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static FeatureBins BinsOf(ReadOnlySpan<double> values, ChainData data)
    {
        int count = Math.Clamp(Math.Min(BinsOfTable / data.Table.Columns.Length, data.RowCount / RowsPerBin), FewestBins, MostBins);
        FeatureBins even = FeatureBins.OfNumbers(values, count);
        if (even.Points.Length < count / 2)
            return even;

        List<double> lowest = [];
        List<double> highest = [];
        foreach (double value in values)
        {
            if (value < even.Points[1])
                lowest.Add(value);
            else if (value >= even.Points[^1])
                highest.Add(value);
        }

        return even with { Points = [.. even.Points.Union(Halvings([.. lowest.OrderDescending()])).Union(Halvings([.. highest.Order()])).Order()] };
    }

    private static IEnumerable<double> Halvings(double[] outward)
    {
        const int MostHalvings = 6;
        for (int beyond = outward.Length / 2, count = 0; beyond >= FewestRowsInTailBin && count < MostHalvings; beyond /= 2, count++)
        {
            double point = (outward[^beyond] / 2) + (outward[^(beyond + 1)] / 2);
            if (double.IsFinite(point) && outward[^beyond] != outward[^(beyond + 1)])
                yield return point;
        }
    }

    private static IEnumerable<FeaturePart> Parts(RuleColumn column, double[] values, FittedLayout? fitted)
    {
        yield return FeaturePart.Value;
        if (fitted?.Layout.Axis?.Base is not null)
            yield return FeaturePart.Remainder;
        if (!column.IsDate)
            yield break;

        double spread = TimeColumn.SpreadOf(values);
        if (spread >= Clock.Week)
            yield return FeaturePart.Weekday;
        if (spread >= Clock.Day)
            yield return FeaturePart.TimeOfDay;
        if (spread >= Clock.Year)
            yield return FeaturePart.TimeOfYear;
    }
}
