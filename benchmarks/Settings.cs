namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The command line.</summary>
internal sealed record Settings(string Table, string DataFolder)
{
    public const string OptionsUsage = "[--sets a,b] [--splits <number>] [--rows <number>] [--no-peers] [--python <program>] [--seed <number>]";

    /// <summary>The sets to run; null for all.</summary>
    public string[]? Sets { get; init; }

    /// <summary>The most splits or repeats of each set.</summary>
    public int Splits { get; init; } = int.MaxValue;

    /// <summary>The number of rows to generate; null for the table's own.</summary>
    public int? Rows { get; init; }

    public bool RunPeers { get; init; } = true;

    /// <summary>The Python that runs the peers; null to look for one.</summary>
    public string? Python { get; init; }

    public int Seed { get; init; } = 1;

    public static Settings Parse(string[] args)
    {
        if (args.Length < 2)
            throw new UsageException("Name a table and a data folder.");

        var settings = new Settings(args[0], args[1]);
        var rest = new Queue<string>(args[2..]);
        while (rest.TryDequeue(out var option))
        {
            string Value() => rest.TryDequeue(out var value) ? value : throw new UsageException($"{option} needs a value.");
            settings = option switch
            {
                "--sets" => settings with { Sets = Value().Split(',') },
                "--splits" => settings with { Splits = int.TryParse(Value(), out int splits) && splits > 0 ? splits : throw new UsageException("--splits needs a whole number above 0.") },
                "--rows" => settings with { Rows = int.TryParse(Value(), out int rows) && rows >= 100 ? rows : throw new UsageException("--rows needs a whole number of at least 100.") },
                "--no-peers" => settings with { RunPeers = false },
                "--python" => settings with { Python = Value() },
                "--seed" => settings with { Seed = int.TryParse(Value(), out int seed) ? seed : throw new UsageException("--seed needs a whole number.") },
                _ => throw new UsageException($"There is no option '{option}'."),
            };
        }

        return settings;
    }

    public bool Includes(string set) => Sets?.Contains(set, StringComparer.OrdinalIgnoreCase) ?? true;

    /// <summary>The path of a file in the data folder, which may be gzipped.</summary>
    public string DataFile(params string[] parts)
    {
        string path = Path.Combine([DataFolder, .. parts]);
        return Array.Find([path, path + ".gz"], File.Exists)
            ?? throw new UsageException($"Found neither {path} nor {path}.gz. benchmarks/README.md describes the data folder.");
    }
}

/// <summary>A mistake on the command line or in the data folder.</summary>
internal sealed class UsageException(string message) : Exception(message);
