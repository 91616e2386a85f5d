namespace MLNet.TreeFlow;

/// <summary>What every step of a conditional fit needs beside its rows.</summary>
/// <param name="Settings">How trees are grown.</param>
/// <param name="Rng">The step's own stream of draws.</param>
/// <param name="Context">Threads, progress and cancellation.</param>
internal sealed record ConditionalTraining(ConditionalSettings Settings, Rng Rng, TrainingContext Context)
{
    /// <summary>The same with another stream, for one part of a step.</summary>
    public ConditionalTraining Fork(int index) => this with { Rng = Rng.Fork(index) };

    /// <summary>The same on one thread, for a part that runs beside others.</summary>
    public ConditionalTraining Serial() => this with { Context = Context.Serial() };
}
