namespace MLNet.TreeFlow;

/// <summary>Something to know about a column, other than how its values compare.</summary>
public sealed record ColumnNote
{
    internal ColumnNote(string name, string message)
    {
        Name = name;
        Message = message;
    }

    /// <summary>The column or slot.</summary>
    public string Name { get; }

    /// <summary>What was found, in words for a person.</summary>
    public string Message { get; }

    /// <inheritdoc/>
    public override string ToString() => $"{Name}: {Message}";
}
