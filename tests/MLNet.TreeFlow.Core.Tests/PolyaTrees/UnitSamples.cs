namespace MLNet.TreeFlow.Core.Tests;

/// <summary>Points of the unit cube, in the form that a Pólya-tree method fits.</summary>
internal static class UnitSamples
{
    public static UnitSample Of(double[][] rows) => new([.. rows[0].Select((_, j) => Array.ConvertAll(rows, row => row[j]))]);
}
