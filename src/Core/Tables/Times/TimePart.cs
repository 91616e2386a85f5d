namespace MLNet.TreeFlow;

/// <summary>What a <see cref="DerivedSlot"/> takes from a time. The numbers are in saved files: never change or reuse one.</summary>
internal enum TimePart
{
    /// <summary>The time itself, with one after the training period moved back by whole cycles to the like time at its end.</summary>
    Place = 1,

    /// <summary>One of <see cref="DerivedSlot.Remotenesses"/>: whether it is near the training period or in the years after it.</summary>
    Remoteness = 2,

    /// <summary>From 0 for Monday.</summary>
    Weekday = 3,

    /// <summary>In seconds.</summary>
    TimeOfDay = 4,

    /// <summary>In days, as in a leap year.</summary>
    TimeOfYear = 5,

    /// <summary>The seconds since another time.</summary>
    Gap = 6,
}
