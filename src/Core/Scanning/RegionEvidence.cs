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
        return LogChoose(all.Total, inside.Total) - LogChoose(all.Reference, inside.Reference) - LogChoose(all.Current, inside.Current) - LogChoose(most + 1, 1);
    }

    /// <summary>The same for each group's rows on two sides of a cut. Each group is set against those before it, so the factor still averages 1.</summary>
    public double LogBayesFactorOfCut(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        double sum = 0;
        for (int group = 1, leftBefore = (int)left[0], rightBefore = (int)right[0]; group < left.Length; group++)
        {
            var (inside, outside) = (new RowCounts(leftBefore, (int)left[group]), new RowCounts(rightBefore, (int)right[group]));
            sum += LogBayesFactor(inside, inside + outside);
            (leftBefore, rightBefore) = (inside.Total, outside.Total);
        }

        return sum;
    }

    private double LogChoose(int n, int k) => _logFactorials[n] - _logFactorials[k] - _logFactorials[n - k];
}
