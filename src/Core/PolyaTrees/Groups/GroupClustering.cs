using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>
/// Sorts groups into clusters that share a density, under a Dirichlet process with α = 1 (Christensen and Ma 2020, section 5.2).
/// Gibbs sweeps move one group at a time, clusters that gain by it are joined, and the most probable partition that was seen is the answer.
/// </summary>
internal sealed class GroupClustering
{
    /// <summary>The sweeps visit about so many groups in all, within these limits. The last takes each group's best cluster instead of drawing one.</summary>
    private const int Visits = 3000;
    private const int FewestSweeps = 4;
    private const int MostSweeps = 30;

    /// <summary>So many groups start in clusters of their own. Each cluster adds to the cost of placing a group.</summary>
    private const int FirstClusters = 60;

    private readonly ClusterEvidence _evidence;
    private readonly ClusterEvidence.Cluster _empty;
    private readonly List<ClusterEvidence.Cluster> _clusters = [];
    private readonly Rng _rng = new(0);

    private GroupClustering(GroupCells cells)
    {
        _evidence = new(cells);
        _empty = _evidence.Empty();

        // Clusters merge far more easily than they split, so the search starts with many.
        foreach (int group in _rng.Permutation(cells.GroupCount).Take(FirstClusters))
        {
            _clusters.Add(_evidence.Empty());
            _clusters[^1].Add(group);
        }
    }

    private double LogPosterior => _clusters.Sum(cluster => cluster.LogEvidence + SpecialFunctions.GammaLn(cluster.Members.Count));

    /// <summary>The groups of each cluster in increasing order, the largest cluster first.</summary>
    public static int[][] Of(GroupCells cells)
    {
        var search = new GroupClustering(cells);
        int sweeps = Math.Clamp(Visits / cells.GroupCount, FewestSweeps, MostSweeps);
        double best = double.NegativeInfinity;
        int[][] partition = [];
        for (int sweep = 1; sweep <= sweeps; sweep++)
        {
            foreach (int group in search._rng.Permutation(cells.GroupCount))
                search.Place(group, takesBest: sweep == sweeps);
            search.Join();
            if (search.LogPosterior <= best)
                continue;
            best = search.LogPosterior;
            partition = [.. search._clusters.Select(cluster => cluster.Members.Order().ToArray())];
        }

        return [.. partition.OrderByDescending(members => members.Length).ThenBy(members => members[0])];
    }

    private void Place(int group, bool takesBest)
    {
        _clusters.Find(cluster => cluster.Members.Contains(group))?.Remove(group);
        _clusters.RemoveAll(cluster => cluster.Members.Count == 0);
        double[] chances = [.. _clusters.Select(cluster => Math.Log(cluster.Members.Count) + cluster.LogPredictive(group)), _empty.LogPredictive(group)];
        Softmax.Normalize(chances);
        int chosen = takesBest ? Array.IndexOf(chances, chances.Max()) : _rng.Choose(chances);
        if (chosen == _clusters.Count)
            _clusters.Add(_evidence.Empty());
        _clusters[chosen].Add(group);
    }

    /// <summary>Two large clusters with one density could hardly merge a group at a time.</summary>
    private void Join()
    {
        double Gain(ClusterEvidence.Cluster first, ClusterEvidence.Cluster second) =>
            first.LogGainOfJoining(second) - SpecialFunctions.BetaLn(first.Members.Count, second.Members.Count);
        var pairs = _clusters.SelectMany((first, k) => _clusters.Skip(k + 1).Select(second => (First: first, Second: second, Gain: Gain(first, second))));

        // The best pairs go first, and a cluster joins once in a sweep, since its other gains are then stale.
        HashSet<ClusterEvidence.Cluster> joined = [];
        foreach (var (first, second, _) in pairs.Where(pair => pair.Gain > 0).OrderByDescending(pair => pair.Gain).ToArray())
        {
            if (joined.Contains(first) || joined.Contains(second))
                continue;
            joined.UnionWith([first, second]);
            foreach (int group in second.Members.Order())
                first.Add(group);
            _clusters.Remove(second);
        }
    }
}
