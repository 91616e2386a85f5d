namespace MLNet.TreeFlow;

/// <summary>A model that gives a number a distribution in each row. The costly work on a row is done once, into a state that the rest is read from.</summary>
internal interface IRowDistributions
{
    int StateWidth { get; }

    void Prepare(ReadOnlySpan<double> features, Span<double> state);

    (double Mean, double StdDev) MomentsOf(ReadOnlySpan<double> state);

    /// <summary>The probabilities ascend.</summary>
    void QuantilesOf(ReadOnlySpan<double> state, ReadOnlySpan<double> probabilities, Span<double> destination);

    double CdfOf(ReadOnlySpan<double> state, double label);

    double LogDensityOf(ReadOnlySpan<double> state, double label);

    /// <summary>The label that a uniform number stands for.</summary>
    double DrawOf(ReadOnlySpan<double> state, double uniform);
}
