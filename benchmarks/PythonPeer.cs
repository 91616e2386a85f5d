using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>A Python that has scikit-learn, to run the scripts in <c>peers/</c>.</summary>
internal sealed record PythonPeer(string Program, string Version)
{
    /// <summary>Finds one, or says that there is none and returns null.</summary>
    public static PythonPeer? Find(Settings settings)
    {
        // A version manager's Python on the PATH often hides the system one that has the distribution's packages.
        string[] candidates = settings.Python is { } given ? [given] : ["python3", "python", "/usr/bin/python3"];
        foreach (string program in candidates)
        {
            if (Start(program, "-c", "import sklearn; print(sklearn.__version__)") is (0, var version, _))
                return new PythonPeer(program, version.Trim());
        }

        Console.WriteLine($"\nThe scikit-learn peers are NOT run: none of {string.Join(", ", candidates)} can import sklearn. Install it, or pass --python <program>.");
        return null;
    }

    /// <summary>Runs a script and returns what it printed.</summary>
    public string Run(string script, params string[] arguments)
    {
        var (exitCode, output, errors) = Start(Program, [Path.Combine(AppContext.BaseDirectory, "peers", script), .. arguments]);
        return exitCode == 0 ? output : throw new InvalidOperationException($"{script} failed:\n{errors}");
    }

    /// <summary>Runs a script that prints lines such as "label name=1.5 other=2", and returns each line's figures by name.</summary>
    public Dictionary<string, double>[] RunFigures(string script, params string[] arguments) =>
    [
        .. Run(script, arguments).Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ')[1..].Select(figure => figure.Split('='))
                .ToDictionary(pair => pair[0], pair => pair[1] == "nan" ? double.NaN : double.Parse(pair[1], CultureInfo.InvariantCulture))),
    ];

    public static (int ExitCode, string Output, string Errors) Start(string program, params string[] arguments)
    {
        try
        {
            using var process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
            var errors = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, errors.Result);
        }
        catch (Win32Exception notFound)
        {
            return (-1, "", notFound.Message);
        }
    }
}
