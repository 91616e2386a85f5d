using System.Numerics.Tensors;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits the candidate models of a time, and mixes them in the shares that give held-out rows the highest likelihood.</summary>
internal static class HazardMixtureFitter
{
    /// <summary>With fewer events than this, held-out rows cannot tell a feature's effect from chance.</summary>
    private const double FewestEvents = 10;

    /// <summary>The shares start equal, and lean on that as if each model had had this many rows to itself.</summary>
    private const double PriorRows = 2;

    /// <summary>There are few shares to fit, so a fixed number of rounds on the first rows, which are in random order, must do.</summary>
    private const int Rounds = 150;
    private const int MostMixingRows = 20_000;

    /// <summary>A model with a smaller share is not worth scoring.</summary>
    private const double LeastShare = 0.03;

    /// <summary>Trees have so many leaves for each unit of the events' square root, within limits.</summary>
    private const double LeavesPerRoot = 0.2;
    private const int FewestLeaves = 4;
    private const int MostLeaves = 48;

    /// <summary>A leaf's weight is about its expected events.</summary>
    private static readonly BoosterSettings Trees = new()
    {
        MostTrees = 400,
        LearningRate = 0.1f,
        LeastLeafWeight = 4,
        Shrinkage = 8,
        FeatureShare = 0.5,
        Patience = 15,
        ChargePerCategory = 0.3f,
    };

    public static HazardMixture Fit(Table features, CensoredValues values, TrainingContext context)
    {
        Action done = context.StartStage("Fitting the time to event", 3);
        int[] order = EncodedTable.RowOrder(features, context);
        values = values.Take(order);
        float[] weights = Array.ConvertAll(values.Weights, weight => (float)weight);
        var rng = new Rng(context.Seed);
        var plain = Candidate.Of("no features", values, isFaithful: true);
        float[] ranks = Ranks(values, plain.Model.Baseline);
        FittedFeatures fitted = FeatureFitter.Fit(features, new(order, [ranks], weights), rng.Fork(0), context);
        done();
        if (fitted.Matrix.Width > 0 && values.EventWeight < FewestEvents)
        {
            context.Warn(Invariant($"{values.EventWeight:N0} events are too few to learn from features, so every row gets the same curve. ")
                + Invariant($"Supply at least {FewestEvents}."));
        }

        if (fitted.Matrix.Width == 0 || values.EventWeight < FewestEvents)
            return new(fitted.Encoder, [plain.Model], [1]);

        var folds = new Folds(fitted.Matrix, ranks, weights, context);
        BoosterSettings trees = Trees with { MostLeaves = (int)Math.Clamp(LeavesPerRoot * Math.Sqrt(values.EventWeight), FewestLeaves, MostLeaves) };
        List<Candidate> candidates = [.. new HazardCandidates(folds, values, trees, rng.Fork(1)).Fit()];
        done();
        candidates.AddRange(new LocationCandidates(folds, values, trees, rng.Fork(2)).Fit());
        done();

        double[] first = Shares(candidates, values.Weights);
        candidates = [.. candidates.Where((_, k) => first[k] >= LeastShare)];
        double[] shares = Shares(candidates, values.Weights);
        string parts = string.Join(", ", candidates.Zip(shares, (each, share) => Invariant($"{share:P0} {each.Name}")));
        context.Info($"Fitted a time to event to {values.Count} rows: {parts}.");
        return new(fitted.Encoder, [.. candidates.Select(candidate => candidate.Model)], shares);
    }

    /// <summary>Each row's expected rank among all times, with a variance of about 1. Categories are ordered by it.</summary>
    private static float[] Ranks(CensoredValues values, Baseline baseline)
    {
        CensoredValues shares = values.Map((_, value) => Tails.OfHazard(baseline.CumulativeHazard(value)).Below);
        return [.. shares.Lower.Zip(shares.Upper, (from, to) => (float)(Math.Sqrt(3) * (from + to - 1)))];
    }

    /// <summary>The candidates' shares, by expectation-maximisation.</summary>
    private static double[] Shares(List<Candidate> candidates, double[] weights)
    {
        double[] Likelihoods(int row)
        {
            double[] logs = [.. candidates.Select(each => each.LogLikelihoods[row])];
            Softmax.Normalize(logs);
            return logs;
        }

        (double[], double)[] rows = [.. weights.Take(MostMixingRows).Select((weight, row) => (Likelihoods(row), weight))];
        double[] shares = [.. candidates.Select(_ => 1.0 / candidates.Count)];
        for (int round = 0; round < Rounds; round++)
        {
            double[] counts = MixtureShares.ExpectedCounts(rows, shares);
            TensorPrimitives.Add(counts, PriorRows, counts);
            TensorPrimitives.Divide(counts, counts.Sum(), shares);
        }

        return shares;
    }
}
