namespace MLNet.TreeFlow;

/// <summary>
/// Lets a two-sample hidden Markov tree search all the columns on half of the rows, and weighs its likeliest cuts on the
/// other half. The tree's own probability rests on sampled partitions, and only refitting to many shuffles could calibrate it.
/// </summary>
internal static class HeldOutTree
{
    /// <summary>With fewer rows in a sample, half of them would be too few to search or to test.</summary>
    private const int FewestRowsOfEach = 200;

    /// <summary>The search is the costly half, so the rows beyond these all go to the test.</summary>
    private const int MostSearchedOfEach = 2000;

    /// <summary>So many of the likeliest cuts are weighed. Each further one dilutes the mean over how many are real.</summary>
    private const int MostCuts = 8;

    /// <summary>A cut gives regions if its log Bayes factor on the held-out rows is above this.</summary>
    private const double LeastEvidence = 1;

    /// <summary>A small and quick search, since it only proposes cuts.</summary>
    private static readonly ParticleSettings Settings = new() { Particles = 16, Depth = 7, FewestRows = 40, Bins = 16 };

    /// <summary>Whether the samples are large enough to be halved.</summary>
    public static bool Suits(RowCounts rows) => Math.Min(rows.Reference, rows.Current) >= FewestRowsOfEach;

    /// <summary>A log Bayes factor, whose factor averages 1 by chance, and both sides of the cuts that the second half bears out.</summary>
    public static (double LogBayesFactor, ScanRegion[] Regions) Test(RankedSamples samples, RegionEvidence evidence, TrainingContext context)
    {
        var searchedRows = new RowCounts(Math.Min(samples.Rows.Reference / 2, MostSearchedOfEach), Math.Min(samples.Rows.Current / 2, MostSearchedOfEach));
        int[] searched = [.. Enumerable.Range(0, searchedRows.Reference), .. Enumerable.Range(samples.Rows.Reference, searchedRows.Current)];
        int[] heldOut = [.. Enumerable.Range(0, samples.Rows.Total).Except(searched)];
        Rng rng = context.Draws(SeedStream.HeldOutTree);

        // Ties are spread over their ranks, or the tree would spend its cuts on fencing them in.
        double[][] unit = Array.ConvertAll(samples.Columns, column => Array.ConvertAll(searched, row =>
            double.Lerp(column.Below[column.Codes[row]], column.Below[column.Codes[row] + 1], rng.NextDouble()) / samples.Rows.Total));
        int[] groups = Arrays.Gather(samples.Groups, searched);
        TwoSampleBox[] boxes = HiddenMarkovTwoSample.Fit(new(unit, Groups: groups, GroupCount: 2), Settings, rng, context.Nested(context.Seed));

        byte[] HeldOutCodes(int column) => Arrays.Gather(samples.Columns[column].Codes, heldOut);
        RowCounts Count(CodeRange[] ranges) => RankedSamples.Count(ranges, HeldOutCodes, samples.Rows - searchedRows);
        List<double> products = [];
        List<ScanRegion> regions = [];
        foreach (TwoSampleBox box in boxes.OrderByDescending(box => box.Probability).Take(MostCuts))
        {
            double[] leftUpper = [.. box.Upper];
            double[] rightLower = [.. box.Lower];
            leftUpper[box.Axis] = box.Cut;
            rightLower[box.Axis] = box.Cut;
            CodeRange[] left = Ranges(samples.Columns, box.Lower, leftUpper);
            CodeRange[] right = Ranges(samples.Columns, rightLower, box.Upper);
            RowCounts inside = Count(left);
            double own = evidence.LogBayesFactor(inside, inside + Count(right));

            // The cuts are those of one tree, so their factors multiply. How many of them are real is averaged over.
            products.Add(products.LastOrDefault() + own);
            if (own > LeastEvidence)
                regions.AddRange([new(left, Logistic.Probability(own)), new(right, Logistic.Probability(own))]);
        }

        return (products.Count == 0 ? 0 : Softmax.LogMean([.. products]), [.. regions]);
    }

    /// <summary>The codes whose middle ranks are in a box, for each column that the box narrows.</summary>
    private static CodeRange[] Ranges(RankedColumn[] columns, double[] lower, double[] upper)
    {
        int CodesUnder(int column, double rank) => Enumerable.Range(0, RankedColumn.CodeCount).Count(code => columns[column].MiddleRank(code) < rank);
        IEnumerable<int> narrowed = Enumerable.Range(0, columns.Length).Where(j => lower[j] > 0 || upper[j] < 1);
        return [.. narrowed.Select(j => new CodeRange(j, CodesUnder(j, lower[j]), CodesUnder(j, upper[j])))];
    }
}
