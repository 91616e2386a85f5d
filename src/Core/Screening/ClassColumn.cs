namespace MLNet.TreeFlow;

/// <summary>
/// One column's values in increasing order, each with its class and weight. The zeros of a class are one entry with all
/// their weight, so a sparse column costs what its non-zeros do. One instance serves column after column without allocating.
/// </summary>
internal sealed class ClassColumn(ClassLabels labels)
{
    private readonly int[] _zeroRows = new int[labels.ClassCount];
    private readonly double[] _zeros = new double[labels.ClassCount];
    private double[] _values = [];
    private double[] _weights = [];
    private int[] _classes = [];
    private int[] _rows = [];

    public int ClassCount => labels.ClassCount;

    /// <summary>Whether the values are codes with no order.</summary>
    public bool IsCategorical { get; private set; }

    /// <summary>The number of entries. Missing values are not among them.</summary>
    public int Count { get; private set; }

    public ReadOnlySpan<double> Values => _values.AsSpan(0, Count);

    public ReadOnlySpan<int> Classes => _classes.AsSpan(0, Count);

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, Count);

    /// <summary>Each class's weight of values that are there.</summary>
    public double[] Present { get; } = new double[labels.ClassCount];

    /// <summary>Each class's weight of NaN.</summary>
    public double[] Missing { get; } = new double[labels.ClassCount];

    /// <summary>Whether there are two different values, not counting NaN.</summary>
    public bool Varies => Count > 0 && _values[0] != _values[Count - 1];

    /// <summary>Whether some values are missing and some are not.</summary>
    public bool IsPartlyMissing { get; private set; }

    /// <summary>A column from plain arrays, with classes numbered in any way.</summary>
    public static ClassColumn Of(ReadOnlySpan<double> values, ReadOnlySpan<int> classes)
    {
        if (values.Length != classes.Length)
            throw new ArgumentException($"There are {values.Length} values and {classes.Length} classes. Give one class for each value.", nameof(classes));
        int[] names = [.. classes.ToArray().Distinct().Order()];
        if (names.Length > LabelClasses.MostClasses)
        {
            throw new ArgumentException(
                FormattableString.Invariant($"classes has {names.Length:N0} different values, and the limit is {LabelClasses.MostClasses:N0}. ")
                    + "Merge the rare ones, or bin a quantity into a few classes.",
                nameof(classes));
        }

        var slot = new SlotValues();
        for (int row = 0; row < values.Length; row++)
        {
            if (values[row] != 0)
                slot.Add(row, values[row]);
        }

        return new ClassColumn(new([.. classes.ToArray().Select(name => Array.BinarySearch(names, name))], names.Length)).Load(slot, isCategorical: false);
    }

    public ClassColumn Load(SlotValues slot, bool isCategorical)
    {
        int count = slot.NonZeroCount;
        if (_values.Length < count + ClassCount)
        {
            int capacity = Math.Min(2 * count, labels.Classes.Length) + ClassCount;
            _values = new double[capacity];
            _weights = new double[capacity];
            _classes = new int[capacity];
            _rows = new int[capacity];
        }

        slot.CopyNonZerosTo(_rows, _values);
        IsCategorical = isCategorical;
        Count = SetAsideMissingAndZeros(count);
        KeySort.Sort(_values.AsSpan(0, Count), _rows.AsSpan(0, Count));
        Array.Clear(Present);
        for (int i = 0; i < Count; i++)
        {
            int row = _rows[i];
            bool isZeros = row < 0;
            _classes[i] = isZeros ? ~row : labels.Classes[row];
            _weights[i] = isZeros ? _zeros[~row] : labels.Weights?[row] ?? 1;
            Present[_classes[i]] += _weights[i];
        }

        IsPartlyMissing = Count > 0 && Missing.AsSpan().ContainsAnyExcept(0);
        return this;
    }

    /// <summary>The index just past the run of equal values that starts at an index.</summary>
    public int EndOfTie(int start)
    {
        int end = start + 1;
        while (end < Count && _values[end] == _values[start])
            end++;
        return end;
    }

    /// <summary>The entries of each run of equal values, in order.</summary>
    public IEnumerable<Range> Ties()
    {
        for (int start = 0, end; start < Count; start = end)
        {
            end = EndOfTie(start);
            yield return start..end;
        }
    }

    /// <summary>The weight of some entries, summed from first to last.</summary>
    public double WeightOf(Range entries)
    {
        double weight = 0;
        foreach (double each in Weights[entries])
            weight += each;
        return weight;
    }

    /// <summary>Takes out the NaNs, and adds one entry for each class's zeros with the class's complement as its row.</summary>
    private int SetAsideMissingAndZeros(int count)
    {
        Array.Clear(Missing);
        labels.Totals.CopyTo(_zeros, 0);
        labels.RowCounts.CopyTo(_zeroRows, 0);
        bool hasZeros = count < labels.Classes.Length;
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            int row = _rows[i];
            if (hasZeros)
            {
                _zeros[labels.Classes[row]] -= labels.Weights?[row] ?? 1;
                _zeroRows[labels.Classes[row]]--;
            }

            if (double.IsNaN(_values[i]))
            {
                Missing[labels.Classes[row]] += labels.Weights?[row] ?? 1;
                continue;
            }

            _values[kept] = _values[i];
            _rows[kept] = row;
            kept++;
        }

        for (int group = 0; group < ClassCount && hasZeros; group++)
        {
            if (_zeroRows[group] > 0 && _zeros[group] > 0)
            {
                _values[kept] = 0;
                _rows[kept] = ~group;
                kept++;
            }
        }

        return kept;
    }
}
