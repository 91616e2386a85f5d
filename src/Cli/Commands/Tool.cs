using System.CommandLine;
using System.CommandLine.Invocation;

namespace MLNet.TreeFlow.Cli;

/// <summary>Parses a command line, runs its command, and turns any failure into one line and an exit code.</summary>
internal static class Tool
{
    /// <summary>The error number EPIPE of Linux and macOS.</summary>
    private const int BrokenPipe = 32;

    public static int Run(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        try
        {
            int code = Dispatch(args, terminal, cancellation);
            terminal.Output.Flush();
            return code;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            terminal.Say("Stopped.");
            return ExitCode.Interrupted;
        }
        catch (Exception failure)
        {
            return Explain(failure, terminal);
        }
    }

    private static int Dispatch(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        var root = new Command(
            "treeflow", "Anomalies, rules, screening, drift, prediction intervals and synthetic rows from a CSV, Excel or Parquet file.")
        {
            new System.CommandLine.Help.HelpOption(),
            new VersionOption(),
            new AnomaliesCommand(),
            new RulesCommand(),
            new ScreenCommand(),
            new DriftCommand(),
            new FitCommand(),
            new ScoreCommand(),
            new SampleCommand(),
        };

        // A column or a file may start with @, so that is not taken for a file of more arguments.
        ParseResult parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new() { ResponseFileTokenReplacer = null });
        if (parsed.Action is ParseErrorAction)
        {
            string name = parsed.CommandResult.Command is ToolCommand known ? $"treeflow {known.Name}" : "treeflow";

            // The parser lists an option's choices on lines of their own.
            IEnumerable<string> errors = parsed.Errors.Select(error => error.Message.ReplaceLineEndings("").Replace('\t', ' ').TrimEnd('.') + ".");
            throw new InputException($"{string.Join(' ', errors.Distinct())} See `{name} --help`.");
        }

        return parsed is { Action: null, CommandResult.Command: ToolCommand command }
            ? command.Run(new Invocation(command, parsed, terminal, cancellation))
            : parsed.Invoke(new() { Output = terminal.Output, EnableDefaultExceptionHandler = false });
    }

    private static int Explain(Exception failure, Terminal terminal)
    {
        // ML.NET wraps what its worker threads throw.
        var causes = new List<Exception>();
        for (Exception? cause = failure; cause is not null; cause = cause.InnerException)
            causes.Add(cause);

        if (causes[^1] is IOException { HResult: BrokenPipe })
            return ExitCode.ClosedPipe;

        Exception? mistake = causes.Find(cause => cause is InputException)
            ?? causes.Find(cause => cause is ArgumentException or IOException or InvalidDataException or UnauthorizedAccessException);
        if (mistake is null)
        {
            terminal.Say($"error: The command failed unexpectedly, with {causes[^1].GetType().Name}: {causes[^1].Message}");
            return ExitCode.Failure;
        }

        terminal.Say("error: " + (mistake is ArgumentException argument ? LibraryWording.Reword(argument) : mistake.Message));
        return ExitCode.BadInput;
    }
}
