using System.Reflection;
using System.Text.RegularExpressions;

namespace MLNet.TreeFlow.Manual.Tests;

/// <summary>A Markdown page, read from the repository each time so that the tests see what a reader sees.</summary>
internal sealed partial class Page(string name)
{
    public static readonly string Repository =
        typeof(Page).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == "Repository").Value;

    private readonly string _text = File.ReadAllText(Path.Combine(Repository, name)).ReplaceLineEndings("\n");

    /// <summary>The paths of the manual's pages, from the repository's root.</summary>
    public static IEnumerable<string> Names =>
        Directory.GetFiles(Path.Combine(Repository, "docs"), "*.md").Select(file => $"docs/{Path.GetFileName(file)}").Order().Prepend("README.md");

    /// <summary>The C# blocks, each after enough empty lines that the compiler's line numbers are the page's.</summary>
    public IEnumerable<string> Code => Fence().Matches(_text)
        .Where(fence => fence.Groups["language"].Value is "csharp" or "cs" or "c#")
        .Select(fence => fence.Groups["code"])
        .Select(code => new string('\n', _text.AsSpan(0, code.Index).Count('\n')) + code.Value);

    /// <summary>The full path and the anchor of each link or picture that points into the repository.</summary>
    public IEnumerable<(string Path, string Anchor)> Links => Link().Matches(Prose).Select(link => (
        Path.GetFullPath(link.Groups["path"].Length == 0 ? Path.GetFileName(name) : link.Groups["path"].Value, Folder),
        link.Groups["anchor"].Value));

    /// <summary>The anchors that GitHub gives the headings.</summary>
    public IEnumerable<string> Anchors => Prose.Split('\n').Where(line => line.StartsWith('#'))
        .Select(heading => Punctuation().Replace(heading, "").Trim().Replace(' ', '-').ToLowerInvariant());

    private string Prose => Fence().Replace(_text, "");

    private string Folder => Path.GetDirectoryName(Path.Combine(Repository, name));

    [GeneratedRegex(@"^ *```(?<language>\S*)\n(?<code>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)#?(?<anchor>[^)]*)\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w\- ]")]
    private static partial Regex Punctuation();
}
