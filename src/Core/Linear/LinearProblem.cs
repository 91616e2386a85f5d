namespace MLNet.TreeFlow;

/// <summary>What is assumed of the errors of a linear model.</summary>
internal enum ErrorKind
{
    /// <summary>A mixture of Pólya trees, the same for all rows.</summary>
    Tree,

    /// <summary>A tree whose splits are logistic regressions: the linear dependent tail-free process.</summary>
    Dependent,

    /// <summary>The recursive mixture of Li (2013).</summary>
    Recursive,
}

/// <summary>A linear model to be fitted.</summary>
/// <param name="Design">The terms and their columns.</param>
/// <param name="Values">What is to be predicted, in standard units.</param>
/// <param name="Groups">The rows that share an effect, if any do.</param>
/// <param name="Errors">What is assumed of the errors.</param>
/// <param name="Link">How the effects act.</param>
internal sealed record LinearProblem(FittedDesign Design, CensoredValues Values, RowsByGroup? Groups, ErrorKind Errors, Link Link)
{
    /// <summary>The prior of a coefficient is so many times as wide as the values, which says next to nothing.</summary>
    private const double LocationPriorWidth = 10;

    /// <summary>That of a log ratio allows e^±6 for each standard deviation, and so holds a category without events from running off.</summary>
    private const double RatioPriorWidth = 3;

    public DesignMatrix X => Design.Matrix;

    /// <summary>The precision of the normal prior of each coefficient.</summary>
    public double PriorPrecision { get; } = Link == Link.Location
        ? Math.Pow(LocationPriorWidth, -2) / Math.Max(1, Enumerable.Range(0, Values.Count).Average(row => Math.Pow(Values.Typical(row), 2)))
        : Math.Pow(RatioPriorWidth, -2);

    /// <summary>Chooses the terms for some features, and sorts the rows by a table whose only slot is their group, if there is one.</summary>
    public static LinearProblem Of(Table features, CensoredValues values, Table? groups, ErrorKind errors, Link link, TrainingContext context) =>
        new(DesignFitter.Fit(features, context), values, groups is null ? null : new(groups), errors, link);
}
