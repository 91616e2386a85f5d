namespace MLNet.TreeFlow;

/// <summary>One modelled column: a slot of the input, or a whole one-hot block.</summary>
public sealed class ColumnDescription
{
    internal ColumnDescription(string name, ColumnKind kind, int firstSlot, int slotCount, string[] categories)
    {
        Name = name;
        Kind = kind;
        FirstSlot = firstSlot;
        SlotCount = slotCount;
        Categories = categories.AsReadOnly();
    }

    /// <summary>The name of the input column or slot.</summary>
    public string Name { get; }

    /// <summary>How the values are modelled. Never <see cref="ColumnKind.Auto"/>.</summary>
    public ColumnKind Kind { get; }

    /// <summary>The column's position in a row.</summary>
    public int FirstSlot { get; }

    /// <summary>The slots that it covers: 1, or the width of a one-hot block.</summary>
    public int SlotCount { get; }

    /// <summary>The name of each category, by its code in a row or its place in a one-hot block. Empty for numbers.</summary>
    public IReadOnlyList<string> Categories { get; }

    /// <summary>
    /// The step that the values lie on, such as 0.01 for prices in cents, or null if they have none. Drawn values lie on it too.
    /// For a time it is in seconds, and a month counts as a twelfth of a year.
    /// </summary>
    public double? Step { get; private init; }

    /// <summary>Whether the values are dates or lengths of time, so that the step is one too.</summary>
    internal bool IsTime { get; init; }

    /// <summary>For example, "Price: Continuous, in steps of 0.01".</summary>
    public override string ToString() => Step is not { } step || (step == 1 && Kind == ColumnKind.Integer && !IsTime)
        ? $"{Name}: {Kind}"
        : $"{Name}: {Kind}, in steps of {(IsTime ? ValueText.Span(step) : ValueText.Number(step))}";

    internal ColumnDescription WithStep(double? step) => new(Name, Kind, FirstSlot, SlotCount, [.. Categories]) { Step = step, IsTime = IsTime };

    /// <summary>The column's value in a row. A one-hot block gives its hot place, its width if all zero, and −1 if it is neither.</summary>
    internal double ValueIn(ReadOnlySpan<double> row)
    {
        if (SlotCount == 1)
            return row[FirstSlot];
        int hot = SlotCount;
        for (int i = 0; i < SlotCount; i++)
        {
            double value = row[FirstSlot + i];
            if (value != 0)
                hot = value == 1 && hot == SlotCount ? i : -1;
        }

        return hot;
    }

    /// <summary>The inverse of <see cref="ValueIn"/>.</summary>
    internal void SetValue(Span<double> row, double value)
    {
        if (SlotCount == 1)
        {
            row[FirstSlot] = value;
            return;
        }

        for (int i = 0; i < SlotCount; i++)
            row[FirstSlot + i] = i == value ? 1 : 0;
    }

    internal void Write(ModelWriter writer)
    {
        writer.Write(Name);
        writer.Write((int)Kind);
        writer.Write(FirstSlot);
        writer.Write(SlotCount);
        writer.WriteList(Categories, writer.Write);
        writer.Write(IsTime);
    }

    internal static ColumnDescription Read(ModelReader reader) => new(
        reader.ReadString(),
        (ColumnKind)reader.ReadInt32((int)ColumnKind.Continuous, (int)ColumnKind.Categorical),
        reader.ReadInt32(0),
        reader.ReadInt32(1, TableLimits.MostCategories),
        reader.ReadList(reader.ReadString))
    {
        IsTime = reader.Version > 1 && reader.ReadBoolean(),
    };
}
