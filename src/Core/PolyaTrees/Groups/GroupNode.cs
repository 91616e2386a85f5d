namespace MLNet.TreeFlow;

/// <summary>
/// The posterior of one node of a hierarchical tree in each paired state (Christensen and Ma 2020, section 3.1). Given τ, all that
/// is asked of it is linear or quadratic in the common left share θ, so two moments of θ for each τ are all that it keeps.
/// </summary>
internal sealed class GroupNode
{
    /// <summary>A drawn share stays this far from 0 and 1, so that both shapes of a group's Beta law are above 0.</summary>
    private const double Edge = 1e-12;

    private readonly Term[][] _terms;
    private readonly double[] _commonShares;
    private readonly double[][] _commonPrecisions;
    private readonly (double Left, double Right, double GroupSize) _rows;

    /// <param name="counts">The counts on both sides, for each group that has rows in the node.</param>
    /// <param name="prior">The states.</param>
    public GroupNode(IReadOnlyList<(int Left, int Right)> counts, GroupPrior prior)
    {
        GroupLikelihood.Tally left = new(counts.Select(pair => pair.Left));
        GroupLikelihood.Tally right = new(counts.Select(pair => pair.Right));
        GroupLikelihood.Tally both = new(counts.Select(pair => pair.Left + pair.Right));
        _commonPrecisions = prior.CommonPrecisions;
        _rows = (left.Total, right.Total, counts.Count == 0 ? 1 : counts.Sum(pair => Math.Pow(pair.Left + pair.Right, 2)) / Math.Max(1, both.Total));
        int commonStates = prior.CommonPrecisions.Length;
        int states = prior.Chain.States;
        LogScores = new double[states];
        _terms = new Term[states][];
        _commonShares = new double[states];
        for (int a = 0; a < prior.GroupPrecisions.Length; a++)
        {
            double[] precisions = prior.GroupPrecisions[a];
            Func<double, ShareMoments>[] integrals = Array.ConvertAll<double, Func<double, ShareMoments>>(precisions, precision =>
                double.IsFinite(precision) ? new GroupLikelihood(left, right, both, precision).Integrate : common => Pooled(left.Total, right.Total, common));
            for (int b = 0, state = a * commonStates; b < commonStates; b++, state++)
            {
                double[] commons = prior.CommonPrecisions[b];
                ShareMoments[] moments = Array.ConvertAll(integrals, integrate => Average(Array.ConvertAll(commons, integrate.Invoke), out _));
                ShareMoments overall = Average(moments, out double[] weights);
                LogScores[state] = overall.LogEvidence;
                _commonShares[state] = overall.Mean;
                _terms[state] = [.. moments.Select((one, t) => new Term(weights[t], 1 / precisions[t], one.Mean, one.MeanSquare))];
            }
        }
    }

    /// <summary>The log evidence of the node's counts in each state (log η).</summary>
    public double[] LogScores { get; }

    /// <summary>The posterior mean of the left share of a group with these counts; without rows, that of the common density.</summary>
    public double MeanShare(int state, int left, int right)
    {
        if (left + right == 0)
            return _commonShares[state];
        double mean = 0;
        foreach (Term term in _terms[state])
            mean += term.Weight * (term.Mean + (left * term.Freedom)) / (1 + ((left + right) * term.Freedom));
        return mean;
    }

    /// <summary>The posterior mean of the squared share on side 0 (left) or 1 (right), for the common density or for a new group.</summary>
    public double MeanSquare(int state, int side, bool newGroup) => _terms[state].Sum(term =>
    {
        var (mean, square) = side == 0 ? (term.Mean, term.MeanSquare) : (1 - term.Mean, 1 - (2 * term.Mean) + term.MeanSquare);
        return term.Weight * (newGroup ? (square + (mean * term.Freedom)) / (1 + term.Freedom) : square);
    });

    /// <summary>
    /// Draws the common left share from the Beta distribution that has its posterior's mean and variance, along with τ.
    /// A state whose ν may pass <paramref name="mostPrecision"/> is given that instead.
    /// </summary>
    public (double Share, double GroupPrecision) Draw(int state, Rng rng, double mostPrecision = double.PositiveInfinity)
    {
        Term term = _terms[state][rng.Choose(Array.ConvertAll(_terms[state], one => one.Weight))];
        if (_commonPrecisions[state % _commonPrecisions.Length][^1] > mostPrecision)
        {
            // Rows of one group are correlated by 1/(τ + 1), so each counts for less than one.
            double worth = (1 + term.Freedom) / (1 + (_rows.GroupSize * term.Freedom));
            double limited = BetaSampler.Draw(rng, (mostPrecision / 2) + (worth * _rows.Left), (mostPrecision / 2) + (worth * _rows.Right));
            return (Math.Clamp(limited, Edge, 1 - Edge), 1 / term.Freedom);
        }

        double variance = term.MeanSquare - (term.Mean * term.Mean);
        double size = (term.Mean * (1 - term.Mean) / variance) - 1;
        double share = variance > 0 && size > 0 ? BetaSampler.Draw(rng, term.Mean * size, (1 - term.Mean) * size) : term.Mean;
        return (Math.Clamp(share, Edge, 1 - Edge), 1 / term.Freedom);
    }

    /// <summary>At τ = ∞ the groups are one sample, and θ has a Beta posterior.</summary>
    private static ShareMoments Pooled(int left, int right, double precision)
    {
        if (double.IsPositiveInfinity(precision))
            return new(0, 0.5, 0.25);
        double shape = (precision / 2) + left;
        double size = precision + left + right;
        return new(AdaptiveStates.LogRatio(precision, 0.5, left, right), shape / size, shape * (shape + 1) / (size * (size + 1)));
    }

    /// <summary>Joins alternatives that were equally likely beforehand, and gives their posterior weights.</summary>
    private static ShareMoments Average(ShareMoments[] parts, out double[] weights)
    {
        weights = Array.ConvertAll(parts, part => part.LogEvidence);
        double logEvidence = Softmax.Normalize(weights) - Math.Log(weights.Length);
        double mean = 0;
        double square = 0;
        for (int i = 0; i < parts.Length; i++)
        {
            mean += weights[i] * parts[i].Mean;
            square += weights[i] * parts[i].MeanSquare;
        }

        return new(logEvidence, mean, square);
    }

    /// <summary>One τ of a state: its posterior weight, 1/τ, and the moments of θ given it.</summary>
    private readonly record struct Term(double Weight, double Freedom, double Mean, double MeanSquare);
}
