using Microsoft.ML;

namespace MLNet.TreeFlow.Cli;

/// <summary>Names for the tool's own columns that do not clash with the user's.</summary>
internal sealed class UniqueNames(IEnumerable<string> taken)
{
    private readonly HashSet<string> _taken = new(taken, StringComparer.OrdinalIgnoreCase);

    /// <summary>A name that no column of a schema has.</summary>
    public static string For(DataViewSchema schema, string wanted) => new UniqueNames(schema.Select(column => column.Name)).Take(wanted);

    /// <summary>The name itself if it is free, or else the first free one of name_2, name_3 and so on.</summary>
    public string Take(string name)
    {
        string free = name;
        for (int n = 2; !_taken.Add(free); n++)
            free = FormattableString.Invariant($"{name}_{n}");

        return free;
    }
}
