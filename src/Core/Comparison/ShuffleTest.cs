namespace MLNet.TreeFlow;

/// <summary>Ranks evidence among that of shuffled rows, stopping as soon as the answer is no.</summary>
internal static class ShuffleTest
{
    /// <summary>Evidence that is equal on paper differs in its last bits with the order of the sums.</summary>
    private const double Tie = 1e-9;

    /// <summary>
    /// Whether fewer than <paramref name="allowed"/> shuffles give as much evidence, among so many that chance does this a
    /// share <paramref name="level"/> of the time.
    /// </summary>
    public static bool Passes(double observed, double level, int allowed, Func<double> shuffleAndWeigh, TrainingContext context)
    {
        int exceedances = 0;
        for (int shuffle = 1; shuffle < allowed / level && exceedances < allowed; shuffle++)
        {
            context.ThrowIfCancelled();
            exceedances += shuffleAndWeigh() >= observed - Tie ? 1 : 0;
        }

        return exceedances < allowed;
    }
}
