namespace MLNet.TreeFlow;

/// <summary>What a stage of boosting found.</summary>
/// <param name="Trees">The trees, in the order that they apply.</param>
/// <param name="HeldOutGain">The mean log-density that they add to the held-out rows.</param>
/// <param name="Gains">The training gain of the cuts on each of the stage's columns.</param>
internal sealed record BoostedTrees(List<TreeCdf> Trees, double HeldOutGain, double[] Gains);

/// <summary>
/// Forward stagewise fitting: grow a tree on the residuals, subtract it, and stop when held-out rows gain no more
/// (Awaya and Ma 2024, §2.7.5).
/// </summary>
internal static class Booster
{
    /// <summary>Boosts on some columns. Where they are too many for one tree, each tree draws a few from the prior, or uniformly without one.</summary>
    public static BoostedTrees Boost(
        Residuals residuals, int[] columns, DependencePrior? prior, BoostingSettings settings, Rng rng, TrainingContext context, Action? treeDone = null)
    {
        var grower = new TreeGrower(residuals, settings, context);
        List<TreeCdf> trees = [];
        List<double> history = [];
        var gains = new double[columns.Length];
        double total = 0;
        int patience = settings.Patience * (int)Math.Ceiling(Math.Sqrt(columns.Length / (double)settings.MostAxes));
        bool StillGains() => history.Count < patience || history.TakeLast(patience).Sum() > patience * settings.Tolerance;
        for (int round = 0; round < settings.MostTrees && StillGains(); round++)
        {
            context.ThrowIfCancelled();
            Rng draws = rng.Fork(round);
            int[] axes = columns.Length <= settings.MostAxes ? columns
                : prior?.DrawAxes(columns, settings.MostAxes, draws) ?? [.. draws.Permutation(columns.Length).Take(settings.MostAxes).Select(i => columns[i])];
            var treeGains = new double[axes.Length];
            TreeCdf tree = grower.Grow(axes, draws, treeGains);
            double gain = tree.Nodes.Length > 1 ? residuals.HeldOutGain(tree, context) : 0;
            if (tree.Nodes.Length > 1 && (gain > 0 || !settings.DropsHarmfulTrees))
            {
                residuals.Subtract(tree, context);
                trees.Add(tree);
                total += gain;
                for (int place = 0; place < axes.Length; place++)
                    gains[axes == columns ? place : Array.IndexOf(columns, axes[place])] += treeGains[place];
            }

            // Without look-ahead most trees stop at the root by chance, which says nothing about what is left to learn.
            if (tree.Nodes.Length > 1 || settings.Lookahead > 0)
                history.Add(gain);
            treeDone?.Invoke();
        }

        return new(trees, total, gains);
    }
}
