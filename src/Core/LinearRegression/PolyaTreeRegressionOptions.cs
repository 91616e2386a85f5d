namespace MLNet.TreeFlow;

/// <summary>Options for a linear regression with Pólya-tree errors. The defaults are meant to be left alone.</summary>
public sealed record PolyaTreeRegressionOptions : TrainingOptions
{
    /// <summary>
    /// Whether the spread and the shape of the errors may change with the features, as in the linear dependent tail-free process. The median
    /// stays a line. It is slower, and needs some hundreds of rows.
    /// </summary>
    public bool ShapeFollowsFeatures { get; init; }

    /// <summary>The length of each of the two Markov chains. Null chooses it, and lengthens chains that have not converged.</summary>
    public int? NumberOfIterations { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Posterior.CheckSweeps(NumberOfIterations, nameof(NumberOfIterations));
    }
}
