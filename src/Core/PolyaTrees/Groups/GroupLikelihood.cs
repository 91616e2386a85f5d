using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>
/// The likelihood of one node's counts given its common left share θ, with every group's own share integrated out
/// (Christensen and Ma 2020, eq. 3), and its integral against the prior of θ. Cuts are midpoints.
/// </summary>
internal sealed class GroupLikelihood
{
    /// <summary>The widest step in log-odds. The trapezoid rule's error then stays under one part in a million.</summary>
    private const double WidestStep = 0.5;

    /// <summary>The most that the squared step may be, as a multiple of the integrand's variance.</summary>
    private const double MostCurvature = 0.5;

    /// <summary>The sum stops where the integrand has fallen this far below its peak, to under a billionth of it.</summary>
    private const double NegligibleLog = -22;

    /// <summary>Times this, the log-odds of every point that is visited is a whole number, which serves as its key.</summary>
    private const long KeysPerUnit = 1L << 31;

    private readonly Tally _left;
    private readonly Tally _right;
    private readonly double _precision;
    private readonly double _constant;

    // Every step is a power of two, so the integrals for different priors meet at the same points.
    private readonly Dictionary<long, Point> _points = [];

    /// <param name="left">The groups' counts on the left.</param>
    /// <param name="right">Their counts on the right.</param>
    /// <param name="both">Their counts in the node.</param>
    /// <param name="precision">How closely a group's share follows the common one (τ). Finite.</param>
    public GroupLikelihood(Tally left, Tally right, Tally both, double precision)
    {
        _left = left;
        _right = right;
        _precision = precision;
        _constant = (both.Total * Math.Log(2)) - both.LogRising(precision);
    }

    /// <summary>Integrates over θ ~ Beta(ν/2, ν/2), which at an infinite ν is a point at one half.</summary>
    public ShareMoments Integrate(double commonPrecision)
    {
        if (double.IsPositiveInfinity(commonPrecision))
            return new(At(0).LogLikelihood, 0.5, 0.25);

        double shape = commonPrecision / 2;
        double Height(double logOdds) => At(logOdds).Height(shape);

        // The integrand has one peak, which may be very narrow: climb to it, halving the step until the step resolves it.
        double peak = 0;
        double step = WidestStep;
        double top = Height(0);
        while (true)
        {
            double below = Height(peak - step);
            double above = Height(peak + step);
            if (below > top || above > top)
                (peak, top) = below > above ? (peak - step, below) : (peak + step, above);
            else if ((2 * top) - below - above > MostCurvature)
                step /= 2;
            else
                break;
        }

        double sum = 0;
        double mean = 0;
        double square = 0;
        for (int direction = -1; direction <= 1; direction += 2)
        {
            for (double logOdds = direction < 0 ? peak - step : peak; ; logOdds += direction * step)
            {
                Point point = At(logOdds);
                double log = point.Height(shape) - top;
                if (log < NegligibleLog)
                    break;
                double weight = Math.Exp(log);
                sum += weight;
                mean += weight * point.Share;
                square += weight * point.Share * point.Share;
            }
        }

        return new(top + Math.Log(sum * step) - MathNet.Numerics.SpecialFunctions.BetaLn(shape, shape), mean / sum, square / sum);
    }

    private Point At(double logOdds)
    {
        ref Point point = ref CollectionsMarshal.GetValueRefOrAddDefault(_points, (long)(logOdds * KeysPerUnit), out bool known);
        if (!known)
        {
            double share = Logistic.Probability(logOdds);
            double rest = Logistic.Probability(-logOdds);
            point = new(share, Math.Log(share * rest), _constant + _left.LogRising(share * _precision) + _right.LogRising(rest * _precision));
        }

        return point;
    }

    private readonly record struct Point(double Share, double LogSpread, double LogLikelihood)
    {
        public double Height(double shape) => LogLikelihood + (shape * LogSpread);
    }

    /// <summary>One count for each group, merged so that the work grows with the distinct counts and not with the groups.</summary>
    public sealed class Tally
    {
        private readonly (int Count, int Groups)[] _atLeast;

        public Tally(IEnumerable<int> counts)
        {
            int[] sorted = [.. counts.Where(count => count > 0).Order()];
            _atLeast = [.. sorted.Select((count, i) => (count, sorted.Length - i)).DistinctBy(step => step.count)];
            Total = sorted.Sum();
        }

        public int Total { get; }

        /// <summary>The sum over groups of log Γ(a + count) − log Γ(a).</summary>
        public double LogRising(double a)
        {
            double sum = 0;
            int reached = 0;
            foreach (var (count, groups) in _atLeast)
            {
                sum += groups * NodeEvidence.LogRising(a + reached, count - reached);
                reached = count;
            }

            return sum;
        }
    }
}

/// <summary>A node's log evidence as a ratio to the uniform, and the posterior mean of its common left share and of that share's square.</summary>
internal readonly record struct ShareMoments(double LogEvidence, double Mean, double MeanSquare);
