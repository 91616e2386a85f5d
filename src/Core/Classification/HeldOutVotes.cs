namespace MLNet.TreeFlow;

/// <summary>How smooth the votes are, and the most slots that cast one.</summary>
internal readonly record struct VoteSetting(double Smoothing, int MostVoters);

/// <summary>
/// The summed votes for rows that had no part in them. The screening is repeated in each fold: among thousands of slots,
/// some agree with any row's label by chance, and leaving the row out of the counts alone would not show that.
/// </summary>
/// <param name="Labels">The held-out rows' classes and weights.</param>
/// <param name="Votes">For each vote setting: row after row, the sum of the votes for each class.</param>
/// <param name="Lines">The same for each linear setting.</param>
internal sealed record HeldOutVotes(ClassLabels Labels, double[][] Votes, double[][] Lines)
{
    /// <summary>More folds would train on more of the rows, and each repeats the screening.</summary>
    private const int FewestFolds = 5;

    // Enough to fix a scale and a few offsets, so that a large table is screened only once more.
    private const int EnoughRows = 10_000;

    private delegate void AddVote(double value, Span<double> sums);

    public static HeldOutVotes Of(
        Table features, ClassLabels labels, VoteSetting[] votes, LinearSetting[] lines, PolyaTreeClassifierOptions options, TrainingContext context)
    {
        // Dealing the rows class by class leaves every class in every fold's training rows.
        int[] order = [.. new Rng(context.Seed).Permutation(features.RowCount).OrderBy(row => labels.Classes[row])];
        var folds = new int[order.Length];
        int foldCount = Math.Max(Math.Min(FewestFolds, order.Length), order.Length / EnoughRows);
        for (int i = 0; i < order.Length; i++)
            folds[order[i]] = i % foldCount;
        int used = Math.Clamp((int)Math.Ceiling((double)EnoughRows * foldCount / order.Length) - 1, 1, foldCount);

        Action finished = context.StartStage("Cross-validating the votes", used);
        TrainingContext nested = context.Nested(context.Seed);
        List<int> heldOut = [];
        List<double[][]> sums = [];
        for (int fold = 0; fold < used; fold++)
        {
            int[] Rows(bool held) => [.. Enumerable.Range(0, folds.Length).Where(row => (folds[row] == fold) == held)];
            int[] train = Rows(held: false);
            int[] test = Rows(held: true);
            var one = new Fold(features, labels, train, test, options, nested);
            sums.Add([.. one.SumVotes(votes), .. one.SumLines(lines)]);
            heldOut.AddRange(test);
            finished();
        }

        double[][] joined = [.. sums[0].Select((_, setting) => sums.SelectMany(fold => fold[setting]).ToArray())];
        return new(labels.Take([.. heldOut]), joined[..votes.Length], joined[votes.Length..]);
    }

    /// <summary>One fold's training rows, screened, and its held-out ones.</summary>
    private sealed class Fold
    {
        private readonly Table _training;
        private readonly Table _test;
        private readonly ClassLabels _labels;
        private readonly SlotRanking _ranking;
        private readonly ClassDensity _density;
        private readonly TrainingContext _context;

        public Fold(Table features, ClassLabels labels, int[] train, int[] test, PolyaTreeClassifierOptions options, TrainingContext context)
        {
            _training = features.Take(train, null);
            _test = features.Take(test, null);
            _labels = labels.Take(train);
            _ranking = SlotRanking.Of(_training, _labels, options.Evidence, context);
            _density = options.Density;
            _context = context;
        }

        /// <summary>The settings of one smoothing come in increasing order of voters, so each goes on from the one before.</summary>
        public double[][] SumVotes(VoteSetting[] settings)
        {
            Voter[] voters = _ranking.Voters(int.MaxValue, _training, _labels, _context);
            var sums = new double[settings.Length][];
            IGrouping<double, int>[] smoothings = [.. Enumerable.Range(0, settings.Length).GroupBy(at => settings[at].Smoothing)];
            _context.For(smoothings.Length, s =>
            {
                var total = new Total(_test, _labels.ClassCount);
                int cast = 0;
                foreach (int at in smoothings[s])
                {
                    for (; cast < Math.Min(voters.Length, settings[at].MostVoters); cast++)
                    {
                        _context.ThrowIfCancelled();
                        var vote = FeatureVote.Fit(voters[cast], _density, smoothings[s].Key);
                        total.Add(vote.Slot, (value, classes) => vote.Add(value, 1, classes));
                    }

                    sums[at] = total.ToArray();
                }
            });
            return sums;
        }

        public double[][] SumLines(LinearSetting[] settings)
        {
            if (settings.Length == 0)
                return [];
            var discriminant = new LinearDiscriminant(_training, _labels, _ranking, _context);
            LinearVote[][] fits = discriminant.Fit(settings, _context);
            return _context.Map(fits.Length, at =>
            {
                var total = new Total(_test, _labels.ClassCount);
                foreach (var (slot, vote) in discriminant.Slots.Zip(fits[at]))
                    total.Add(slot, vote.Add);
                return total.ToArray();
            });
        }
    }

    /// <summary>Each row's sum of votes for each class, in time that follows the non-zeros.</summary>
    private sealed class Total(Table rows, int classes)
    {
        private readonly double[] _sums = new double[rows.RowCount * classes];
        private readonly double[] _ofZeros = new double[classes];
        private readonly int[] _places = new int[rows.RowCount];
        private readonly double[] _values = new double[rows.RowCount];

        public void Add(int slot, AddVote add)
        {
            Span<double> atZero = stackalloc double[classes];
            add(0, atZero);
            add(0, _ofZeros);
            rows.Values[slot].CopyNonZerosTo(_places, _values);
            for (int i = 0; i < rows.Values[slot].NonZeroCount; i++)
            {
                Span<double> own = _sums.AsSpan(_places[i] * classes, classes);
                add(_values[i], own);
                for (int group = 0; group < classes; group++)
                    own[group] -= atZero[group];
            }
        }

        public double[] ToArray() => [.. _sums.Select((sum, at) => sum + _ofZeros[at % classes])];
    }
}
