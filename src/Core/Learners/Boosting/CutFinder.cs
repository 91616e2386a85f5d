using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>A way to cut a leaf.</summary>
/// <param name="Gain">The loss that it gains, less any charge.</param>
/// <param name="Feature">The feature.</param>
/// <param name="Right">The bins that go right.</param>
/// <param name="LeftSum">The packed gradient of the rows that go left.</param>
internal readonly record struct LeafCut(float Gain, int Feature, BinSet Right, long LeftSum);

/// <summary>Finds the best cut of a leaf from its histogram.</summary>
internal sealed class CutFinder(BinnedRows table, BoosterSettings settings)
{
    /// <summary>A category with this much curvature gains half as much by chance as a heavy one.</summary>
    private const float LightCurvature = 0.25f;

    private static readonly int Lanes = Vector<float>.Count;

    private readonly long[] _leftSums = new long[FeatureBins.MostBins + Lanes];
    private readonly float[] _merits = new float[FeatureBins.MostBins + Lanes];
    private readonly float[] _keys = new float[FeatureBins.MostBins];
    private readonly int[] _categories = new int[FeatureBins.MostBins];

    private GradientScale _scale;
    private long _total;
    private float _uncut;
    private float _featureCharge;
    private LeafCut _best;

    /// <summary>The best cut, or one with a gain of 0 if none gains enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LeafCut Find(ReadOnlySpan<long> histogram, long total, GradientScale scale, Rng rng)
    {
        _scale = scale;
        _total = total;
        _uncut = Merit(total);
        _best = new(settings.LeastGain, -1, default, 0);
        for (int feature = 0; feature < table.Width; feature++)
        {
            if (settings.FeatureShare < 1 && rng.NextDouble() > settings.FeatureShare)
                continue;
            ReadOnlySpan<long> bins = histogram[table.Offsets[feature]..table.Offsets[feature + 1]];
            _featureCharge = settings.Trust?.ChargeOf(feature) ?? 0;
            if (table.Bins[feature].IsCategorical)
            {
                TryCategories(feature, bins);
                continue;
            }
            if (bins[0] != 0)
                TryRanges(feature, bins, missingGoesRight: true);
            TryRanges(feature, bins, missingGoesRight: false);
        }
        return _best.Feature < 0 ? default : _best;
    }

    /// <summary>The loss that one Newton step gains on some rows.</summary>
    private float Merit(long sum)
    {
        float gradient = _scale.GradientOf(sum);
        return 0.5f * gradient * gradient / (_scale.CurvatureOf(sum) + settings.Shrinkage);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryRanges(int feature, ReadOnlySpan<long> bins, bool missingGoesRight)
    {
        long sum = missingGoesRight ? -bins[0] : 0;
        Span<long> leftSums = _leftSums.AsSpan(0, bins.Length);
        for (int bin = 0; bin < bins.Length; bin++)
        {
            sum += bins[bin];
            leftSums[bin] = sum;
        }
        int last = BestOf(bins.Length, charge: 0, out float gain);
        if (last < 0)
            return;
        // Between two values of the leaf there may be empty bins, and the fairest cut is in the middle of them.
        int empty = 0;
        while (last + empty + 2 < bins.Length && bins[last + empty + 1] == 0)
            empty++;
        // If no row was missing, one that is later goes with the larger side.
        bool isRightLarger = 2 * (int)leftSums[last] < (int)_total;
        bool withMissing = missingGoesRight || (bins[0] == 0 && isRightLarger);
        _best = new(gain, feature, BinSet.From(last + 1 + (empty / 2), withMissing), leftSums[last]);
    }

    /// <summary>Tries each category against the rest, and then each cut of the categories in the order of their own best steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TryCategories(int feature, ReadOnlySpan<long> bins)
    {
        int count = 0;
        for (int bin = 0; bin < bins.Length; bin++)
        {
            if (bins[bin] == 0)
                continue;
            _leftSums[count] = _total - bins[bin];
            _keys[count] = _scale.GradientOf(bins[bin]) / (_scale.CurvatureOf(bins[bin]) + settings.Shrinkage);
            _categories[count++] = bin;
        }
        if (BestOf(count, charge: 0, out float gain) is >= 0 and var alone)
            _best = new(gain, feature, BinSet.Of(_categories.AsSpan(alone, 1)), _leftSums[alone]);
        if (count < 4)
            return;

        // Chance gains little from a category that is too light to move.
        float weighty = 0;
        foreach (int bin in _categories.AsSpan(0, count))
            weighty += 1 - (LightCurvature / (_scale.CurvatureOf(bins[bin]) + LightCurvature));
        _keys.AsSpan(0, count).Sort(_categories.AsSpan(0, count));
        long sum = 0;
        for (int i = 0; i < count; i++)
        {
            sum += bins[_categories[i]];
            _leftSums[i] = sum;
        }
        int last = BestOf(count, settings.ChargePerCategory * weighty, out gain);
        if (last < 0)
            return;
        // The lighter side is named, so that a category which the leaf never had goes with the heavier one.
        bool isLeftLighter = 2 * (int)_leftSums[last] < (int)_total;
        _best = isLeftLighter
            ? new(gain, feature, BinSet.Of(_categories.AsSpan(..(last + 1))), _total - _leftSums[last])
            : new(gain, feature, BinSet.Of(_categories.AsSpan((last + 1)..count)), _leftSums[last]);
    }

    /// <summary>Which of the left sums gains most, or −1 if none beats the best cut so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestOf(int count, float charge, out float gain)
    {
        _leftSums.AsSpan(count, Lanes).Clear();
        var totalGradient = new Vector<float>(_scale.GradientOf(_total));
        var totalCurvature = new Vector<float>(_scale.CurvatureOf(_total));
        var shrinkage = new Vector<float>(settings.Shrinkage);
        var leastWeight = new Vector<float>(Math.Max(settings.LeastLeafWeight, _scale.Curvature));
        Vector<float> most = Vector<float>.Zero;
        for (int i = 0; i < count; i += Lanes)
        {
            var low = new Vector<long>(_leftSums, i);
            var high = new Vector<long>(_leftSums, i + (Lanes / 2));
            Vector<float> leftGradient = Vector.ConvertToSingle(Vector.Narrow(low >>> 32, high >>> 32)) * _scale.Gradient;
            Vector<float> leftCurvature = Vector.ConvertToSingle(Vector.Narrow(low, high)) * _scale.Curvature;
            Vector<float> rightGradient = totalGradient - leftGradient;
            Vector<float> rightCurvature = totalCurvature - leftCurvature;
            Vector<float> merit = (leftGradient * leftGradient / (leftCurvature + shrinkage)) + (rightGradient * rightGradient / (rightCurvature + shrinkage));
            Vector<int> isHeavyEnough = Vector.GreaterThanOrEqual(Vector.MinNative(leftCurvature, rightCurvature), leastWeight);
            merit = Vector.ConditionalSelect(isHeavyEnough, merit, Vector<float>.Zero);
            merit.CopyTo(_merits, i);
            most = Vector.MaxNative(most, merit);
        }
        float best = 0;
        for (int lane = 0; lane < Lanes; lane++)
            best = float.MaxNative(best, most[lane]);
        gain = (0.5f * best) - _uncut - _featureCharge - charge;
        return best > 0 && gain > _best.Gain ? MemoryMarshal.Cast<float, int>(_merits.AsSpan()).IndexOf(BitConverter.SingleToInt32Bits(best)) : -1;
    }
}
