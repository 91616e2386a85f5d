using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>The ranks of one slot, for telling whether it repeats another. Rows where both are merely zero, or missing, do not make two slots alike.</summary>
internal sealed class SlotRanks
{
    /// <summary>Gaps in different rows lower the quick correlation of two copies, but not below this.</summary>
    private const double LeastQuickCorrelation = 0.4;

    /// <summary>With fewer rows left, once the commonest value is set aside, their order says nothing.</summary>
    private const int FewestRows = 5;

    /// <summary>Keeps the ranks of a constant slot, which are all 0, from being divided by 0.</summary>
    private const float LeastNorm = 1e-3f;

    private readonly double[] _values;
    private readonly double _commonest;

    // Centred and of length 1, with 0 for a missing value.
    private readonly float[] _ranks;

    public SlotRanks(double[] values)
    {
        // A slot of one value and gaps is known by its gaps.
        bool varies = values.Where(value => !double.IsNaN(value)).Distinct().Skip(1).Any();
        _values = varies ? values : Array.ConvertAll(values, value => double.IsNaN(value) ? 0.0 : 1);
        int[] present = [.. Enumerable.Range(0, values.Length).Where(row => !double.IsNaN(_values[row]))];
        _commonest = present.CountBy(row => _values[row]).MaxBy(count => count.Value).Key;

        float[] ranks = MiddleRanks.Of(Arrays.Gather(_values, present));
        float mean = ranks.Average();
        _ranks = new float[values.Length];
        foreach (var (i, row) in present.Index())
            _ranks[row] = ranks[i] - mean;
        TensorPrimitives.Divide(_ranks, Math.Max(TensorPrimitives.Norm<float>(_ranks), LeastNorm), _ranks);
    }

    /// <summary>The size of the rank correlation where both have values, or where neither has its commonest one, whichever is less.</summary>
    public double Likeness(SlotRanks other)
    {
        if (Math.Abs(TensorPrimitives.Dot<float>(_ranks, other._ranks)) < LeastQuickCorrelation)
            return 0;
        int[] shared = [.. Enumerable.Range(0, _values.Length).Where(row => !double.IsNaN(_values[row]) && !double.IsNaN(other._values[row]))];
        int[] unusual = Array.FindAll(shared, row => _values[row] != _commonest && other._values[row] != other._commonest);
        double SizeIn(int[] rows) => Math.Abs(Correlation.Pearson(rows.Select(row => (double)_ranks[row]), rows.Select(row => (double)other._ranks[row])));

        double overall = SizeIn(shared);
        double within = unusual.Length < FewestRows ? double.NaN : SizeIn(unusual);
        return double.IsNaN(overall) ? 0 : double.IsNaN(within) ? overall : Math.Min(overall, within);
    }
}
