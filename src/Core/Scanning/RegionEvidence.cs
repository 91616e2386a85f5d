using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>The evidence that one region holds different shares of two or more groups, exact at any counts.</summary>
internal sealed class RegionEvidence(int mostRows)
{
    private readonly double[] _logFactorials = [.. Enumerable.Range(0, mostRows + 2).Select(SpecialFunctions.FactorialLn)];

    /// <summary>
    /// The log Bayes factor for "every possible split of the region's rows between the samples is equally likely" against
    /// the hypergeometric split that chance gives. By chance the factor averages exactly 1.
    /// </summary>
    public double LogBayesFactor(RowCounts inside, RowCounts all)
    {
        int most = Math.Min(Math.Min(inside.Total, all.Total - inside.Total), Math.Min(all.Reference, all.Current));
        double surprise = LogChoose(all.Total, inside.Total) - LogChoose(all.Reference, inside.Reference) - LogChoose(all.Current, inside.Current);
        return surprise - LogChoose(most + 1, 1);
    }

    /// <summary>
    /// The same, but with half of the prior on the splits within a few standard deviations of chance. In a large sample a shift of
    /// a few points is a tiny part of all possible splits, and would otherwise get next to none. The factor still averages 1.
    /// </summary>
    public double LogBayesFactorOfAnySize(RowCounts inside, RowCounts all)
    {
        const double NearDeviations = 5;
        double factor = LogBayesFactor(inside, all);
        int least = Math.Max(0, inside.Total - all.Reference);
        int greatest = Math.Min(inside.Total, all.Current);
        if (least == greatest)
            return factor;
        double share = (double)all.Current / all.Total;
        double reach = NearDeviations * Math.Sqrt(share * (1 - share) * inside.Total * (all.Total - inside.Total) / (all.Total - 1));
        double from = Math.Max(least, Math.Floor((share * inside.Total) - reach));
        double to = Math.Min(greatest, Math.Ceiling((share * inside.Total) + reach));
        double near = inside.Current >= from && inside.Current <= to ? (greatest - least + 1) / (to - from + 1) : 0;
        return factor + Math.Log((1 + near) / 2);
    }

    /// <summary>The same for each group's rows on two sides of a cut. Each group is set against those before it, so the factor still averages 1.</summary>
    public double LogBayesFactorOfCut(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int group = 1, leftBefore = (int)left[0], rightBefore = (int)right[0]; group < left.Length; group++)
        {
            var inside = new RowCounts(leftBefore, (int)left[group]);
            var outside = new RowCounts(rightBefore, (int)right[group]);
            sum += LogBayesFactor(inside, inside + outside);
            leftBefore = inside.Total;
            rightBefore = outside.Total;
        }

        return sum;
    }

    private double LogChoose(int n, int k) => _logFactorials[n] - _logFactorials[k] - _logFactorials[n - k];
}
