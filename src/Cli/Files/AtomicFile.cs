namespace MLNet.TreeFlow.Cli;

/// <summary>Writes a file whole or not at all.</summary>
internal static class AtomicFile
{
    private const int BufferSize = 1 << 16;

    /// <summary>Writes beside <paramref name="path"/> and renames on success. <paramref name="write"/> may close the stream.</summary>
    public static void Write(string path, Action<Stream> write)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path))
            throw new InputException($"Cannot write '{path}': give the name of a file, not of a folder.");

        try
        {
            var target = new FileInfo(path);
            if (IsDevice(target))
            {
                using var device = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
                write(device);
            }
            else
            {
                // Renaming over a link would cut it, and leave the file that it names stale.
                Replace(target.LinkTarget is null ? target : new FileInfo(target.ResolveLinkTarget(returnFinalTarget: true)!.FullName), write);
            }
        }
        catch (DirectoryNotFoundException e)
        {
            throw new InputException($"Cannot write '{path}': its folder does not exist.", e);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"Cannot write '{path}': {e.Message}", e);
        }
    }

    private static bool IsDevice(FileInfo file) =>
        file.DirectoryName is "/dev" or "/dev/fd" || file.FullName.StartsWith(@"\\.\", StringComparison.Ordinal);

    private static void Replace(FileInfo target, Action<Stream> write)
    {
        if (target is { Exists: true, IsReadOnly: true })
            throw new UnauthorizedAccessException("it is read-only.");

        string draft = Path.Combine(target.DirectoryName!, $".treeflow-{Path.GetRandomFileName()}");
        try
        {
            using (var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, BufferSize))
            {
                if (target.Exists && !OperatingSystem.IsWindows())
                    File.SetUnixFileMode(draft, target.UnixFileMode);
                write(stream);
            }

            File.Move(draft, target.FullName, overwrite: true);
        }
        finally
        {
            if (File.Exists(draft))
                File.Delete(draft);
        }
    }
}
