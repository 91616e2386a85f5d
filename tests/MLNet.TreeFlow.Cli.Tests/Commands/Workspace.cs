using System.Globalization;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

/// <summary>What a run of the tool printed and returned.</summary>
public sealed record Outcome(int Code, string Output, string Error)
{
    public JsonElement Json => JsonSerializer.Deserialize<JsonElement>(Output);

    public List<Dictionary<string, string>> Csv
    {
        get
        {
            using var parser = new TextFieldParser(new StringReader(Output)) { Delimiters = [","] };
            string[] header = parser.ReadFields();
            var rows = new List<Dictionary<string, string>>();
            while (parser.ReadFields() is { } cells)
                rows.Add(header.Zip(cells).ToDictionary());

            return rows;
        }
    }

    public double[] Numbers(string column) => [.. Csv.Select(row => double.Parse(row[column], CultureInfo.InvariantCulture))];
}

/// <summary>A temporary folder with a table of parcels, in which the tool runs in process. Each kind of model is fitted once.</summary>
public sealed class Workspace : IDisposable
{
    public const int RowCount = 200;
    public const string Header = "Id,Weight,Price,Noise,Service,Express,Sent";

    private readonly Dictionary<string, Outcome> _fits = [];

    public Workspace() => Write("parcels.csv", Parcels(1));

    public string Folder { get; } = Directory.CreateTempSubdirectory("treeflow").FullName;

    /// <summary>Price follows Weight, Express follows Service, and Service follows Weight.</summary>
    public static string[] Parcels(int seed, double noiseShift = 0)
    {
        var random = new Random(seed);
        return [Header, .. Enumerable.Range(0, RowCount).Select(i =>
        {
            double weight = 1 + (9 * random.NextDouble());
            string service = weight < 4 ? "air" : weight < 7 ? "road" : "sea";
            double price = (3 * weight) + random.NextDouble();
            double noise = random.NextDouble() - 0.5 + noiseShift;
            DateTime sent = new DateTime(2024, 1, 1).AddDays(random.Next(300));
            return Invariant($"P-{seed}-{i:D4},{weight:F2},{price:F2},{noise:F4},{service},{service == "air"},{sent:yyyy-MM-dd}");
        })];
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public void Write(string name, IEnumerable<string> lines) => File.WriteAllLines(PathOf(name), lines);

    /// <summary>Runs a command line whose file names are relative to the folder.</summary>
    public Outcome Run(string line, StringWriter output = null, bool onScreen = false, CancellationToken cancellation = default)
    {
        using var error = new StringWriter();
        output ??= new();
        static bool IsFile(string word) => Path.GetExtension(word) is ".csv" or ".zip" or ".html" or ".json" or ".parquet" or ".xlsx";
        string[] args = [.. line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => IsFile(word) ? PathOf(word) : word)];
        int code = Tool.Run(args, new Terminal(output, error) { ScreenWidth = onScreen ? 200 : null, ShowsBars = onScreen }, cancellation);
        return new(code, output.ToString(), error.ToString());
    }

    public Outcome Succeed(string line, bool onScreen = false)
    {
        Outcome outcome = Run(line, onScreen: onScreen);
        Assert.True(outcome.Code == 0, $"{line} gave {outcome.Code}: {outcome.Error}");
        return outcome;
    }

    /// <summary>Saves kind.zip and kind.html, and gives the quality that was printed.</summary>
    public JsonElement Fit(string kind)
    {
        string what = kind switch
        {
            "regression" => "regression parcels.csv --label price --quantiles 0.1,0.9",
            "classifier" => "classifier parcels.csv --label Service",
            "binary" => "classifier parcels.csv --label Express",
            _ => $"{kind} parcels.csv",
        };
        if (!_fits.TryGetValue(kind, out Outcome outcome))
            _fits[kind] = outcome = Succeed($"fit {what} -o {kind}.zip --report {kind}.html --format json");

        return outcome.Json;
    }

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}

[CollectionDefinition(nameof(Workspace))]
public sealed class SharedWorkspace : ICollectionFixture<Workspace>;
