namespace MLNet.TreeFlow;

/// <summary>The model of a time to event. All but the first are linear, and give coefficients with credible intervals.</summary>
public enum TimeToEventMethod
{
    /// <summary>A tree flow with a censored likelihood, blended with linear models as far as held-out rows favour them. It predicts best.</summary>
    TreeFlow,

    /// <summary>Features stretch time, whose law is a mixture of Pólya trees. A coefficient of 0.1 makes the time about 10% longer.</summary>
    AcceleratedFailureTime,

    /// <summary>Features multiply the rate of events at every time. A coefficient of 0.1 makes it about 10% higher, so the event comes sooner.</summary>
    ProportionalHazards,

    /// <summary>Features multiply the odds that the event has come by any time. A coefficient of 0.1 makes them about 10% higher.</summary>
    ProportionalOdds,

    /// <summary>
    /// Features stretch the median time, and may change the curve's shape too, so that curves can cross:
    /// the linear dependent tail-free process.
    /// </summary>
    DependentTailFree,

    /// <summary>Features stretch time, whose law is the recursive Pólya tree mixture of Li (2013).</summary>
    RecursiveMixture,
}
