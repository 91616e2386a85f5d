namespace MLNet.TreeFlow;

/// <summary>Fits a chain in two rounds, each of which takes the columns side by side: their layouts, and then their cuts.</summary>
internal sealed class ChainFitter(ChainData data, ChainColumns columns, Func<int, int, double> strength, ChainSettings settings, TrainingContext context)
{
    /// <summary>Where there are too many earlier columns, the chain's first few are always kept, since a rare class is easily overlooked.</summary>
    private const int KeptFirstColumns = 6;

    /// <summary>The chain, and the mean log-density that each column accounts for by its dependence on others.</summary>
    public (TableChain Chain, double[] Gains) Fit()
    {
        int[] order = columns.Order;
        Action done = context.StartStage("Fitting the chain", 2 * order.Length);
        int[][] earlier = context.Map(order.Length, Earlier);
        FittedLayout[] layouts = context.Map(order.Length, rank =>
        {
            FittedLayout layout = new LayoutFitter(data, columns, order[rank]).Fit(earlier[rank]);
            done();
            return layout;
        });

        int[] predicting = [.. earlier.SelectMany(others => others).Distinct()];
        var made = context.Map(predicting.Length, i => FeatureMaker.Make(data, predicting[i], layouts.ElementAtOrDefault(Array.IndexOf(order, predicting[i]))))
            .SelectMany(features => features).ToArray();
        ChainFeature[] features = [.. made.Select(feature => feature.Feature)];
        ILookup<int, int> placesOfColumn = Enumerable.Range(0, features.Length).ToLookup(place => features[place].Column);

        // The last columns have the most predictors, so they start first.
        var links = new (ChainLink Link, (int Column, double Gain)[] Gains)[order.Length];
        context.For(order.Length, i =>
        {
            int rank = order.Length - 1 - i;
            int[] places = [.. earlier[rank].SelectMany(other => placesOfColumn[other]).Take(LinkPredictors.MostFeatures)];
            links[rank] = FitLink(order[rank], layouts[rank], places, [.. places.Select(place => made[place])]);
            done();
        });

        var gains = new double[columns.Coders.Length];
        foreach (var (link, shares) in links)
        {
            foreach (var (other, gain) in shares)
            {
                gains[link.Column] += gain / 2;
                gains[other] += gain / 2;
            }
        }

        return (new(columns, features, [.. links.Select(fit => fit.Link)]), gains);
    }

    /// <summary>The columns that one may be predicted from, the most promising first.</summary>
    private int[] Earlier(int rank)
    {
        int column = columns.Order[rank];
        HashSet<int> kept = [.. columns.Order.Take(KeptFirstColumns), .. columns.RulesEndingAt(column).SelectMany(rule => rule.Indices)];
        IEnumerable<int> before = columns.Order.Take(rank).Concat(columns.Known.OrderBy(other => data.Table.Columns[other].Name, StringComparer.Ordinal));
        return rank + columns.Known.Length <= LinkPredictors.MostFeatures / 2
            ? [.. before]
            : [.. before.OrderByDescending(kept.Contains).ThenByDescending(other => strength(column, other)).Take(LinkPredictors.MostFeatures)];
    }

    private (ChainLink, (int Column, double Gain)[]) FitLink(
        int column, FittedLayout fitted, int[] places, (ChainFeature Feature, BinnedFeature Cells)[] features)
    {
        var rooms = new RoomFinder(fitted.Layout, column, columns.RulesEndingAt(column));
        var rows = new LinkRows(data, column, fitted, rooms);
        var predictors = new CutPredictors(rows, fitted, places, [.. features.Select(feature => feature.Cells)], data);
        var fitter = new CutTreeFitter(rows, fitted, predictors, settings, context.Serial());
        var link = new ChainLink(column, fitted.Layout, rooms, predictors.Saved, features.Length == 0 ? null : fitter.Fit());

        // What the index, the formula and the rules gained is shared evenly among their columns.
        double total = data.TotalWeight;
        static IEnumerable<(int, double)> Share(double gain, int[] others) => others.Select(other => (other, gain / others.Length));
        int[] indexed = [.. predictors.Saved.Index.Predictors.Select(place => features[place].Feature.Column)];
        int[] terms = fitted.Layout.Axis?.Base?.Columns ?? [];
        int[] ruling = [.. rooms.Rules.OfType<LookUpRule>().SelectMany(rule => rule.Indices).Where(other => other != column)];
        double entropy = -fitted.Layout.LevelPlaces.Sum(level => (level.Upper - level.Lower) * Math.Log(level.Upper - level.Lower));
        return (link,
        [
            .. features.Select((feature, place) => (feature.Feature.Column, fitter.TreeGains[place] / total)),
            .. Share((fitter.LineGain + fitter.TreeGains[^2]) / total, indexed),
            .. Share(Math.Max(fitted.AxisGain, 0) + (fitter.TreeGains[^1] / total), terms),
            .. Share(entropy, ruling),
        ]);
    }
}
