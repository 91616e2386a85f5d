namespace MLNet.TreeFlow;

/// <summary>One point of a credible band: the range in which the true curve probably lies, given the training rows.</summary>
/// <param name="Value">The value of the column.</param>
/// <param name="Estimate">The model's curve there, which is the posterior mean.</param>
/// <param name="Lower">The lower end of the range.</param>
/// <param name="Upper">The upper end of the range.</param>
public readonly record struct CredibleInterval(double Value, double Estimate, double Lower, double Upper);
