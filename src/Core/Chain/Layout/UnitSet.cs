namespace MLNet.TreeFlow;

/// <summary>A part of the unit interval: the increasing ends of its stretches, in memory that the caller lends.</summary>
internal ref struct UnitSet
{
    private readonly Span<double> _ends;
    private int _length;

    /// <summary>Starts as a copy of some ends. The memory needs two more for each stretch that will be removed.</summary>
    public UnitSet(Span<double> memory, scoped ReadOnlySpan<double> ends)
    {
        _ends = memory;
        _length = ends.Length;
        ends.CopyTo(memory);
    }

    public readonly ReadOnlySpan<double> Ends => _ends[.._length];

    /// <summary>The length of a set's part between two points.</summary>
    public static double Mass(ReadOnlySpan<double> ends, double lower, double upper)
    {
        double mass = 0;
        for (int i = 0; i < ends.Length; i += 2)
            mass += double.MaxNative(0, double.MinNative(upper, ends[i + 1]) - double.MaxNative(lower, ends[i]));
        return mass;
    }

    public static bool Contains(ReadOnlySpan<double> ends, double point) => CountUpTo(ends, point) % 2 == 1;

    /// <summary>The first end of a set above a point, or 1.</summary>
    public static double NextEnd(ReadOnlySpan<double> ends, double point)
    {
        int passed = CountUpTo(ends, point);
        return passed < ends.Length ? ends[passed] : 1;
    }

    public void Remove(double lower, double upper)
    {
        if (!(lower < upper))
            return;

        // An odd number of ends before a point puts it inside a stretch, which then gets a new end there.
        int before = CountUpTo(Ends, Math.BitDecrement(lower));
        int through = CountUpTo(Ends, upper);
        int resumed = before + (before % 2) + (through % 2);
        _ends[through.._length].CopyTo(_ends[resumed..]);
        _length += resumed - through;
        if (before % 2 == 1)
            _ends[before] = lower;
        if (through % 2 == 1)
            _ends[resumed - 1] = upper;
    }

    private static int CountUpTo(ReadOnlySpan<double> ends, double point)
    {
        int count = 0;
        while (count < ends.Length && ends[count] <= point)
            count++;
        return count;
    }
}
