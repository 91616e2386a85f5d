using System.CommandLine;
using Microsoft.ML;
using Microsoft.ML.Runtime;

namespace MLNet.TreeFlow.Cli;

/// <summary>One run of a command: its shared options, its <c>MLContext</c>, and where its results go.</summary>
internal sealed class Invocation
{
    /// <summary>Streamed rows move the progress bar once in this many, so that the bar costs little beside the writing.</summary>
    private const int RowsPerReport = 1024;

    /// <summary>Progress is told in so many steps, since the number of rows may not fit an int.</summary>
    private const int ProgressSteps = 1000;

    private readonly ToolCommand _command;
    private readonly ParseResult _parsed;
    private readonly Terminal _terminal;
    private readonly string? _reportPath;
    private readonly OutputFormat? _format;

    public Invocation(ToolCommand command, ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        _command = command;
        _parsed = parsed;
        _terminal = terminal;
        Cancellation = cancellation;
        _reportPath = Get(command.Report);
        _format = Get(command.Format) is { } format ? Enum.Parse<OutputFormat>(format, ignoreCase: true) : null;
        OutputPath = command.Output is null ? null : Get(command.Output);
        CheckOutputPaths();

        Seed = Get(command.Seed);
        Choice = new(Get(command.Columns) ?? [], Get(command.Ignore) ?? [], Notice);
        Results = new(terminal.Output, _format ?? OutputFormat.Table, terminal.ScreenWidth);
        Ml = new(Seed);
        Ml.Log += (_, entry) =>
        {
            if (entry.Kind == ChannelMessageKind.Warning)
                Warn(LibraryWording.Reword(entry.RawMessage));
        };
    }

    public MLContext Ml { get; }

    public int Seed { get; }

    public CancellationToken Cancellation { get; }

    public ColumnChoice Choice { get; }

    /// <summary>Standard output, in the chosen format.</summary>
    public ResultWriter Results { get; }

    public string? OutputPath { get; }

    /// <summary>The format of streamed rows, which the output file's name may imply.</summary>
    public OutputFormat StreamFormat => Path.GetExtension(OutputPath)?.ToUpperInvariant() switch
    {
        ".PARQUET" when _format is null => OutputFormat.Parquet,
        ".PARQUET" => throw new InputException($"--output is '{OutputPath}', but --format is {Get(_command.Format)}. Leave --format out, or change the name."),
        ".JSON" => _format ?? OutputFormat.Json,
        _ => _format ?? OutputFormat.Csv,
    };

    /// <summary>What the command line says about how files are read.</summary>
    public ReadOptions Reading => _command.Reading.From(_parsed) with { MayLackSheets = _command.ReadsTwoTables };

    public string[] IgnoredRules => (_command.IgnoredRules is null ? null : Get(_command.IgnoredRules)) ?? [];

    public T? Get<T>(Option<T> option) => _parsed.GetValue(option);

    public string Get(Argument<string> argument) => _parsed.GetRequiredValue(argument);

    public void Notice(string message) => _terminal.Say("note: " + message);

    public void Warn(string message) => _terminal.Say("warning: " + message);

    /// <summary>Opens a file, of which the command uses the columns that the options keep, and any others that pass a test.</summary>
    public DataFile Open(Argument<string> path, Func<string, bool>? alsoUsed = null) =>
        Open(Get(path), Reading with { IsUsed = name => Choice.MayKeep(name) || alsoUsed?.Invoke(name) == true });

    public DataFile Open(string path) => Open(path, Reading with { IsUsed = Choice.MayKeep });

    /// <summary>Opens a file for a saved model, with the options that it was fitted with.</summary>
    public DataFile OpenFor(SavedModel model, string path, bool usesEveryColumn = false)
    {
        string[] inputs = [.. model.Inputs?.Select(column => column.Name) ?? []];
        ReadOptions options = Reading with { IsUsed = name => usesEveryColumn || Choice.MayKeep(name) || ColumnChoice.IsAmong(name, inputs) };
        if (model.Reading is not { } saved)
            return Open(path, options);
        Notice($"'{model.Path}' was fitted with {saved}, which also applies to '{path}' unless its cells or your options say otherwise.");
        return Open(path, DataFile.WithLayoutFor(path, saved.Under(options), inputs));
    }

    /// <summary>Runs a fit under a progress bar, with options that hold this run's seed, cancellation and memory budget.</summary>
    public T Train<TOptions, T>(string title, TOptions options, Func<TOptions, T> fit)
        where TOptions : TrainingOptions =>
        _terminal.Track(title, progress => fit((TOptions)((TrainingOptions)options with
        {
            Seed = Seed,
            Progress = progress,
            CancellationToken = Cancellation,
            MemoryBudgetInBytes = Get(_command.Memory) ?? MemoryOption.Available(),
        })));

    /// <summary>Runs work of unknown length under a progress bar.</summary>
    public T Busy<T>(string title, Func<T> work) => _terminal.Track(title, _ => work());

    /// <summary>Draws and saves the page, if one was asked for.</summary>
    public void Report(Func<string> render)
    {
        if (_reportPath is null)
            return;

        string page = Busy("Drawing the report", render);
        WriteText(_reportPath, writer => writer.Write(page));
    }

    /// <summary>Streams any number of rows to the output file, or else to standard output. Only Parquet needs the cells' types.</summary>
    public void Stream(IReadOnlyList<string> header, IReadOnlyList<Type> types, IEnumerable<object?[]> rows, long count)
    {
        if (OutputPath is null && _terminal.ScreenWidth is { } width)
        {
            // A bar would be drawn over the rows.
            new ResultWriter(_terminal.Output, StreamFormat, width).WriteRows(header, Counted(rows, count, null));
            return;
        }

        _terminal.Track("Writing", progress =>
        {
            void Write(TextWriter writer) => new ResultWriter(writer, StreamFormat).WriteRows(header, Counted(rows, count, progress));

            if (OutputPath is null)
                Write(_terminal.Output);
            else if (StreamFormat == OutputFormat.Parquet)
                WriteFile(OutputPath, stream => ParquetOutput.Write(stream, header, types, Counted(rows, count, progress)));
            else
                WriteText(OutputPath, Write);

            return count;
        });
    }

    /// <summary>Replaces a file only once all of it is written, and not after an interruption.</summary>
    public void WriteFile(string path, Action<Stream> write) => AtomicFile.Write(path, stream =>
    {
        write(stream);
        Cancellation.ThrowIfCancellationRequested();
    });

    private void CheckOutputPaths()
    {
        IEnumerable<string> inputs = _command.Inputs.Select(Get).Concat(_command.InputOptions.Select(Get).OfType<string>());
        List<(string Option, string Path)> outputs = [];
        if (OutputPath is not null)
            outputs.Add(("--output", OutputPath));
        if (_reportPath is not null)
            outputs.Add(("--report", _reportPath));
        OutputPaths.Check(inputs, outputs);
    }

    private DataFile Open(string path, ReadOptions options) => _terminal.Track("Reading", _ => DataFile.Open(path, options, Notice, Cancellation));

    private void WriteText(string path, Action<TextWriter> write) => WriteFile(path, stream =>
    {
        using StreamWriter writer = Terminal.Utf8(stream);
        write(writer);
    });

    private IEnumerable<object?[]> Counted(IEnumerable<object?[]> rows, long count, IProgress<TrainingProgress>? progress)
    {
        long done = 0;
        foreach (object?[] row in rows)
        {
            Cancellation.ThrowIfCancellationRequested();
            bool isDue = done % RowsPerReport == 0;
            done++;
            if (isDue)
                progress?.Report(new("rows", (int)(ProgressSteps * done / Math.Max(count, done)), ProgressSteps));

            yield return row;
        }
    }
}
