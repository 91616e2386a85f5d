namespace MLNet.TreeFlow;

/// <summary>Joins the surprises of a row's cells. One wrong cell often upsets the checks of a few others, and that is evidence too.</summary>
internal struct OddestCells
{
    private double _first;
    private double _second;
    private double _third;

    /// <summary>A mean of the three largest, whose weights were chosen with <c>planted</c>.</summary>
    public readonly double Surprise => (0.5 * _first) + (0.3 * _second) + (0.2 * _third);

    public void Add(double surprise)
    {
        if (surprise <= _third)
            return;

        _third = Math.Min(surprise, _second);
        _second = Math.Clamp(surprise, _second, _first);
        _first = Math.Max(surprise, _first);
    }
}
