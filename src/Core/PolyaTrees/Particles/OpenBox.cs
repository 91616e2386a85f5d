using System.Buffers;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow;

/// <summary>
/// A leaf that is waiting to be split. Particles with a common history hold the same one, so a large box scores its
/// candidate cuts once, and parts its rows once for each cut that is drawn.
/// </summary>
internal sealed class OpenBox
{
    /// <summary>Scaled logs are raised to this, which adds nothing to a sum and keeps slow subnormal numbers out of it.</summary>
    public const double LowestLog = -300;

    /// <summary>A box with so many rows keeps its scores for the other particles. Smaller boxes are too many to keep, and quick to score again.</summary>
    private const int FewestShared = 256;

    /// <summary>A narrower side is not cut again, so that repeated values cannot run its ends together.</summary>
    private const double Narrowest = 1e-10;

    private readonly Space _space;
    private readonly int[] _rows;
    private readonly double[] _lower;
    private readonly double[] _widths;
    private readonly int _depth;
    private readonly bool _midpointsOnly;
    private Shared? _shared;

    private OpenBox(Space space, int[] rows, double[] lower, double[] widths, int depth, bool midpointsOnly)
    {
        _space = space;
        _rows = rows;
        _lower = lower;
        _widths = widths;
        _depth = depth;
        _midpointsOnly = midpointsOnly;
    }

    /// <summary>The bins of a side among which this box chooses.</summary>
    private int Bins => _midpointsOnly ? 2 : _space.Settings.Bins;

    /// <summary>The whole cube, or null if it has too few rows to split.</summary>
    public static OpenBox? Root(UnitSample sample, PartitionModel model, ParticleSettings settings)
    {
        int axes = sample.Dimensions;
        int rows = sample.RowCount;
        var points = new double[checked(rows * axes)];
        for (int axis = 0; axis < axes; axis++)
        {
            for (int row = 0; row < rows; row++)
                points[(row * axes) + axis] = sample.Columns[axis][row];
        }

        var space = new Space(points, model.Groups == 2 ? sample.Groups : null, model, settings);
        return rows < settings.FewestRows ? null : new(space, [.. Enumerable.Range(0, rows)], new double[axes], [.. Enumerable.Repeat(1.0, axes)], 0, false);
    }

    /// <summary>Draws a split in proportion to its prior times its evidence.</summary>
    /// <param name="states">The probability of each state in this box, given the rest of the particle's tree.</param>
    /// <param name="rng">The particle's stream.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Proposal Propose(ReadOnlySpan<double> states, Rng rng)
    {
        int cuts = Bins - 1;
        int count = _lower.Length * cuts;
        int size = count * states.Length;
        double[] scratch = ArrayPool<double>.Shared.Rent(count + size);
        Span<double> weights = scratch.AsSpan(0, count);
        Span<double> scores = scratch.AsSpan(count, size);
        double logScale;
        if (_rows.Length < FewestShared)
        {
            logScale = ScoreCandidates(scores);
        }
        else
        {
            lock (_rows)
            {
                if (_shared is null)
                {
                    var kept = new double[size];
                    _shared = new(kept, ScoreCandidates(kept), []);
                }
            }

            scores = _shared.Scores;
            logScale = _shared.LogScale;
        }

        double sum = 0;
        for (int candidate = 0, at = 0; candidate < count; candidate++)
        {
            double weight = 0;
            foreach (double state in states)
                weight += state * scores[at++];
            weights[candidate] = weight;
            sum += weight;
        }

        int chosen = Shares.Locate<double>(weights[..count], sum * rng.NextDouble()).Index;
        double logChosen = logScale + Math.Log(weights[chosen]);
        ArrayPool<double>.Shared.Return(scratch);
        var split = new Split(chosen / cuts, ((chosen % cuts) + 1) * (_space.Settings.Bins / Bins));
        return new(PartOnce(split), logScale + Math.Log(sum), logChosen);
    }

    private static int Bin(double offset, double scale, int bins) => Math.Clamp(double.ConvertToIntegerNative<int>(offset * scale), 0, bins - 1);

    /// <summary>Writes prior × evidence for each candidate and state, over a common factor whose log is returned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double ScoreCandidates(Span<double> scores)
    {
        PartitionModel model = _space.Model;
        int axes = _lower.Length;
        int bins = Bins;
        int states = model.Chain.States;
        int stride = _space.Settings.Bins / bins;
        Span<int> histogram = stackalloc int[model.Groups * axes * bins];
        int seconds = Count(histogram);

        Span<double> priors = stackalloc double[bins];
        WriteLogPriors(priors);
        double largest = double.MinValue;
        for (int axis = 0, at = 0; axis < axes; axis++)
        {
            for (int cut = 1, firstLeft = 0, secondLeft = 0; cut < bins; cut++, at += states)
            {
                firstLeft += histogram[(axis * bins) + cut - 1];
                secondLeft += seconds == 0 ? 0 : histogram[((axes + axis) * bins) + cut - 1];
                int left = firstLeft + secondLeft;
                Span<double> logs = scores.Slice(at, states);
                model.Score(cut * stride, new(left, _rows.Length - left, secondLeft, seconds - secondLeft), logs);
                foreach (ref double log in logs)
                {
                    log += priors[cut];
                    largest = double.MaxNative(largest, log);
                }
            }
        }

        foreach (ref double score in scores)
            score = double.MaxNative(score - largest, LowestLog);
        TensorPrimitives.Exp(scores, scores);
        return largest;
    }

    /// <summary>Writes the log prior of the cut after each number of bins, on any one axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteLogPriors(Span<double> priors)
    {
        int bins = priors.Length;
        double pull = _space.Settings.MidpointPull * _rows.Length / bins;
        double ratio = Math.Exp(-pull);
        double total = 1;
        double term = 1;
        for (int distance = 1; distance < bins / 2; distance++)
        {
            term *= ratio;
            total += 2 * term;
        }

        double logTotal = Math.Log(total * _lower.Length);
        for (int cut = 1; cut < bins; cut++)
            priors[cut] = (-pull * Math.Abs(cut - (bins / 2))) - logTotal;
    }

    /// <summary>Counts the rows by group, axis and bin, and returns how many are in the second group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Count(Span<int> histogram)
    {
        double[] lower = _lower;
        int axes = lower.Length;
        int bins = Bins;
        int seconds = 0;
        Span<double> scales = stackalloc double[axes];
        for (int axis = 0; axis < axes; axis++)
            scales[axis] = bins / _widths[axis];
        foreach (int row in _rows)
        {
            int group = _space.Groups is { } groups ? groups[row] : 0;
            seconds += group;
            ReadOnlySpan<double> point = _space.Points.AsSpan(row * axes, axes);
            for (int axis = 0, at = group * axes * bins; axis < axes; axis++, at += bins)
                histogram[at + Bin(point[axis] - lower[axis], scales[axis], bins)]++;
        }

        return seconds;
    }

    private Halves PartOnce(Split split)
    {
        if (_shared is null)
            return Part(split);
        lock (_rows)
        {
            if (_shared.Halves.TryGetValue(split, out Halves halves))
                return halves;
            halves = Part(split);
            _shared.Halves[split] = halves;
            return halves;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Halves Part(Split split)
    {
        // The bins are those of the histogram, so that rounding cannot put a row on the other side.
        int axes = _lower.Length;
        int bins = Bins;
        int cut = split.Cut * bins / _space.Settings.Bins;
        int count = _rows.Length;
        double lower = _lower[split.Axis];
        double width = _widths[split.Axis];
        double scale = bins / width;
        double share = (double)cut / bins;
        int[] parted = ArrayPool<int>.Shared.Rent(2 * count);
        int left = 0;
        int right = 0;
        int secondLeft = 0;
        int seconds = 0;
        foreach (int row in _rows)
        {
            int goesLeft = Bin(_space.Points[(row * axes) + split.Axis] - lower, scale, bins) < cut ? 1 : 0;
            int group = _space.Groups is { } groups ? groups[row] : 0;

            // The row is written to both sides and only one moves on, which needs no branch.
            parted[left] = row;
            parted[count + right] = row;
            left += goesLeft;
            right += 1 - goesLeft;
            secondLeft += group & goesLeft;
            seconds += group;
        }

        double position = lower + (share * width);
        var halves = new Halves(split, position, new(left, right, secondLeft, seconds - secondLeft),
            Child(parted.AsSpan(0, left), split, lower, share * width), Child(parted.AsSpan(count, right), split, position, (1 - share) * width));
        ArrayPool<int>.Shared.Return(parted);
        return halves;
    }

    private OpenBox? Child(ReadOnlySpan<int> rows, Split split, double lower, double width)
    {
        ParticleSettings settings = _space.Settings;
        if (rows.Length < settings.FewestRows || _depth + 1 >= settings.Depth || width < Narrowest)
            return null;

        // Every cut below a midpoint cut is a midpoint too.
        var child = new OpenBox(_space, rows.ToArray(), [.. _lower], [.. _widths], _depth + 1, midpointsOnly: 2 * split.Cut == settings.Bins);
        child._lower[split.Axis] = lower;
        child._widths[split.Axis] = width;
        return child;
    }

    /// <summary>A split, where it lies on the unit interval, its counts, and those of its sides that can be split again.</summary>
    public readonly record struct Halves(Split Split, double Position, SplitCounts Counts, OpenBox? Left, OpenBox? Right);

    /// <summary>A drawn split, with the log of prior × evidence summed over all candidates, and for this one alone.</summary>
    public readonly record struct Proposal(Halves Halves, double LogTotal, double LogChosen);

    private sealed record Space(double[] Points, int[]? Groups, PartitionModel Model, ParticleSettings Settings);

    private sealed record Shared(double[] Scores, double LogScale, Dictionary<Split, Halves> Halves);
}
