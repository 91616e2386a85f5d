namespace MLNet.TreeFlow;

/// <summary>One point of a credible band: the range in which the true curve probably lies, given the training rows.</summary>
public readonly record struct CredibleInterval
{
    internal CredibleInterval(double value, double estimate, double lower, double upper)
    {
        Value = value;
        Estimate = estimate;
        Lower = lower;
        Upper = upper;
    }

    /// <summary>The value of the column.</summary>
    public double Value { get; }

    /// <summary>The model's curve there, which is the posterior mean.</summary>
    public double Estimate { get; }

    /// <summary>The lower end of the range.</summary>
    public double Lower { get; }

    /// <summary>The upper end of the range.</summary>
    public double Upper { get; }
}
