namespace MLNet.TreeFlow;

/// <summary>
/// Lets a two-sample hidden Markov tree search all the columns on half of the rows, and weighs its likeliest cuts on the
/// other half. The tree's own probability rests on sampled partitions, and only refitting to many shuffles could calibrate it.
/// </summary>
internal static class HeldOutTree
{
    private const int FewestRowsOfEach = 200;
    private const int MostSearchedOfEach = 2000;
    private const int MostCuts = 8;

    private static readonly ParticleSettings Settings = new() { Particles = 16, Depth = 7, FewestRows = 40, Bins = 16 };

    /// <summary>Whether the samples are large enough to be halved.</summary>
    public static bool Suits(RowCounts rows) => Math.Min(rows.Reference, rows.Current) >= FewestRowsOfEach;

    /// <summary>A log Bayes factor, whose factor averages 1 by chance, and both sides of the cuts that the second half bears out.</summary>
    public static (double LogBayesFactor, ScanRegion[] Regions) Test(RankedSamples samples, RegionEvidence evidence, TrainingContext context)
    {
        var searchedRows = new RowCounts(Math.Min(samples.Rows.Reference / 2, MostSearchedOfEach), Math.Min(samples.Rows.Current / 2, MostSearchedOfEach));
        int[] searched = [.. Enumerable.Range(0, searchedRows.Reference), .. Enumerable.Range(samples.Rows.Reference, searchedRows.Current)];
        int[] heldOut = [.. Enumerable.Range(0, samples.Rows.Total).Except(searched)];
        Rng rng = new Rng(context.Seed).Fork(-10);

        // Ties are spread over their ranks, or the tree would spend its cuts on fencing them in.
        double[][] unit = Array.ConvertAll(samples.Columns, column => Array.ConvertAll(searched, row =>
            double.Lerp(column.Below[column.Codes[row]], column.Below[column.Codes[row] + 1], rng.NextDouble()) / samples.Rows.Total));
        TwoSampleBox[] boxes = HiddenMarkovTwoSample.Fit(new(unit, Groups: Arrays.Gather(samples.Groups, searched), GroupCount: 2), Settings, rng, context.Nested(context.Seed));

        RowCounts Count(CodeRange[] ranges) => RankedSamples.Count(ranges, column => Arrays.Gather(samples.Columns[column].Codes, heldOut), samples.Rows - searchedRows);
        List<double> products = [];
        List<ScanRegion> regions = [];
        foreach (TwoSampleBox box in boxes.OrderByDescending(box => box.Probability).Take(MostCuts))
        {
            double[] leftUpper = [.. box.Upper];
            double[] rightLower = [.. box.Lower];
            leftUpper[box.Axis] = rightLower[box.Axis] = box.Cut;
            CodeRange[] left = Ranges(samples.Columns, box.Lower, leftUpper);
            CodeRange[] right = Ranges(samples.Columns, rightLower, box.Upper);
            RowCounts inside = Count(left);
            double own = evidence.LogBayesFactor(inside, inside + Count(right));

            // The cuts are those of one tree, so their factors multiply. How many of them are real is averaged over.
            products.Add(products.LastOrDefault() + own);
            if (own > 1)
                regions.AddRange([new(left, Logistic.Probability(own)), new(right, Logistic.Probability(own))]);
        }

        return (products.Count == 0 ? 0 : Softmax.LogMean([.. products]), [.. regions]);
    }

    /// <summary>The codes whose middle ranks are in a box, for each column that the box narrows.</summary>
    private static CodeRange[] Ranges(RankedColumn[] columns, double[] lower, double[] upper)
    {
        int CodesUnder(int column, double rank) => Enumerable.Range(0, RankedColumn.CodeCount).Count(code => columns[column].MiddleRank(code) < rank);
        return [.. Enumerable.Range(0, columns.Length).Where(j => lower[j] > 0 || upper[j] < 1).Select(j => new CodeRange(j, CodesUnder(j, lower[j]), CodesUnder(j, upper[j])))];
    }
}
