using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>
/// The one-way analysis of Soriano (2015), section 4.2.3, on the wavelet coefficients of some curves. Each coefficient has its own noise, and its
/// own common mean. Where it is on, the groups' means stray from that by g times their standard errors' variance.
/// </summary>
internal sealed class WaveletAnova
{
    /// <summary>
    /// Each coefficient's variance leans on its level's median as if that came from so many curves, which lets very small
    /// groups be compared.
    /// </summary>
    private const double PriorCurves = 2;

    /// <summary>
    /// Differences are expected at a few places, and at several scales at once.
    /// With these, no difference at all has a prior chance of about ½.
    /// </summary>
    private const double RootChance = 0.1;
    private const double WakingOfAllLevels = 0.6;
    private const double Staying = 0.35;

    /// <summary>A sum of squares below this share of the largest is rounding, and must not pass for a difference.</summary>
    private const double RoundingShare = 1e-16;

    /// <summary>The values of g: differences that can just be seen, and plain ones.</summary>
    private static readonly double[] Sizes = [6, 100];

    private readonly double[][] _centered;
    private readonly double[] _totals;
    private readonly double[] _priorSquares;
    private readonly int _groupCount;

    /// <param name="coefficients">Each curve's coefficients. They are centred in place.</param>
    /// <param name="groupCount">The number of groups.</param>
    public WaveletAnova(double[][] coefficients, int groupCount)
    {
        _centered = coefficients;
        _groupCount = groupCount;
        var means = new double[Length];
        _totals = new double[Length];
        Array.ForEach(coefficients, curve => TensorPrimitives.MultiplyAdd(curve, 1.0 / coefficients.Length, means, means));
        foreach (double[] curve in coefficients)
        {
            TensorPrimitives.Subtract(curve, means, curve);
            TensorPrimitives.MultiplyAdd(curve, curve, _totals, _totals);
        }

        double least = (_totals.Max() * RoundingShare) + double.Epsilon;
        IEnumerable<double> MediansOf(int level) => Enumerable.Repeat(_totals[(1 << level)..(2 << level)].Median(), 1 << level);
        double[] medians = [_totals[0], .. Enumerable.Range(0, int.Log2(Length)).SelectMany(MediansOf)];
        _priorSquares = Array.ConvertAll(medians, total => least + (PriorCurves * total / (coefficients.Length - 1)));
        Tree = new(RootChance, WakingOfAllLevels / (1 + int.Log2(Length)), Staying);
    }

    public int Length => _centered[0].Length;

    public MarkovTree Tree { get; }

    /// <summary>The log-odds that some coefficient differs between the groups, and each coefficient's log ratio for <see cref="MarkovTree.Spread"/>.</summary>
    public (double LogOdds, double[] LogRatios) Weigh(int[] groups)
    {
        double[] between = Summarize(groups).Between;
        double power = (_centered.Length - 1 + PriorCurves) / 2;
        var logRatios = new double[Length];
        Span<double> logs = stackalloc double[Sizes.Length];
        for (int node = 0; node < Length; node++)
        {
            double explained = between[node] / (_totals[node] + _priorSquares[node]);
            for (int k = 0; k < logs.Length; k++)
                logs[k] = (-(_groupCount - 1) / 2.0 * Math.Log(1 + Sizes[k])) - (power * Math.Log(1 - (explained * Sizes[k] / (1 + Sizes[k]))));
            logRatios[node] = Softmax.LogMean(logs);
        }

        double surprise = Math.Max(Tree.Gather(logRatios) - Tree.LogChanceOfNone(Length), Tails.Least);
        return (surprise + Math.Log(Tails.OfHazard(surprise).Below), logRatios);
    }

    /// <summary>
    /// Each group's mean coefficients less the common ones, each coefficient's sum of squares between the groups, and its
    /// variance within them.
    /// </summary>
    public (double[][] Means, double[] Between, Func<int, double> VarianceAt) Summarize(int[] groups)
    {
        double[][] means = [.. Enumerable.Range(0, _groupCount).Select(_ => new double[Length])];
        Dictionary<int, int> counts = groups.CountBy(group => group).ToDictionary();
        foreach (var (row, group) in groups.Index())
            TensorPrimitives.MultiplyAdd(_centered[row], 1.0 / counts[group], means[group], means[group]);
        var between = new double[Length];
        foreach (var (group, mean) in means.Index())
        {
            for (int node = 0; node < Length; node++)
                between[node] += counts[group] * mean[node] * mean[node];
        }

        return (means, between, node => (Math.Max(_totals[node] - between[node], 0) + _priorSquares[node]) / (groups.Length - _groupCount + PriorCurves));
    }
}
