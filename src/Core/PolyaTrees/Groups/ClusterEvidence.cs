using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The evidence that some groups share one hierarchical tree, in a form that a group can be added to or taken from. Each node of the top
/// levels has a grid of common shares θ and precisions τ, on which the groups' log-likelihoods (Christensen and Ma 2020, eq. 3) add up.
/// </summary>
internal sealed class ClusterEvidence
{
    /// <summary>64 cells tell the shapes of groups apart, and keep a cluster's grids small.</summary>
    private const int MostDepth = 6;

    /// <summary>θ has so many points, even in its arcsine, which is finest near 0 and 1, where counts say most.</summary>
    private const int Shares = 40;

    /// <summary>Far smaller terms of a sum would only send the exponential down its slow path.</summary>
    private const double LeastLog = -100;

    /// <summary>τ from groups that differ by a tenth of a share to groups that are all but equal. Groups that differ more are different clusters.</summary>
    private static readonly double[] Precisions = [32, 128, 512, 2048];

    /// <summary>ν, the precision of θ about one half, from free to nearly flat.</summary>
    private static readonly double[] CommonPrecisions = [1, 10, 100, 1000];

    private static readonly double[] Grid = [.. Enumerable.Range(0, Shares).Select(k => Math.Pow(double.SinPi((k + 0.5) / Shares / 2), 2))];
    private static readonly double[] LogPrior = MakeLogPrior();

    private readonly (int Node, double[] LogLikelihoods)[][] _groups;
    private readonly int _nodeCount;

    public ClusterEvidence(GroupCells cells)
    {
        _nodeCount = 1 << Math.Min(cells.Depth, MostDepth);
        Dictionary<(int, int), double[]> byCounts = [];
        IEnumerable<(int, double[])> Visit(GroupCells.Visit visit)
        {
            if (visit.Node >= _nodeCount || cells.Rows(visit) == 0)
                return [];
            var (left, right) = cells.Halve(visit);
            var counts = (Left: cells.Rows(left), Right: cells.Rows(right));
            if (!byCounts.ContainsKey(counts))
                byCounts[counts] = LogLikelihoods(counts.Left, counts.Right);
            return [(visit.Node, byCounts[counts]), .. Visit(left), .. Visit(right)];
        }

        _groups = [.. Enumerable.Range(0, cells.GroupCount).Select(group => Visit(cells.Start(group)).ToArray())];
    }

    public Cluster Empty() => new(this);

    private static double[] LogLikelihoods(int left, int right) =>
    [
        .. from precision in Precisions
           from share in Grid
           select NodeEvidence.LogRising(share * precision, left) + NodeEvidence.LogRising((1 - share) * precision, right)
               - NodeEvidence.LogRising(precision, left + right),
    ];

    private static double[] MakeLogPrior()
    {
        // The grid's points thin out as the root of θ(1 − θ), which takes a half from each exponent of the Beta density.
        var mixture = new double[Shares];
        foreach (double precision in CommonPrecisions)
        {
            double[] weights = Array.ConvertAll(Grid, share => (precision - 1) / 2 * Math.Log(share * (1 - share)));
            Softmax.Normalize(weights);
            TensorPrimitives.Add(mixture, weights, mixture);
        }

        return [.. Precisions.SelectMany(_ => mixture.Select(weight => Math.Log(weight / CommonPrecisions.Length / Precisions.Length)))];
    }

    /// <summary>The <see cref="Softmax.LogSumExp"/> of two grids of logs added, in vector steps, since the search for clusters does little else.</summary>
    private static double LogSum(double[] first, double[] second)
    {
        Span<double> sums = stackalloc double[first.Length];
        TensorPrimitives.Add(first, second, sums);
        double largest = TensorPrimitives.Max(sums);
        TensorPrimitives.Subtract(sums, largest, sums);
        TensorPrimitives.Max(sums, LeastLog, sums);
        TensorPrimitives.Exp(sums, sums);
        return largest + Math.Log(TensorPrimitives.Sum(sums));
    }

    /// <summary>Some groups, with the log posterior over each node's grid.</summary>
    internal sealed class Cluster(ClusterEvidence owner)
    {
        private readonly double[][] _logPosteriors = [.. Enumerable.Range(0, owner._nodeCount).Select(_ => LogPrior.ToArray())];

        public HashSet<int> Members { get; } = [];

        public double LogEvidence { get; private set; }

        /// <summary>The log of the evidence with a group over that without it.</summary>
        public double LogPredictive(int group) => owner._groups[group].Sum(node => LogSum(_logPosteriors[node.Node], node.LogLikelihoods));

        /// <summary>The log of the evidence of two clusters together over theirs apart.</summary>
        public double LogGainOfJoining(Cluster other) => Enumerable.Range(1, owner._nodeCount - 1)
            .Sum(node => LogSum(_logPosteriors[node], [.. other._logPosteriors[node].Zip(LogPrior, (posterior, prior) => posterior - prior)]));

        public void Add(int group)
        {
            Members.Add(group);
            Change(group, 1);
        }

        public void Remove(int group)
        {
            Members.Remove(group);
            Change(group, -1);
        }

        private void Change(int group, double sign)
        {
            foreach (var (node, logLikelihoods) in owner._groups[group])
            {
                double[] logs = _logPosteriors[node];
                TensorPrimitives.MultiplyAdd(logLikelihoods, sign, logs, logs);
                double total = LogSum(logs, new double[logs.Length]);
                TensorPrimitives.Subtract(logs, total, logs);
                LogEvidence += total;
            }
        }
    }
}
