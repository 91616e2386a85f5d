namespace MLNet.TreeFlow.Cli;

internal static class ExitCode
{
    public const int Success = 0;

    /// <summary>What a --fail-on option looks for was found.</summary>
    public const int Found = 1;

    public const int BadInput = 2;
    public const int Failure = 3;

    // What a shell reports for SIGINT and SIGPIPE.
    public const int Interrupted = 130;
    public const int ClosedPipe = 141;
}
