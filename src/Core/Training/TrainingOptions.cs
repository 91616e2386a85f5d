namespace MLNet.TreeFlow;

/// <summary>The options that every estimator shares.</summary>
public abstract record TrainingOptions
{
    private protected TrainingOptions()
    {
    }

    /// <summary>The random seed. When null, one is drawn from the <c>MLContext</c>.</summary>
    public int? Seed { get; init; }

    /// <summary>The most threads to train on; null for every core. The model is the same at any count.</summary>
    public int? NumberOfThreads { get; init; }

    /// <summary>Receives progress during training, one call at a time, on any thread.</summary>
    public IProgress<TrainingProgress>? Progress { get; init; }

    /// <summary>Stops training with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>
    /// The most bytes of training data to hold, 1 GiB by default. Past it, training uses a seeded uniform sample of
    /// the rows and logs that. Training itself needs a few times this much.
    /// </summary>
    public long MemoryBudgetInBytes { get; init; } = 1L << 30;

    /// <summary>Throws if an option is out of range.</summary>
    internal virtual void Validate()
    {
        Check.AtLeast(NumberOfThreads ?? 1, 1, nameof(NumberOfThreads));
        Check.AtLeast(MemoryBudgetInBytes, 1024, nameof(MemoryBudgetInBytes));
    }
}
