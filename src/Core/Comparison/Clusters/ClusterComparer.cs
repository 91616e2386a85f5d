namespace MLNet.TreeFlow;

/// <summary>Finds the clusters that two samples share, and which of them grew, shrank or moved.</summary>
internal sealed class ClusterComparer(ClusterRows rows, TrainingContext context)
{
    /// <summary>The prior odds of any change. With them, samples of one law pass ½ about 3 times in 100.</summary>
    private const double PriorOdds = 0.25;

    /// <summary>So many rows of each sample show how many clusters there are, from so many starts for each number.</summary>
    private const int SearchRows = 2500;
    private const int Starts = 4;

    /// <summary>The search ends when this many further clusters have not helped.</summary>
    private const int Patience = 2;

    public ClusterComparison Compare(int mostClusters)
    {
        PerturbedMixture free = Search(mostClusters).Fit(rows, context);
        var none = new bool[free.Components.Length];
        PerturbedMixture pooled = (free with { Resized = none, Moved = none }).Fit(rows, context);
        double probability = Logistic.Probability(Math.Log(PriorOdds) + ChangeEvidence.OfAny(pooled, rows));

        // Shares are reported as they were seen, whether or not their change is more than chance.
        bool[] moved = probability > 0.5 ? Moved(free) : none;
        PerturbedMixture shown = (free with { Moved = moved }).Fit(rows, context);
        bool[] resized = probability > 0.5 ? Resized(shown) : none;
        ClusterChange[] clusters =
        [
            .. shown.Components.Select((component, k) => ClusterWords.Describe(component, resized[k], moved[k], rows))
                .OrderByDescending(cluster => cluster.HasResized || cluster.HasMoved)
                .ThenByDescending(cluster => cluster.ReferenceShare + cluster.CurrentShare),
        ];
        return new(probability, rows.Names, clusters, context.Warnings);
    }

    /// <summary>The number of clusters with the best Bayesian information criterion, when each is free to differ between the samples.</summary>
    private PerturbedMixture Search(int mostClusters)
    {
        ClusterRows some = rows.Take(SearchRows);
        int parametersOfCluster = 1 + rows.Width + (rows.Width * (rows.Width + 1) / 2);
        double cost = parametersOfCluster * Math.Log(some.Count) / 2;
        double Merit(PerturbedMixture mixture) => mixture.Fitness - (cost * mixture.Components.Length);
        Action done = context.StartStage("Finding the clusters", mostClusters);
        PerturbedMixture? best = null;
        for (int count = 1; count <= Math.Min(mostClusters, (best?.Components.Length ?? 0) + Patience); count++)
        {
            bool[] all = [.. Enumerable.Repeat(true, count)];
            PerturbedMixture FitOne(int start)
            {
                Rng rng = new Rng(context.Seed).Fork(count).Fork(start);
                PerturbedMixture pooled = PerturbedMixture.Start(some, count, rng).Fit(some, context);
                return (pooled with { Resized = all, Moved = all }).Fit(some, context);
            }

            PerturbedMixture next = context.Map(count == 1 ? 1 : Starts, FitOne).MaxBy(Merit)!;
            best = best is null || Merit(next) > Merit(best) ? next : best;
            done();
        }

        return best!;
    }

    /// <summary>The clusters whose mean cannot be held still, even with all else free to make up for it.</summary>
    private bool[] Moved(PerturbedMixture free) => context.Map(free.Components.Length, k =>
        IsChange(free, (free with { Moved = [.. free.Moved.Select((_, other) => other != k)] }).Fit(rows, context), rows.Width));

    /// <summary>One cluster's growth takes from every other's share. So clusters are freed one by one, until the rest keep their proportions.</summary>
    private bool[] Resized(PerturbedMixture free)
    {
        PerturbedMixture tied = (free with { Resized = new bool[free.Components.Length] }).Fit(rows, context);
        while (Enumerable.Range(0, tied.Resized.Length).Where(k => !tied.Resized[k]).ToArray() is { Length: > 1 } left)
        {
            bool[] AlsoFreeing(int cluster) => [.. tied.Resized.Select((isFree, k) => isFree || k == cluster)];
            PerturbedMixture[] trials = context.Map(left.Length, i => (free with { Resized = AlsoFreeing(left[i]) }).Fit(rows, context));

            // Of the last two, either explains the change as well as the other, and the smaller has changed by more of itself.
            double Size(int i) => free.Components[left[i]].Shares.Sum();
            PerturbedMixture next = left.Length == 2 ? trials[Size(0) < Size(1) ? 0 : 1] : trials.MaxBy(trial => trial.Fitness)!;
            if (!IsChange(next, tied, 1))
                break;
            tied = next;
        }

        return tied.Resized;
    }

    /// <summary>Each of the many possible changes starts with odds that make about one of them likely.</summary>
    private static bool IsChange(PerturbedMixture with, PerturbedMixture without, int freedom) =>
        ChangeEvidence.LogBayesFactor(2 * (with.Fitness - without.Fitness), freedom) > Math.Log(2 * with.Components.Length);
}
