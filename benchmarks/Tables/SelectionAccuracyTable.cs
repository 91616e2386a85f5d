using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers.FastTree;
using Microsoft.ML.Transforms;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Cross-validated accuracy on wide data, with the slots chosen from each fold's training rows alone.</summary>
internal sealed class SelectionAccuracyTable : BenchmarkTable
{
    private const int Folds = 5;
    private const int Top = 50;
    private const int Trees = 20;
    private const double LeastLead = 1.5;
    private const double LargestLag = 3;
    private const double LargestShareKept = 0.2;

    private static readonly Selector[] Ours =
        [Selector.Ours("ours, default", null), Selector.Ours($"ours, top {Top}", Top), Selector.Ours("ours, with pairs", null, new() { ScreenPairs = true })];

    private static readonly Selector[] Peers = [.. new[] { 3, 5, 10, 256 }.Select(bins => Selector.MutualInformation(Top, bins))];

    private static readonly Learner[] Learners = [new("L-BFGS", (ml, _) => Lbfgs(ml)), new("FastTree", FastTree)];

    private static readonly Learner Lasso = new("L1", (ml, _) => Lbfgs(ml, l2: 0));

    private static readonly Learner Classifier = new("PolyaTree", (ml, isBinary) =>
        isBinary ? OnBooleans(ml, ml.BinaryClassification.Trainers.PolyaTree()) : OnKeys(ml, ml.MulticlassClassification.Trainers.PolyaTree()));

    public override string Name => "selection-accuracy";

    public override IReadOnlyList<string> Sets => ["colon", "leukemia", "srbct", "madelon", "prostate", "arcene", "pcmac"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var folds = sets.Select(set => Deal(DataFiles.ReadRows(settings.DataFile("screening", set + ".csv")), settings)).ToArray();
        var report = new Report($"Accuracy in {Folds}-fold cross-validation with selection inside each fold, %", ["selector                    ", "trainer  ", .. sets, "mean", "slots kept          "]);
        double[] Row(string selector, Learner learner, (double[][] Train, double[][] Test)[][] data)
        {
            double[] accuracies = Array.ConvertAll(data, set => 100.0 * set.AsParallel().Sum(fold => CountRight(fold, learner, settings.Seed)) / set.Sum(fold => fold.Test.Length));
            report.Row([selector, learner.Name, .. accuracies.Append(accuracies.Average()).Select(accuracy => $"{accuracy:F1}"), string.Join(", ", data.Select(set => $"{Slots(set):F0}"))]);
            return accuracies;
        }

        Outcome Rows(Selector selector)
        {
            var narrowed = Array.ConvertAll(folds, set => Array.ConvertAll(set, fold => Narrow(fold, selector.Choose(fold.Train, settings.Seed))));
            double[] means = Array.ConvertAll(Learners, learner => Row(selector.Name, learner, narrowed).Average());
            return new(means[0], means.Average(), narrowed.Zip(folds, (kept, all) => Slots(kept) / Slots(all)).Average());
        }

        Outcome[] ours = Array.ConvertAll(Ours, Rows);
        double[] classifier = Row("none", Classifier, folds);
        if (!settings.RunPeers)
            return;

        double best = Peers.Max(peer => Rows(peer).OverBothTrainers);
        double[] plain = Row("none", Learners[0], folds);
        Row("none", Learners[1], folds);
        Row("none", Lasso, folds);

        Console.WriteLine($"\nOver both trainers, mutual information (top {Top}) averages {best:F2} with its best number of bins, which is the floor.");
        foreach (var (selector, outcome) in Ours.Zip(ours))
            Console.WriteLine($"{selector.Name}: {outcome.OverBothTrainers:F2}, {Report.Verdict(outcome.OverBothTrainers >= best)}");

        double[] leads = [.. classifier.Zip(plain, (own, other) => own - other)];
        double selectorLead = ours[0].WithLbfgs - plain.Average();
        Console.WriteLine($"Against L-BFGS on all slots, the classifier leads by {leads.Average():F1}, and on its worst set by {leads.Min():F1}: "
            + Report.Verdict(leads.Average() >= LeastLead && leads.Min() >= -LargestLag));
        Console.WriteLine($"The default selector before L-BFGS leads by {selectorLead:F1}, and keeps {ours[0].ShareKept:P1} of the slots: "
            + Report.Verdict(selectorLead >= LeastLead && ours[0].ShareKept < LargestShareKept));
    }

    private static double Slots((double[][] Train, double[][] Test)[] folds) => folds.Average(fold => fold.Train[0].Length - 1);

    private static EstimatorChain<TransformerChain<KeyToValueMappingTransformer>> Lbfgs(MLContext ml, float l2 = 1) =>
        ml.Transforms.NormalizeMeanVariance("Features", fixZero: false)
            .Append(OnKeys(ml, ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(new() { NumberOfThreads = 1, L2Regularization = l2 })));

    private static IEstimator<ITransformer> FastTree(MLContext ml, bool isBinary)
    {
        var trainer = ml.BinaryClassification.Trainers.FastTree(new FastTreeBinaryTrainer.Options { NumberOfTrees = Trees, NumberOfThreads = 1 });
        TrainerFields.PrepareForSmallFit(trainer);
        return isBinary ? OnBooleans(ml, trainer) : OnKeys(ml, ml.MulticlassClassification.Trainers.OneVersusAll(trainer));
    }

    private static EstimatorChain<KeyToValueMappingTransformer> OnKeys(MLContext ml, IEstimator<ITransformer> trainer) =>
        ml.Transforms.Conversion.MapValueToKey("Label").AppendCacheCheckpoint(ml).Append(trainer).Append(ml.Transforms.Conversion.MapKeyToValue("PredictedLabel"));

    private static EstimatorChain<TypeConvertingTransformer> OnBooleans(MLContext ml, IEstimator<ITransformer> trainer) =>
        ml.Transforms.Conversion.ConvertType("Label", outputKind: DataKind.Boolean).Append(trainer).Append(ml.Transforms.Conversion.ConvertType("PredictedLabel"));

    /// <summary>Folds with each class spread evenly.</summary>
    private static (double[][] Train, double[][] Test)[] Deal(double[][] rows, Settings settings)
    {
        var random = new Random(settings.Seed);
        double[][] dealt = [.. rows.OrderBy(row => row[^1]).ThenBy(_ => random.Next())];
        return [.. Enumerable.Range(0, Folds).Select(fold => DataFiles.Split(dealt, row => row % Folds == fold))];
    }

    private static (double[][] Train, double[][] Test) Narrow((double[][] Train, double[][] Test) fold, int[] slots)
    {
        double[] Keep(double[] row) => [.. slots.Select(slot => row[slot]), row[^1]];
        return (Array.ConvertAll(fold.Train, Keep), Array.ConvertAll(fold.Test, Keep));
    }

    private static int CountRight((double[][] Train, double[][] Test) fold, Learner learner, int seed)
    {
        var ml = new MLContext(seed);
        var model = learner.Create(ml, fold.Train.All(row => row[^1] <= 1)).Fit(ml.LoadLabelled(fold.Train));
        return model.Transform(ml.LoadLabelled(fold.Test)).GetColumn<float>("PredictedLabel").Zip(fold.Test).Count(row => row.First == row.Second[^1]);
    }

    /// <summary>A selector's mean accuracies over the sets, and the mean share of their slots that it keeps.</summary>
    private sealed record Outcome(double WithLbfgs, double OverBothTrainers, double ShareKept);

    /// <summary>A trainer, made for two classes if its second argument is true.</summary>
    private sealed record Learner(string Name, Func<MLContext, bool, IEstimator<ITransformer>> Create);
}
