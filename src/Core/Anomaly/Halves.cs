namespace MLNet.TreeFlow;

/// <summary>
/// Each check is learned twice, from the two halves of the training rows. A new row is judged by both, and a training row by the half
/// that it is not in.
/// </summary>
/// <param name="First">The first of the halves that judge a row: 0 or 1.</param>
/// <param name="Count">How many judge it.</param>
internal readonly record struct Halves(int First, int Count)
{
    public static Halves Both { get; } = new(0, 2);

    public int End => First + Count;

    public static Halves Only(int half) => new(half, 1);
}
