using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Applies <c>--columns</c>, <c>--ignore</c> and <c>--label</c> to the columns of a file.</summary>
internal sealed class ColumnChoice(string[] only, string[] ignored, Action<string> notice)
{
    private const int MostListed = 12;

    /// <summary>Whether the user named the columns to use.</summary>
    public bool IsExplicit => only.Length > 0;

    /// <summary>Names in quotes, cut short if there are many.</summary>
    public static string List(IEnumerable<string> names)
    {
        string[] first = [.. names.Take(MostListed + 1)];
        return string.Join(", ", first.Take(MostListed).Select(name => $"'{name}'")) + (first.Length > MostListed ? " and more" : "");
    }

    /// <summary>The columns under their own names, with the types that the file suggests.</summary>
    public static IDataView View(DataFile file, IEnumerable<FileColumn> columns) =>
        file.View([.. columns.Select(column => (column, column.Name, DataFile.TypeOf(column)))]);

    /// <summary>Why a column cannot be read as a type, or null if it can.</summary>
    public static string? Fault(DataFile file, FileColumn column, DataViewType type)
    {
        try
        {
            file.View([(column, column.Name, type)]);
            return null;
        }
        catch (InputException fault)
        {
            return fault.Message;
        }
    }

    /// <summary>The column that an option names.</summary>
    public static FileColumn Named(DataFile file, string option, string name) =>
        file.Find(name) ?? throw Unknown(option, name, file.Columns.Select(column => column.Name));

    public static FileColumn Label(DataFile file, string name)
    {
        FileColumn label = Named(file, "--label", name);
        return Obstacle(label) is { } why
            ? throw new InputException($"--label is '{label.Name}', which {why}. Name the column of classes or numbers to predict.")
            : label;
    }

    /// <summary>The column that <c>--group</c> names. It may well look like an identifier.</summary>
    public static FileColumn Group(DataFile file, string name, FileColumn label)
    {
        FileColumn group = Named(file, "--group", name);
        if (group != label && group.Type != ColumnType.Empty)
            return group;

        string fault = group == label ? "the label" : "empty";
        throw new InputException($"--group is '{group.Name}', which is {fault}. Name the column that identifies each row's group.");
    }

    /// <summary>Whether a column's name is one of some, as they would be matched.</summary>
    public static bool IsAmong(string name, params IEnumerable<string?> names) =>
        names.Any(other => CellText.Name(other ?? "").Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the options may keep a column, judged before the file's other names are known.</summary>
    public bool MayKeep(string name)
    {
        static IEnumerable<string> Parts(string[] values) => values.SelectMany(value => value.Split(',', StringSplitOptions.TrimEntries).Append(value));
        return (!IsExplicit || IsAmong(name, Parts(only))) && !Parts(ignored).Contains(name);
    }

    /// <summary>The names that the options keep, in their first order.</summary>
    public string[] Keep(IReadOnlyList<string> names)
    {
        HashSet<string> wanted = Match("--columns", only, names);
        HashSet<string> unwanted = Match("--ignore", ignored, names);
        return [.. names.Where(name => (!IsExplicit || wanted.Contains(name)) && !unwanted.Contains(name))];
    }

    /// <summary>The file's columns that the options keep, of whatever type.</summary>
    public FileColumn[] Keep(DataFile file)
    {
        HashSet<string> kept = [.. Keep([.. file.Columns.Select(column => column.Name)])];
        return [.. file.Columns.Where(column => kept.Contains(column.Name))];
    }

    /// <summary>The columns to model: those kept, but for the label and those that cannot be modelled.</summary>
    public FileColumn[] Features(DataFile file, FileColumn? label = null) => Features(file, [label], mayBeNone: false);

    /// <summary>The same, for a model that gives several columns a part of their own.</summary>
    public FileColumn[] Features(DataFile file, FileColumn?[] others, bool mayBeNone)
    {
        FileColumn[] features = [.. Keep(file).Where(column => !others.Contains(column) && IsUsable(column))];
        return features.Length > 0 || mayBeNone
            ? features
            : throw new InputException($"'{file.Path}' has no column left to model. "
                + "It needs numbers, categories or times, besides any label and those in --ignore.");
    }

    /// <summary>Whether a column can be modelled. If not, a notice says why.</summary>
    public bool IsUsable(FileColumn column)
    {
        if (Obstacle(column) is not { } why)
            return true;

        notice($"Column '{column.Name}' {why}, and is left out.");
        return false;
    }

    private static string? Obstacle(FileColumn column) => column.Type switch
    {
        ColumnType.Identifier => "looks like an identifier",
        ColumnType.FreeText => "looks like free text",
        ColumnType.Empty => "is empty",
        _ => null,
    };

    private static HashSet<string> Match(string option, string[] values, IReadOnlyList<string> names)
    {
        ILookup<string, string> anyCase = names.ToLookup(name => name, StringComparer.OrdinalIgnoreCase);
        string? Find(string name) => anyCase[name].Contains(name) ? name : anyCase[name].FirstOrDefault();

        // A value is tried whole first, since a name may hold a comma.
        return [.. values
            .SelectMany(value => Find(value) is null ? value.Split(',', StringSplitOptions.TrimEntries) : [value])
            .Select(name => Find(name) ?? throw Unknown(option, name, names))];
    }

    private static InputException Unknown(string option, string name, IEnumerable<string> names) =>
        new($"{option} names '{name}', but there is no such column. Choose from {List(names)}.");
}
