namespace MLNet.TreeFlow;

/// <summary>
/// The summed votes for rows that had no part in them. The screening is repeated in each fold: among thousands of slots,
/// some agree with any row's label by chance, and leaving the row out of the counts alone would not show that.
/// </summary>
/// <param name="Labels">The held-out rows' classes and weights.</param>
/// <param name="Sums">For each smoothing: row after row, the sum of the votes for each class.</param>
internal sealed record HeldOutVotes(ClassLabels Labels, double[][] Sums)
{
    private const int FewestFolds = 5;

    // Enough to fix a scale and a few offsets, so that a large table is screened only once more.
    private const int EnoughRows = 10_000;

    public static HeldOutVotes Of(Table features, ClassLabels labels, double[] smoothings, PolyaTreeClassifierOptions options, TrainingContext context)
    {
        // Dealing the rows class by class leaves every class in every fold's training rows.
        int[] order = [.. new Rng(context.Seed).Permutation(features.RowCount).OrderBy(row => labels.Classes[row])], folds = new int[order.Length];
        int foldCount = Math.Max(Math.Min(FewestFolds, order.Length), order.Length / EnoughRows);
        for (int i = 0; i < order.Length; i++)
            folds[order[i]] = i % foldCount;

        int used = Math.Clamp((int)Math.Ceiling((double)EnoughRows * foldCount / order.Length) - 1, 1, foldCount);
        Action finished = context.StartStage("Cross-validating the votes", used);
        List<int> heldOut = [];
        List<double>[] sums = [.. smoothings.Select(_ => new List<double>())];
        for (int fold = 0; fold < used; fold++)
        {
            int[] Rows(bool held) => [.. Enumerable.Range(0, folds.Length).Where(row => folds[row] == fold == held)];
            int[] train = Rows(held: false), test = Rows(held: true);
            var training = new Table(features.Slots, Take(features.Values, train, folds.Length), train.Length);
            Voter[] voters = Voter.Select(training, labels.Take(train), options.Evidence, context.Nested(context.Seed));
            SlotValues[] values = Take([.. voters.Select(voter => features.Values[voter.Slot])], test, folds.Length);
            context.For(smoothings.Length, s =>
            {
                var total = new double[test.Length * labels.ClassCount];
                var column = new double[test.Length];
                foreach (var (voter, slot) in voters.Zip(values))
                {
                    context.ThrowIfCancelled();
                    slot.CopyTo(column);
                    AddVotes(FeatureVote.Fit(voter, options.Density, smoothings[s]), column, total);
                }

                sums[s].AddRange(total);
            });
            heldOut.AddRange(test);
            finished();
        }

        return new(labels.Take([.. heldOut]), [.. sums.Select(list => list.ToArray())]);
    }

    private static void AddVotes(FeatureVote vote, double[] column, double[] sums)
    {
        int classes = sums.Length / column.Length;
        Span<double> atZero = stackalloc double[classes];
        vote.Add(0, 1, atZero);
        for (int row = 0; row < column.Length; row++)
        {
            if (column[row] != 0)
            {
                vote.Add(column[row], 1, sums.AsSpan(row * classes, classes));
                continue;
            }

            for (int group = 0; group < classes; group++)
                sums[(row * classes) + group] += atZero[group];
        }
    }

    /// <summary>Some rows, in increasing order, of some slots.</summary>
    private static SlotValues[] Take(SlotValues[] slots, int[] rows, int rowCount)
    {
        int[] places = new int[rowCount], oldRows = new int[rowCount];
        var values = new double[rowCount];
        Array.Fill(places, -1);
        for (int i = 0; i < rows.Length; i++)
            places[rows[i]] = i;
        return Array.ConvertAll(slots, slot => slot.Renumber(places, oldRows, values));
    }
}
