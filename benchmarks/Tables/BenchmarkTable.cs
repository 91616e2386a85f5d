namespace MLNet.TreeFlow.Benchmarks;

/// <summary>One table of results. A new one is a subclass and a line in <c>Program.cs</c>.</summary>
internal abstract class BenchmarkTable
{
    /// <summary>The table's name on the command line.</summary>
    public abstract string Name { get; }

    /// <summary>The names that <c>--sets</c> chooses from.</summary>
    public abstract IReadOnlyList<string> Sets { get; }

    public abstract void Print(IReadOnlyList<string> sets, Settings settings);
}
