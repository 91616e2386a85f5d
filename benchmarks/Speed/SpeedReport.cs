namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The rows of the speed table: our figure, the one that it is held against, and their ratio beside its floor.</summary>
internal sealed class SpeedReport
{
    private readonly Report _report = new("Speed", "what".PadRight(52), "TreeFlow  ", "against   ", "ratio", "floor", "result");

    /// <summary>The least seconds of some runs, after one that is not counted.</summary>
    public static double Least(int runs, Action work) => Enumerable.Range(0, runs + 1).Select(_ => Report.Time(() =>
    {
        work();
        return 0;
    }).Seconds).ToArray()[1..].Min();

    /// <summary>A row in which the peer should take at least so many times as long.</summary>
    public void Faster(string what, double ours, double peer, string unit, double floor) => Row(what, ours, peer, unit, peer / ours, $"≥ {floor}", peer / ours >= floor);

    /// <summary>A row in which we should take at most so many times as much.</summary>
    public void Within(string what, double ours, double peer, string unit, double floor) => Row(what, ours, peer, unit, ours / peer, $"≤ {floor}", ours / peer <= floor);

    private void Row(string what, double ours, double peer, string unit, double ratio, string floor, bool passed) =>
        _report.Row(what, $"{ours:G3} {unit}", $"{peer:G3} {unit}", $"{ratio:G3}", floor, Report.Verdict(passed));
}
