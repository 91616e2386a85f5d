namespace MLNet.TreeFlow;

/// <summary>Options for a time to event. The defaults are meant to be left alone.</summary>
public sealed record TimeToEventOptions : TrainingOptions
{
    /// <summary>The model. Choose a linear one to read the effect of each feature.</summary>
    public TimeToEventMethod Method { get; init; }

    /// <summary>
    /// For events that are only known to lie between two looks, the column of the later time. A row that has one above its own time had
    /// its event between the two, whatever its event column says; with no time of its own, at any time before. Null if there are no such rows.
    /// </summary>
    public string? UpperTimeColumnName { get; init; }

    /// <summary>
    /// A column that says which rows belong together, such as the repairs of one machine; null if rows are independent. The default method
    /// keeps a group in one fold, and does not read the column in scoring. The linear methods give each group an effect, and do read it.
    /// </summary>
    public string? GroupColumnName { get; init; }

    /// <summary>For the linear methods, the length of each of the two Markov chains. Null chooses it, and lengthens chains that have not converged.</summary>
    public int? NumberOfIterations { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Check.Defined(Method, nameof(Method));
        Check.That(UpperTimeColumnName is not "", "empty", nameof(UpperTimeColumnName), "a column's name, or null");
        Check.That(GroupColumnName is not "", "empty", nameof(GroupColumnName), "a column's name, or null");
        Posterior.CheckSweeps(NumberOfIterations, nameof(NumberOfIterations));
    }
}
