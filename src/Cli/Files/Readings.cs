namespace MLNet.TreeFlow.Cli;

/// <summary>A cell that a message may need to point at.</summary>
internal sealed record Cell(long Line, string Text);

/// <summary>How a column's cells fare under two rival conventions: decimal point and comma, or day and month first.</summary>
internal sealed class Readings
{
    /// <summary>The cells that at least one convention can read.</summary>
    public long Count { get; private set; }

    public Cell? FirstOnly { get; private set; }

    public Cell? SecondOnly { get; private set; }

    /// <summary>The first cell that both can read, with different results.</summary>
    public Cell? Ambiguous { get; private set; }

    public Cell? Unreadable { get; private set; }

    /// <summary>Whether the columns, taken together, follow the second convention; null if they show neither or both.</summary>
    public static bool? Verdict(IReadOnlyCollection<Readings> columns)
    {
        bool first = columns.Any(column => column.FirstOnly is not null);
        bool second = columns.Any(column => column.SecondOnly is not null);
        return first == second ? null : second;
    }

    /// <summary>Counts a cell's two readings, and returns whether it has any.</summary>
    public bool Add<T>(long line, string text, T? first, T? second)
        where T : struct, IEquatable<T>
    {
        if (first is null && second is null)
        {
            Unreadable ??= new(line, text);
            return false;
        }

        if (second is null)
            FirstOnly ??= new(line, text);
        else if (first is null)
            SecondOnly ??= new(line, text);
        else if (!first.Value.Equals(second.Value))
            Ambiguous ??= new(line, text);
        Count++;
        return true;
    }
}
