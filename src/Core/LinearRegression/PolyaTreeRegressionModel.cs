namespace MLNet.TreeFlow;

/// <summary>
/// A fitted linear regression of the median, whose errors and group effects may have any shape.
/// It is immutable and safe to share between threads.
/// </summary>
public sealed class PolyaTreeRegressionModel
{
    private readonly LinearFit _fit;
    private readonly LabelScale _scale;

    private PolyaTreeRegressionModel(LinearFit fit, LabelScale scale)
    {
        _fit = fit;
        _scale = scale;
        Distributions = new(fit.Law, scale);
    }

    /// <summary>The number of values in a row: the features, and then the group if there is one.</summary>
    public int FeatureSlotCount => _fit.Law.SlotCount;

    /// <summary>The intercept, and then what each feature adds to the label's median, in the data's own units.</summary>
    public IReadOnlyList<Coefficient> Coefficients => _fit.Coefficients.AsReadOnly();

    /// <summary>What each group adds, against the average group. A group with few rows is pulled toward the others. Empty without groups.</summary>
    public IReadOnlyList<Coefficient> GroupEffects => _fit.GroupEffects.AsReadOnly();

    internal LinearDistributions Distributions { get; }

    /// <summary>The distribution of one row's label. For a fraction, its <c>Density</c> at 0 and at 1 is the probability of exactly that.</summary>
    /// <param name="features">The <see cref="FeatureSlotCount"/> values of a row; NaN for a missing one, or for a new group.</param>
    public PredictiveDistribution Predict(ReadOnlySpan<double> features) => new(Distributions, features);

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public PredictiveDistribution Predict(ReadOnlySpan<float> features)
    {
        using var wide = new WideRow(features);
        return Predict(wide.Values);
    }

    internal static PolyaTreeRegressionModel Fit(Table features, Table label, Table? groups, PolyaTreeRegressionOptions options, TrainingContext context)
    {
        TableLimits.RequireRows(label.RowCount);
        double[] labels = label.Read(0);
        var scale = LabelScale.Of(labels, label.Slots[0].Name);
        if (scale.IsFraction)
        {
            context.Warn($"Label '{label.Slots[0].Name}' is a fraction with exact zeros or ones, "
                + "so it is taken for a hidden number that is cut off at 0 and 1. "
                + "The coefficients are that number's, and the label moves by less near its ends. For a plain line, multiply the label by 100.");
        }
        else
        {
            LinearChecks.WarnOfPile(labels, label.Slots[0].Name, context);
        }

        CensoredValues values = scale.ToValues(labels, CensoredValues.WeightsOf(label));
        ErrorKind errors = options.ShapeFollowsFeatures ? ErrorKind.Dependent : ErrorKind.Tree;
        var problem = LinearProblem.Of(features, values, groups, errors, Link.Location, context);
        LinearFit fit = LinearFitter.Fit(problem, scale.Center, scale.Spread, options.NumberOfIterations, context);
        if (!options.ShapeFollowsFeatures && !scale.IsFraction)
            LinearChecks.WarnOfUnequalErrors(problem.Design, ErrorsOf(problem, fit, labels), context);
        return new(fit, scale);
    }

    internal static PolyaTreeRegressionModel Read(ModelReader reader) => new(LinearFit.Read(reader), LabelScale.Read(reader));

    internal void Write(ModelWriter writer)
    {
        _fit.Write(writer);
        _scale.Write(writer);
    }

    /// <summary>What the slopes and the groups' effects leave of each label.</summary>
    private static double[] ErrorsOf(LinearProblem problem, LinearFit fit, double[] labels)
    {
        double[] slopes = [0, .. problem.Design.Terms.Select((term, j) => fit.Coefficients[j + 1].Estimate * term.Term.Scale / term.Unit)];
        double GroupEffect(int row) => problem.Groups is { } groups ? fit.GroupEffects.ElementAtOrDefault(groups.GroupOf[row])?.Estimate ?? 0 : 0;
        return [.. labels.Select((label, row) => label - problem.X.Dot(row, slopes) - GroupEffect(row))];
    }
}
