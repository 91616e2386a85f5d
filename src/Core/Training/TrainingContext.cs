using System.Runtime.ExceptionServices;

namespace MLNet.TreeFlow;

/// <summary>What one fit needs from its caller: a seed, threads, cancellation, progress and a log.</summary>
internal sealed class TrainingContext(int seed, TrainingOptions options)
{
    private readonly Lock _reporting = new();
    private readonly SortedSet<string> _warnings = new(StringComparer.Ordinal);

    public int Seed => seed;

    public int Threads { get; } = options.NumberOfThreads ?? Environment.ProcessorCount;

    public Action<string> Info { get; init; } = _ => { };

    /// <summary>Receives each warning as it is given.</summary>
    public Action<string> LogWarning { get; init; } = _ => { };

    /// <summary>The warnings so far. They are sorted, since steps that run side by side give theirs in any order.</summary>
    public string[] Warnings
    {
        get
        {
            lock (_reporting)
                return [.. _warnings];
        }
    }

    /// <summary>Throws when the host has cancelled by a means other than the options' token.</summary>
    public Action CheckHost { get; init; } = () => { };

    /// <summary>Tells the user something about the data or the fit, once.</summary>
    public void Warn(string message)
    {
        lock (_reporting)
        {
            if (_warnings.Add(message))
                LogWarning(message);
        }
    }

    public void ThrowIfCancelled()
    {
        options.CancellationToken.ThrowIfCancellationRequested();
        CheckHost();
    }

    /// <summary>A context for a fit inside this one: it shares threads and cancellation, and reports nothing.</summary>
    public TrainingContext Nested(int nestedSeed) => new(nestedSeed, options with { Progress = null }) { CheckHost = CheckHost };

    /// <summary>A context for one of several steps that run side by side: it keeps to its own thread, and reports nothing.</summary>
    public TrainingContext Serial() => new(seed, options with { Progress = null, NumberOfThreads = 1 }) { CheckHost = CheckHost };

    /// <summary>Starts a stage, and returns the action that counts one finished step of it from any thread.</summary>
    public Action StartStage(string stage, int total)
    {
        int completed = 0;
        options.Progress?.Report(new(stage, 0, total));
        return () =>
        {
            if (options.Progress is not { } progress)
                return;
            lock (_reporting)
            {
                completed++;
                progress.Report(new(stage, Math.Min(completed, total), total));
            }
        };
    }

    /// <summary>Runs independent steps on the allowed threads. A step's exception surfaces as itself.</summary>
    public void For(int count, Action<int> step)
    {
        int next = -1;
        void Work()
        {
            try
            {
                for (int i = Interlocked.Increment(ref next); i < count; i = Interlocked.Increment(ref next))
                {
                    ThrowIfCancelled();
                    step(i);
                }
            }
            catch
            {
                Volatile.Write(ref next, count);
                throw;
            }
        }

        int workers = Math.Min(Threads, count);
        if (workers <= 1)
        {
            Work();
            return;
        }

        try
        {
            Parallel.For(0, workers, _ => Work());
        }
        catch (AggregateException failure)
        {
            ExceptionDispatchInfo.Throw(failure.InnerExceptions[0]);
        }
    }

    /// <summary>Like <see cref="For"/>, collecting the results in order.</summary>
    public T[] Map<T>(int count, Func<int, T> step)
    {
        var results = new T[count];
        For(count, i => results[i] = step(i));
        return results;
    }
}
