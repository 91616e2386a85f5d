using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits the trees whose posterior is summed exactly, within a budget of boxes.</summary>
internal static class ExactTreeTrainer
{
    /// <summary>The depths of the one-column studies in Ma (2017) and in Ma and Bruni (2025).</summary>
    private const int UsualMidpointDepth = 12;
    private const int UsualMedianDepth = 15;

    /// <summary>The splits that a default depth may need: depth 11 in three columns, as in Ma (2017), just fits.</summary>
    private const double UsualSplits = 4e5;

    /// <summary>The moves of a row that a default depth may need with median cuts.</summary>
    private const double UsualWork = 1e9;

    /// <summary>How many times the usual cost a depth that was asked for may have.</summary>
    private const double MostCost = 5;

    public static ExactTreeDensity FitMidpoints(UnitSample sample, int? depth, TreePrior[][] candidates, TrainingContext context)
    {
        int axes = sample.Dimensions;
        int chosen = ChooseDepth(depth, UsualMidpointDepth, axes, k => axes * DyadicTree.MostBoxes(axes, k, Math.Max(1, sample.RowCount)) / UsualSplits);
        CountTree tree = DyadicTree.Build(sample.Columns, chosen, context: context);
        return new(tree, TreePrior.Best(tree, candidates, context), axes, chosen, midpoints: true);
    }

    public static ExactTreeDensity FitMedians(UnitSample sample, int? depth, TreePrior prior, TrainingContext context)
    {
        int axes = sample.Dimensions;
        int rows = sample.RowCount;
        int chosen = ChooseDepth(depth, UsualMedianDepth, axes, k =>
            Math.Max(axes * MedianTree.MostBoxes(axes, k, rows) / UsualSplits, axes == 1 ? 0 : MedianTree.Work(axes, k, rows) / UsualWork));
        return new(MedianTree.Build(sample.Columns, chosen, context), prior, axes, chosen, midpoints: false);
    }

    public static void CheckDepth(int? depth) => Check.Between(depth ?? 1, 1, ExactTreeDensity.MostDepth, nameof(AdaptivePolyaTree.MaximumDepth));

    /// <summary>Takes the depth asked for, or else the deepest affordable one, which must be enough to cut every column once.</summary>
    private static int ChooseDepth(int? asked, int usual, int axes, Func<int, double> cost)
    {
        int Deepest(int most, double budget) => Enumerable.Range(1, most).Count(depth => cost(depth) <= budget);
        int chosen = asked is { } depth ? Deepest(depth, MostCost) : Deepest(usual, 1);
        if (chosen >= (asked ?? Math.Min(axes, usual)))
            return chosen;
        int allowed = Deepest(ExactTreeDensity.MostDepth, MostCost);
        string why = asked is null ? ", the least that cuts every column" : "";
        string shallower = allowed == 0 ? "" : Invariant($", or set MaximumDepth to {Math.Min(allowed, asked ?? usual)} or less");
        throw new ArgumentException(Invariant($"An exact Pólya tree of {axes} columns needs too many boxes at a depth of {asked ?? axes}{why}. ")
            + Invariant($"Use the hidden Markov model (HiddenMarkovPolyaTree), which takes up to {UnitDensity.MostDimensions} columns{shallower}."));
    }
}
