using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Variational nonparametric discriminant analysis (Yu, Azizi and Ormerod 2020), with its smoothing and scale chosen by cross-validation.</summary>
internal static class DiscriminantTrainer
{
    /// <param name="features">The features' slots.</param>
    /// <param name="label">The label's slot: codes from 0, with no NaN.</param>
    /// <param name="classCount">The number of codes. Some may have no rows.</param>
    /// <param name="options">The settings.</param>
    /// <param name="context">The seed, threads and log.</param>
    public static PolyaTreeClassifierModel Fit(Table features, Table label, int classCount, PolyaTreeClassifierOptions options, TrainingContext context)
    {
        var (labels, codes) = LabelClasses.Of(label, quantileClasses: false, context);
        string source = features.SourceName;
        var expansion = RowExpansion.ForPredicting(features);
        features = expansion.Apply(features);
        Voter[] voters = Voter.Select(features, labels, options.Evidence, context);
        if (!Array.Exists(voters, voter => voter.Inclusion > 0.5))
            context.Warn($"No slot of {source} clearly differs between the classes of '{label.Slots[0].Source}', so predictions will stay near the classes' shares. Add rows or features, or use a trainer that finds interactions, such as FastTree.");

        double[] smoothings = options.Smoothing is { } given ? [given] : options.Density == ClassDensity.Kernel ? [0.5, 1, 2, 4] : [0.3, 1, 3, 10];
        var (smoothing, scaling) = (smoothings[0], VoteScaling.None(labels));
        if (options.Calibrate || smoothings.Length > 1)
        {
            var heldOut = HeldOutVotes.Of(features, labels, smoothings, options, context);
            VoteScaling[] fits = context.Map(smoothings.Length, s => VoteScaling.Fit(heldOut.Sums[s], heldOut.Labels, scaling.Intercepts));
            var (index, best) = fits.Index().MinBy(fit => fit.Item.Loss);
            (smoothing, scaling) = (smoothings[index], options.Calibrate ? best : scaling);
        }

        context.Info(Invariant($"{voters.Length:N0} of {features.Slots.Length:N0} slots vote, with smoothing {smoothing} and scale {scaling.Scale:G3}."));
        var intercepts = new double[classCount];
        Array.Fill(intercepts, double.NegativeInfinity);
        foreach (var (code, intercept) in codes.Zip(scaling.Intercepts))
            intercepts[(int)code] = intercept;
        FeatureVote[] votes = context.Map(voters.Length, i => FeatureVote.Fit(voters[i], options.Density, smoothing));
        return new(expansion, intercepts, scaling.Scale, smoothing, votes, [.. voters.Select(voter => features.Slots[voter.Slot].Name)]);
    }
}
