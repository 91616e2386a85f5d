using System.Runtime.InteropServices;
using MLNet.TreeFlow.Cli;

using var interrupt = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);

Task<int> run = Task.Factory.StartNew(() => Tool.Run(args, Terminal.OfProcess(), interrupt.Token), TaskCreationOptions.LongRunning);
try
{
    return await run.WaitAsync(interrupt.Token);
}
catch (OperationCanceledException)
{
    // The command gets a moment to remove its temporary file, but one that is blocked on a pipe is not waited for.
    return run.Wait(TimeSpan.FromSeconds(1)) ? run.Result : ExitCode.Interrupted;
}

void Stop(PosixSignalContext signal)
{
    signal.Cancel = true;
    interrupt.Cancel();
}
