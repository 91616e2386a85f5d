namespace MLNet.TreeFlow;

/// <summary>The complaints about a schema that training and scoring share.</summary>
internal static class SchemaErrors
{
    /// <summary>Enough to show a misspelt name beside the right one, and few enough for a message to stay readable.</summary>
    public const int MostNamesListed = 20;

    public const string UseReadableTypes = "Use numbers, Booleans, keys, text or times, alone or in vectors of fixed length.";

    public static ArgumentException Missing(string name, IEnumerable<string> present)
    {
        string[] names = [.. present];
        string list = string.Join(", ", names.Take(MostNamesListed).Select(n => $"'{n}'"));
        if (names.Length > MostNamesListed)
            list += $" and {names.Length - MostNamesListed} more";
        return new($"The data has no column '{name}'; it has {(names.Length == 0 ? "none" : list)}. Correct the name, or add the column.");
    }

    public static ArgumentException VariableLength(string name) =>
        new($"Column '{name}' is a vector of variable length. Give it a fixed length, for example with [VectorType(n)] on its property.");

    public static ArgumentException RowLength(string name, int length, int size) =>
        new($"A row of column '{name}' has {length} values, but the column's type has {size}. Give every row {size} values, with NaN for a missing one.");

    /// <summary>Requires a column name that was passed as an argument to be there.</summary>
    public static string RequireName(string name, string parameter)
    {
        if (string.IsNullOrWhiteSpace(name))
            throw new ArgumentException($"{parameter} is {(name is null ? "null" : "blank")}. Give the name of a column.", parameter);
        return name;
    }

    /// <summary>Requires one or more different column names, and returns a copy of them.</summary>
    public static string[] RequireNames(string[] names, string parameter)
    {
        if (names is null || names.Length == 0)
            throw new ArgumentException($"{parameter} is {(names is null ? "null" : "empty")}. Name at least one column.", parameter);
        var seen = new HashSet<string>();
        foreach (string name in names)
        {
            if (!seen.Add(RequireName(name, parameter)))
                throw new ArgumentException($"{parameter} has '{name}' twice. Name each column once.", parameter);
        }

        return [.. names];
    }
}
