namespace MLNet.TreeFlow;

/// <summary>One value of an input row: a scalar column, or one position of a vector column.</summary>
/// <param name="Name">The name that users see: the column's, or the slot's own.</param>
/// <param name="Source">The input column that holds the slot.</param>
/// <param name="Type">What the input's type says about the values.</param>
internal sealed record Slot(string Name, string Source, SlotType Type = SlotType.Real)
{
    /// <summary>
    /// For <see cref="SlotType.Category"/>, the name of each code from 0; empty when the codes have no names.
    /// A missing category is NaN, and one that has no code is −1.
    /// </summary>
    public IReadOnlyList<string> Categories { get; init; } = [];

    /// <summary>The rare categories that the table holds under one code, if there were too many.</summary>
    public CategoryPool? Pool { get; init; }

    /// <summary>For <see cref="SlotType.Date"/>, the seconds by which the wall clock is ahead of the values.</summary>
    public double ClockOffset { get; init; }
}

/// <summary>What a slot's declared type says about its values.</summary>
internal enum SlotType
{
    /// <summary>A floating-point number.</summary>
    Real,

    /// <summary>A number of an integer type.</summary>
    Whole,

    /// <summary>The code of a Boolean, a key or a text.</summary>
    Category,

    /// <summary>A date and time, in seconds since 1970.</summary>
    Date,

    /// <summary>A length of time or a time of day, in seconds.</summary>
    Duration,
}
