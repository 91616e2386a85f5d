namespace MLNet.TreeFlow.Cli;

/// <summary>Refuses, before any work is done, a path that cannot be written or that would replace another file of the run.</summary>
internal static class OutputPaths
{
    /// <summary>Links may form a loop, so only as many are followed as Linux follows.</summary>
    private const int MostLinks = 40;

    private static readonly StringComparer Names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;

    public static void Check(IEnumerable<string> inputs, IEnumerable<(string Option, string Path)> outputs)
    {
        var taken = new Dictionary<string, string>(Names);
        foreach (string input in inputs)
            taken[Resolve(input)] = "an input";

        foreach (var (option, path) in outputs)
        {
            if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
                throw new InputException($"{option} is '{path}', which is not a file's name. Name the file to write.");

            string target = Resolve(path);
            if (!Directory.Exists(Path.GetDirectoryName(target)))
                throw new InputException($"{option} is '{path}', in a folder that does not exist. Create the folder, or choose another.");
            if (!taken.TryAdd(target, option))
                throw new InputException($"{option} is '{path}', the same file as {taken[target]}. Choose another name, so that it is not overwritten.");
        }
    }

    // Follows symbolic links in every part of the path.
    private static string Resolve(string path, int links = 0)
    {
        path = Path.GetFullPath(path);
        if (links > MostLinks || Path.GetDirectoryName(path) is not { } parent)
            return path;

        string folder = Resolve(parent, links);
        var entry = new FileInfo(Path.Join(folder, Path.GetFileName(path)));
        return entry.LinkTarget is { } target ? Resolve(Path.Combine(folder, target), links + 1) : entry.FullName;
    }
}
