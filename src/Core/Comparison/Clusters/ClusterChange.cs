namespace MLNet.TreeFlow;

/// <summary>One cluster of rows, in the reference and in the current sample.</summary>
public sealed class ClusterChange
{
    internal ClusterChange()
    {
    }

    /// <summary>Its share of the reference rows.</summary>
    public double ReferenceShare { get; internal init; }

    /// <summary>Its share of the current rows.</summary>
    public double CurrentShare { get; internal init; }

    /// <summary>Its mean in each column, in the reference.</summary>
    public IReadOnlyList<double> Center { get; internal init; } = [];

    /// <summary>How far its mean has moved in each column. All 0 unless it <see cref="HasMoved"/>.</summary>
    public IReadOnlyList<double> Shift { get; internal init; } = [];

    /// <summary>Whether its share changed by more than chance, and by more than making room for the other changes.</summary>
    public bool HasResized { get; internal init; }

    /// <summary>Whether its mean moved by more than chance.</summary>
    public bool HasMoved { get; internal init; }

    internal string Words { get; init; } = "";

    /// <summary>The change in plain words, such as <c>the segment around Age 31, Spend 420 grew from 10% to 19%</c>.</summary>
    public override string ToString() => Words;
}
