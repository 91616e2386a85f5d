using System.CommandLine;
using System.CommandLine.Invocation;

namespace MLNet.TreeFlow.Cli;

/// <summary>Parses a command line, runs its command, and turns any failure into one line and an exit code.</summary>
internal static class Tool
{
    private const int BrokenPipe = 32;

    // The library speaks of weights and settings that the tool does not have.
    private static readonly (string Library, string Tool)[] Wordings =
    [
        ("Keep fewer, for example with feature selection, ProjectToPrincipalComponents, or a lower numberOfBits in OneHotHashEncoding.",
            "Choose fewer with --columns or --ignore. `treeflow screen` ranks them by a label."),
        ("IgnoredRules", "--ignore-rule"),
        ("GroupColumnName", "--group"),
        (", or use Sample(count)", ", or leave --given out"),
        ("falseAlarmRate", "--false-alarm-rate"),
        (" with a weight above 0", ""),
        (" and a weight above 0", ""),
        ("Check the data source and any filters, or supply", "Supply"),
        ("MemoryBudgetInBytes", "the bytes set aside for it"),
        ("Raise the budget", "Raise --memory"),
        (" Make the column Continuous to keep them as they are.", ""),
    ];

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

    /// <summary>Rewords a message of the library for the command line.</summary>
    public static string Reword(string message) => Wordings.Aggregate(message, (text, wording) => text.Replace(wording.Library, wording.Tool, StringComparison.Ordinal));

    private static int Dispatch(string[] args, Terminal terminal, CancellationToken cancellation)
    {
        var root = new Command("treeflow", "Anomalies, rules, screening, drift, prediction intervals and synthetic rows from a CSV, Excel or Parquet file.")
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

        terminal.Say("error: " + (mistake is ArgumentException argument
            ? Reword(argument.Message.Replace($" (Parameter '{argument.ParamName}')", "", StringComparison.Ordinal))
            : mistake.Message));
        return ExitCode.BadInput;
    }
}
