namespace MLNet.TreeFlow;

/// <summary>The tags of saved densities. A number never changes its meaning.</summary>
internal enum UnitDensityKind
{
    Adaptive = 1,
    Median = 2,
    HiddenMarkov = 3,
    Hierarchical = 4,
    Centered = 5,
    Recursive = 6,
    Bernstein = 7,
}
