namespace MLNet.TreeFlow;

/// <summary>The values of a column that have a probability of their own, in a model's order, with a quick way to find one.</summary>
internal sealed class Levels
{
    private readonly double[] _values;
    private readonly double[] _sorted;
    private readonly int[] _places;
    private readonly int _missing;

    public Levels(double[] values)
    {
        _values = values;
        _missing = Array.FindIndex(values, double.IsNaN);
        _places = [.. Enumerable.Range(0, values.Length).Where(level => level != _missing).OrderBy(level => values[level])];
        _sorted = Arrays.Gather(values, _places);
    }

    public int Count => _values.Length;

    public double this[int level] => _values[level];

    /// <summary>The place of a value, NaN included; −1 if it is not a level.</summary>
    public int IndexOf(double value)
    {
        if (double.IsNaN(value))
            return _missing;

        int at = SortedSearch.LastAtOrBelow(_sorted, value);
        return _sorted.Length > 0 && _sorted[at] == value ? _places[at] : -1;
    }

    /// <summary>Rules out the numbers that are not within a range.</summary>
    public void ForbidOutside(ValueBounds range, Span<bool> allowed)
    {
        for (int at = 0; at < _sorted.Length && _sorted[at] < range.Minimum; at++)
            allowed[_places[at]] = false;
        for (int at = _sorted.Length - 1; at >= 0 && _sorted[at] > range.Maximum; at--)
            allowed[_places[at]] = false;
    }
}
