using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Variational nonparametric discriminant analysis (Yu, Azizi and Ormerod 2020), blended with ridge regression as cross-validation chooses.</summary>
internal static class DiscriminantTrainer
{
    /// <param name="features">The features' slots.</param>
    /// <param name="label">The label's slot: codes from 0, with no NaN.</param>
    /// <param name="classCount">The number of codes. Some may have no rows.</param>
    /// <param name="options">The settings.</param>
    /// <param name="context">The seed, threads and log.</param>
    public static PolyaTreeClassifierModel Fit(Table features, Table label, int classCount, PolyaTreeClassifierOptions options, TrainingContext context)
    {
        (features, label) = LoneClasses.LeaveOut(features, label, context);
        var (labels, codes) = LabelClasses.Of(label, quantileClasses: false, context);
        string source = features.SourceName;
        var expansion = RowExpansion.ForPredicting(features);
        features = expansion.Apply(features);
        var ranking = SlotRanking.Of(features, labels, options.Evidence, context);
        var plan = ClassifierPlan.Choose(features, labels, options, context);
        if (!ranking.Inclusions.Any(inclusion => inclusion > 0.5) && !plan.BeatsChance)
        {
            context.Warn($"No slot of {source} clearly differs between the classes of '{label.Slots[0].Source}', "
                + "so predictions will stay near the classes' shares. Add rows or features, or use a trainer that finds interactions, such as FastTree.");
        }

        Voter[] voters = ranking.Voters(plan.Votes.MostVoters, features, labels, context);
        LinearVote[] lines = FitLines(features, labels, ranking, plan, context);
        FeatureVote[] votes = context.Map(Math.Max(voters.Length, lines.Length), i =>
        {
            FeatureVote vote = i < voters.Length
                ? FeatureVote.Fit(voters[i], options.Density, plan.Votes.Smoothing)
                : new(ranking.Slots[i], ranking.Evidence[i], ranking.Inclusions[i], new double[labels.ClassCount], new double[labels.ClassCount], Ratios: null);
            return vote with { Line = lines.ElementAtOrDefault(i) };
        });
        votes = [.. votes.OrderBy(vote => vote.Slot)];
        context.Info(Invariant($"{voters.Length:N0} of {features.Slots.Length:N0} slots vote, ")
            + Invariant($"with smoothing {plan.Votes.Smoothing} and scale {plan.Scaling.Scales[0]:G3}. ")
            + Invariant($"{lines.Length:N0} are weighed against each other."));

        var intercepts = new double[classCount];
        Array.Fill(intercepts, double.NegativeInfinity);
        foreach (var (code, intercept) in codes.Zip(plan.Scaling.Intercepts))
            intercepts[(int)code] = intercept;
        return new(expansion, intercepts, plan.Scaling.Scales[0], plan.Votes.Smoothing, votes, [.. votes.Select(vote => features.Slots[vote.Slot].Name)]);
    }

    /// <summary>The plan's linear fits, scaled and added into one vote for each of the first so many ranked slots.</summary>
    private static LinearVote[] FitLines(Table features, ClassLabels labels, SlotRanking ranking, ClassifierPlan plan, TrainingContext context)
    {
        if (plan.Lines.Length == 0)
            return [];
        LinearVote[] sums = [];

        // The narrow fit comes first, and the wide one has all its slots.
        foreach (var (k, fit) in new LinearDiscriminant(features, labels, ranking, context).Fit(plan.Lines, context).Index())
            sums = [.. fit.Select((vote, i) => vote.Times(plan.Scaling.Scales[k + 1], plus: sums.ElementAtOrDefault(i)))];
        return sums;
    }
}
