using Microsoft.ML.Data;
using Microsoft.ML.Runtime;

namespace MLNet.TreeFlow;

/// <summary>A stage's link to its <c>MLContext</c>: the seed, the log and cancellation.</summary>
internal sealed class Host
{
    private readonly IHost _host;

    // Drawn once, so that an estimator gives the same model however often and on whichever threads it is fitted.
    private readonly int _seed;

    public Host(IHostEnvironment environment)
    {
        _host = environment.Register("TreeFlow");
        _seed = _host.Rand.Next();
    }

    /// <summary>The host behind any catalog of an <c>MLContext</c>, such as <c>Transforms</c> or <c>Regression.Trainers</c>.</summary>
    public static Host Of(object catalog)
    {
        ArgumentNullException.ThrowIfNull(catalog);
        return new(((IInternalCatalog)catalog).Environment);
    }

    /// <summary>Runs one fit, with its messages going to <c>MLContext.Log</c>.</summary>
    public T Train<T>(TrainingOptions options, Func<TrainingContext, T> fit)
    {
        using IChannel channel = _host.Start("Training");
        var context = new TrainingContext(options.Seed ?? _seed, options)
        {
            Info = message => channel.Info(MessageSensitivity.Unknown, message),
            LogWarning = message => channel.Warning(MessageSensitivity.Unknown, message),
            CheckHost = _host.CheckAlive,
        };
        context.ThrowIfCancelled();
        return fit(context);
    }

    /// <summary>Logs a warning outside training.</summary>
    public void Warn(string message)
    {
        using IChannel channel = _host.Start("Checking");
        channel.Warning(MessageSensitivity.Unknown, message);
    }
}
