using System.Globalization;
using System.Text;
using Microsoft.Win32.SafeHandles;
using Spectre.Console;

namespace MLNet.TreeFlow.Cli;

/// <summary>Standard output, for results, and standard error, for everything else.</summary>
internal sealed class Terminal(TextWriter output, TextWriter error)
{
    /// <summary>The width of a screen that does not tell its own.</summary>
    private const int UsualWidth = 80;
    private const int BufferSize = 1 << 16;

    private readonly HashSet<string> _said = [];

    // Set while a bar is drawn, so that messages go above it.
    private IAnsiConsole? _live;

    public TextWriter Output => output;

    /// <summary>The width of the screen that shows the results, or null if they go to a file or a pipe.</summary>
    public int? ScreenWidth { get; init; }

    public bool ShowsBars { get; init; }

    public static Terminal OfProcess()
    {
        if (OperatingSystem.IsWindows() && !Console.IsOutputRedirected)
            Console.OutputEncoding = Encoding.UTF8;

        return new(Utf8(OpenOutput()), Console.Error)
        {
            ScreenWidth = Console.IsOutputRedirected ? null : Console.WindowWidth > 0 ? Console.WindowWidth : UsualWidth,
            ShowsBars = !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb",
        };
    }

    /// <summary>A buffered writer with no byte-order mark, which leaves its stream open.</summary>
    public static StreamWriter Utf8(Stream stream) => new(stream, new UTF8Encoding(false), BufferSize, leaveOpen: true);

    /// <summary>Spells out the characters that a terminal would obey: escapes, line breaks and changes of direction.</summary>
    public static string Printable(string text) => text.Any(IsObeyed) ? string.Concat(text.Select(Spell)) : text;

    /// <summary>Writes one line to standard error, unless it was written before.</summary>
    public void Say(string message)
    {
        lock (_said)
        {
            if (!_said.Add(message))
                return;

            if (_live is null)
                error.WriteLine(Printable(message));
            else
                _live.Write(new Text(Printable(message) + "\n"));
        }
    }

    /// <summary>Runs some work, under a progress bar if standard error is a terminal.</summary>
    public T Track<T>(string title, Func<IProgress<TrainingProgress>?, T> work)
    {
        if (!ShowsBars || _live is not null)
            return work(null);

        _live = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(error), Interactive = InteractionSupport.Yes, Ansi = AnsiSupport.Yes });
        try
        {
            return _live.Progress().AutoClear(true).Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new ElapsedTimeColumn())
                .Start(bars => work(new Bar(bars.AddTask(Markup.Escape(title)).IsIndeterminate(), title)));
        }
        finally
        {
            _live = null;
        }
    }

    private static string Spell(char c) => IsObeyed(c) ? string.Create(CultureInfo.InvariantCulture, $"\\u{(int)c:x4}") : c.ToString();

    private static bool IsObeyed(char c) =>
        char.IsControl(c) || c is '\u061c' or '\u200e' or '\u200f' or (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069');

    // The console's own stream hides a closed pipe, so `treeflow score ... | head` would run to the end of the file.
    private static Stream OpenOutput()
    {
        if (!OperatingSystem.IsWindows() && Console.IsOutputRedirected)
        {
            var pipe = new FileStream(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, bufferSize: 0);
            if (!pipe.CanSeek)
                return pipe;

            pipe.Dispose();
        }

        return Console.OpenStandardOutput();
    }

    private sealed class Bar(ProgressTask task, string title) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value)
        {
            task.Description = Markup.Escape(Printable($"{title}: {value.Stage}"));
            task.IsIndeterminate = value.Total <= 0;
            task.Value = 100.0 * value.Completed / Math.Max(value.Total, 1);
        }
    }
}
