namespace MLNet.TreeFlow;

/// <summary>How a row's linear effect changes a distribution.</summary>
internal enum Link
{
    /// <summary>It is added to the value.</summary>
    Location,

    /// <summary>It is added to the log of the hazard.</summary>
    Hazard,

    /// <summary>It is added to the log-odds of having reached any value.</summary>
    Odds,
}
