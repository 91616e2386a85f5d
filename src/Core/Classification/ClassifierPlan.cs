namespace MLNet.TreeFlow;

/// <summary>What cross-validation chose: how the slots vote, which linear fits join them, and the scales of all.</summary>
internal sealed record ClassifierPlan(VoteSetting Votes, LinearSetting[] Lines, VoteScaling Scaling)
{
    /// <summary>The log-likelihood that a linear fit must gain on held-out rows, in all and as a share of the loss, to be worth its slots.</summary>
    private const double LeastGain = 0.5;
    private const double LeastGainShare = 0.002;

    /// <summary>A gain in log-likelihood that chance does not give.</summary>
    private const double ClearGain = 5;

    /// <summary>The limits on the number of voters that are tried.</summary>
    private static readonly int[] VoterCounts = [20, 200, int.MaxValue];

    /// <summary>The smoothings that are tried: multiples of the kernel's plug-in bandwidth, and strengths of the Pólya tree's prior.</summary>
    private static readonly double[] KernelSmoothings = [0.5, 1, 2, 4];
    private static readonly double[] TreeSmoothings = [0.3, 1, 3, 10];

    /// <summary>Whether linear fits clearly predict held-out rows, as they can where no slot stands out alone.</summary>
    public bool BeatsChance { get; private init; }

    public static ClassifierPlan Choose(Table features, ClassLabels labels, PolyaTreeClassifierOptions options, TrainingContext context)
    {
        bool weighs = options is { Calibrate: true, UseNaiveBayes: false };
        double[] smoothings = options.Smoothing is { } given ? [given] : options.Density == ClassDensity.Kernel ? KernelSmoothings : TreeSmoothings;
        int[] voterCounts = weighs ? VoterCounts : VoterCounts[^1..];
        VoteSetting[] settings = [.. smoothings.SelectMany(smoothing => voterCounts.Select(count => new VoteSetting(smoothing, count)))];
        var unscaled = VoteScaling.None(labels);
        if (!options.Calibrate && settings.Length == 1)
            return new(settings[0], [], unscaled);

        LinearSetting[] lines = weighs ? LinearDiscriminant.Settings : [];
        var heldOut = HeldOutVotes.Of(features, labels, settings, lines, options, context);
        VoteScaling Scale(params double[][] parts) => VoteScaling.Fit(parts, heldOut.Labels, unscaled.Intercepts);
        VoteScaling[] alone = context.Map(settings.Length, at => Scale(heldOut.Votes[at]));

        // Of equals the last has the most voters, and the whole table may have more than any fold.
        int best = Enumerable.Range(0, settings.Length).Reverse().MinBy(at => alone[at].Loss);
        if (!weighs)
            return new(settings[best], [], options.Calibrate ? alone[best] : unscaled);

        VoteScaling[] beside = context.Map(lines.Length, at => Scale(heldOut.Votes[best], heldOut.Lines[at]));
        int BestOf(bool isWide) => Enumerable.Range(0, lines.Length).Where(at => lines[at].IsWide == isWide).MinBy(at => beside[at].Loss);
        int narrow = BestOf(isWide: false);
        int wide = BestOf(isWide: true);
        ClassifierPlan[] plans =
        [
            new(settings[best], [], alone[best]),
            new(settings[best], [lines[narrow]], beside[narrow]),
            new(settings[best], [lines[wide]], beside[wide]),
            new(settings[best], [lines[narrow], lines[wide]], Scale(heldOut.Votes[best], heldOut.Lines[narrow], heldOut.Lines[wide])),
        ];
        double charge = LeastGain + (LeastGainShare * alone[best].Loss);
        var chosen = plans.MinBy(plan => plan.Scaling.Loss + (charge * plan.Lines.Length))!;
        return chosen with { BeatsChance = chosen.Scaling.Loss < alone[best].Loss - ClearGain };
    }
}
