namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Measures how far a piece of work raises the process's working set.</summary>
internal static class PeakMemory
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(5);

    /// <summary>Runs the work; returns its result and the highest working set seen, less the one it began with.</summary>
    public static (T Result, long Bytes) Measure<T>(Func<T> work)
    {
        // Pages that earlier work left with the collector would otherwise be reused without showing.
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        long before = Environment.WorkingSet;
        using var finished = new ManualResetEventSlim();
        Task<long> peak = Task.Factory.StartNew(() => Poll(finished), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        T result;
        try
        {
            result = work();
        }
        finally
        {
            finished.Set();
            peak.Wait();
        }

        return (result, Math.Max(0, peak.Result - before));
    }

    private static long Poll(ManualResetEventSlim finished)
    {
        long peak = 0;
        while (!finished.Wait(Interval))
        {
            peak = Math.Max(peak, Environment.WorkingSet);
        }

        return Math.Max(peak, Environment.WorkingSet);
    }
}
