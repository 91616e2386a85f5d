using System.Buffers;
using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// The stochastic Pólya-tree grower (Awaya and Ma 2024, C.2). Each node draws "stop" or a cut in proportion to prior ×
/// marginal likelihood, from a random stream of its own, so the tree does not depend on which thread grew what.
/// </summary>
internal sealed class TreeGrower(Residuals residuals, BoostingSettings settings, TrainingContext context)
{
    /// <summary>Residuals are floats, which cannot resolve a grid on a narrower side.</summary>
    private const double NarrowestSide = 2e-5;

    /// <summary>A subtree with fewer rows × axes is not worth handing to another thread.</summary>
    private const int SmallestTask = 8192;

    /// <summary>A box with fewer rows than this gets the coarsest grid, since most bins of a finer one would hold a row or none.</summary>
    private const int FewRows = 48;
    private const int BinsForFewRows = 16;

    /// <summary>One with fewer than this gets the next grid, and any other the finest that the settings allow.</summary>
    private const int SomeRows = 256;
    private const int BinsForSomeRows = 32;

    /// <summary>
    /// A cut's log evidence counts as at most this far below the best.
    /// That keeps the exponentials clear of subnormal numbers, which are slow.
    /// </summary>
    private const float LeastRelativeScore = -60;

    /// <summary>A look-ahead cut is drawn at random, and leaves each side at least this share of the box in which to find evidence.</summary>
    private const double LeastGuessedShare = 0.25;

    private readonly int[] _rows = new int[Math.Min(residuals.TrainingRowCount, settings.MostRows)];
    private readonly int[] _scratch = new int[Math.Min(residuals.TrainingRowCount, settings.MostRows)];
    private int[] _axes = [];

    /// <summary>Grows a tree on some axes, and writes the training gain of its cuts on each (Awaya and Ma 2024, §2.7.3).</summary>
    public TreeCdf Grow(int[] axes, Rng rng, Span<double> gains)
    {
        _axes = axes;

        // The rows are in random order, so a run of them is a random sample that is also contiguous in memory.
        int first = rng.Next(residuals.TrainingRowCount);
        for (int i = 0, row = first; i < _rows.Length; i++, row = row + 1 < residuals.TrainingRowCount ? row + 1 : 0)
            _rows[i] = row;

        var root = new Box(null, 0, _rows.Length, RowWeights.Total(_rows, residuals.Weights), rng.Fork(0)) { Volume = 1 };
        GrowFrom(root);
        var nodes = new List<TreeNode>();
        Collect(root, nodes, gains, root.Weight);
        return new([.. nodes]);
    }

    // The large boxes near the root are split level by level; the subtrees below them are then grown side by side.
    private void GrowFrom(Box root)
    {
        if (context.Threads == 1 || (long)root.Count * _axes.Length < 2 * SmallestTask)
        {
            GrowSubtree(root);
            return;
        }

        int large = Math.Max(root.Count / (2 * context.Threads), SmallestTask / _axes.Length);
        List<Box> open = [root];
        while (open.FindAll(box => box.Count > large) is { Count: > 0 } level)
        {
            if (level.Count == 1)
                Split(level[0], sharesAxes: true);
            else
                context.For(level.Count, i => Split(level[i], sharesAxes: false));
            open = [.. open.Except(level), .. level.SelectMany(box => box.Left is null ? [] : (Box[])[box.Left, box.Right!])];
        }

        open.Sort((a, b) => b.Count - a.Count);
        context.For(open.Count, i => GrowSubtree(open[i]));
    }

    private void GrowSubtree(Box box)
    {
        Split(box, sharesAxes: false);
        if (box.Left is null)
            return;
        GrowSubtree(box.Left);
        GrowSubtree(box.Right!);
    }

    private void Split(Box box, bool sharesAxes)
    {
        if (box.Count < settings.SmallestNode || box.Weight < 1 || box.Depth == TreeCdf.MostDepth)
            return;
        int bins = BinsFor(box.Count);
        float[] scores = ArrayPool<float>.Shared.Rent(_axes.Length * bins);
        if (sharesAxes)
            ScoreAxesInParallel(box, bins, scores);
        for (int place = 0; place < _axes.Length && !sharesAxes; place++)
            ScoreAxis(box, place, scores.AsSpan(place * bins, bins));
        int choice = Draw(scores.AsSpan(0, _axes.Length * bins), bins, -settings.LookaheadCharge * box.Guesses, box.Rng);
        ArrayPool<float>.Shared.Return(scores);

        if (choice >= 0)
            Cut(box, choice / bins, ((choice % bins) + 1f) / bins, guesses: 0);
        else if (box.Guesses < settings.Lookahead && box.Count >= Math.Min(settings.SmallestLookahead, _rows.Length / 2))
            Guess(box);
    }

    private int BinsFor(int rows) => settings.CoarsensSmallNodes && rows < SomeRows
        ? Math.Min(settings.Bins, rows < FewRows ? BinsForFewRows : BinsForSomeRows)
        : settings.Bins;

    private void Guess(Box box)
    {
        int place = box.Rng.Next(_axes.Length);
        double leftVolume = LeastGuessedShare + ((1 - (2 * LeastGuessedShare)) * box.Rng.NextDouble());
        Cut(box, place, (float)leftVolume, box.Guesses + 1);
    }

    private void ScoreAxesInParallel(Box box, int bins, float[] scores) =>
        context.For(_axes.Length, place =>
        {
            // Counting in a shared array would make the threads fight over the cache lines at its seams.
            Span<float> own = stackalloc float[bins];
            ScoreAxis(box, place, own);
            own.CopyTo(scores.AsSpan(place * bins));
        });

    private void ScoreAxis(Box box, int place, Span<float> scores)
    {
        var (low, high) = box.Side(place);
        if (high - low < NarrowestSide)
        {
            scores.Fill(SplitEvidence.NoCut);
            return;
        }

        NodeRows.Count(residuals.Column(_axes[place]), _rows.AsSpan(box.First, box.Count), residuals.Weights, (float)low, (float)high, scores);
        SplitEvidence.For(scores.Length).Score(scores);
    }

    /// <summary>The index of the cut that is drawn, or −1 to stop.</summary>
    private int Draw(Span<float> scores, int bins, double logPriorOdds, Rng rng)
    {
        float best = TensorPrimitives.MaxNumber(scores);
        TensorPrimitives.Subtract(scores, best, scores);
        TensorPrimitives.MaxNumber(scores, LeastRelativeScore, scores);
        TensorPrimitives.Exp(scores, scores);
        double total = 0;
        foreach (float score in scores)
            total += score;
        double logOdds = best + Math.Log(total / (_axes.Length * (bins - 1))) + logPriorOdds;
        if (rng.NextDouble() * (1 + Math.Exp(-logOdds)) > 1)
            return -1;

        int choice = Shares.Locate<float>(scores[..^1], total * rng.NextDouble()).Index;
        return choice % bins == bins - 1 ? choice - 1 : choice;
    }

    private void Cut(Box box, int place, float leftVolume, int guesses)
    {
        var (low, high) = box.Side(place);
        box.Place = place;
        box.LeftVolume = leftVolume;
        box.Cut = low + (leftVolume * (high - low));
        box.IsGuess = guesses > 0;

        Span<int> rows = _rows.AsSpan(box.First, box.Count);
        int left = NodeRows.Partition(residuals.Column(_axes[place]), rows, (float)box.Cut, _scratch.AsSpan(box.First));

        Box Child(int side, int first, int count, float share)
        {
            double weight = RowWeights.Total(_rows.AsSpan(first, count), residuals.Weights);
            return new(box, first, count, weight, box.Rng.Fork(side)) { Volume = box.Volume * share, Guesses = guesses };
        }

        box.Left = Child(0, box.First, left, leftVolume);
        box.Right = Child(1, box.First + left, box.Count - left, 1 - leftVolume);
    }

    // Scale-specific shrinkage (Awaya and Ma 2024, §2.7.2): the left mass is (1 − c)·μ + c·n_l/n, with c = c₀·(1 − log₂ volume)^−γ.
    private void Collect(Box box, List<TreeNode> nodes, Span<double> gains, double totalWeight)
    {
        if (!box.HasEvidence)
        {
            nodes.Add(TreeNode.Leaf);
            return;
        }

        double rate = settings.LearningRate * Math.Pow(1 - Math.Log2(box.Volume), -settings.ScaleExponent);
        double volume = box.LeftVolume;
        float mass = Math.Clamp((float)(((1 - rate) * volume) + (rate * box.Left!.Weight / box.Weight)), TreeCdf.SmallestShare, 1 - TreeCdf.SmallestShare);
        gains[box.Place] += ((box.Left.Weight * Math.Log(mass / volume)) + (box.Right!.Weight * Math.Log((1 - mass) / (1 - volume)))) / totalWeight;
        nodes.Add(new(_axes[box.Place], box.LeftVolume, mass));
        Collect(box.Left, nodes, gains, totalWeight);
        Collect(box.Right, nodes, gains, totalWeight);
    }

    /// <summary>A node while it grows, with its run of the row list.</summary>
    private sealed class Box(Box? parent, int first, int count, double weight, Rng rng)
    {
        private Box? Parent { get; } = parent;

        public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

        public int First => first;

        public int Count => count;

        public double Weight => weight;

        public Rng Rng => rng;

        public double Volume { get; init; }

        /// <summary>The look-ahead cuts in a row just above this box.</summary>
        public int Guesses { get; init; }

        /// <summary>The place of the cut's axis among the tree's axes.</summary>
        public int Place { get; set; }

        public double Cut { get; set; }

        public float LeftVolume { get; set; }

        public bool IsGuess { get; set; }

        public Box? Left { get; set; }

        public Box? Right { get; set; }

        public bool HasEvidence => Left is not null && (!IsGuess || Left.HasEvidence || Right!.HasEvidence);

        public (double Low, double High) Side(int place)
        {
            double low = 0;
            double high = 1;
            for (Box box = this; box.Parent is { } above; box = above)
            {
                if (above.Place == place)
                    (low, high) = box == above.Left ? (low, Math.Min(high, above.Cut)) : (Math.Max(low, above.Cut), high);
            }

            return (low, high);
        }
    }
}
