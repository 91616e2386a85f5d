namespace MLNet.TreeFlow;

/// <summary>A run of the shuffled rows.</summary>
internal readonly record struct RowWindow(int First, int Length);
