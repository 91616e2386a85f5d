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

    private static readonly Selector[] Ours =
        [Selector.Ours("ours, default", null), Selector.Ours($"ours, top {Top}", Top), Selector.Ours("ours, with pairs", null, new() { ScreenPairs = true })];

    private static readonly Selector[] Peers = [.. new[] { 3, 5, 10, 256 }.Select(bins => Selector.MutualInformation(Top, bins))];

    private static readonly Learner[] Learners = [new("L-BFGS", (ml, _) => Lbfgs(ml)), new("FastTree", FastTree)];

    private static readonly Learner Classifier = new("PolyaTree", (ml, isBinary) =>
        isBinary ? OnBooleans(ml, ml.BinaryClassification.Trainers.PolyaTree()) : OnKeys(ml, ml.MulticlassClassification.Trainers.PolyaTree()));

    public override string Name => "selection-accuracy";

    public override IReadOnlyList<string> Sets => ["colon", "leukemia", "srbct", "madelon"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var folds = sets.Select(set => Deal(DataFiles.ReadRows(settings.DataFile("screening", set + ".csv")), settings)).ToArray();
        var report = new Report($"Accuracy in {Folds}-fold cross-validation with selection inside each fold, %", ["selector                    ", "trainer  ", .. sets, "mean", "slots kept          "]);
        double Row(string selector, Learner learner, (double[][] Train, double[][] Test)[][] data)
        {
            double[] accuracies = Array.ConvertAll(data, set => 100.0 * set.AsParallel().Sum(fold => CountRight(fold, learner, settings.Seed)) / set.Sum(fold => fold.Test.Length));
            report.Row([selector, learner.Name, .. accuracies.Append(accuracies.Average()).Select(accuracy => $"{accuracy:F1}"),
                string.Join(", ", data.Select(set => $"{set.Average(fold => fold.Train[0].Length - 1):F0}"))]);
            return accuracies.Average();
        }

        double Rows(Selector selector)
        {
            var narrowed = Array.ConvertAll(folds, set => Array.ConvertAll(set, fold => Narrow(fold, selector.Choose(fold.Train, settings.Seed))));
            return Learners.Average(learner => Row(selector.Name, learner, narrowed));
        }

        double[] ours = Array.ConvertAll(Ours, Rows);
        Row("none", Classifier, folds);
        if (!settings.RunPeers)
            return;
        double best = Peers.Max(Rows);
        foreach (var learner in Learners)
            Row("none", learner, folds);
        Console.WriteLine($"\nOver both trainers, mutual information (top {Top}) averages {best:F2} with its best number of bins, which is the floor.");
        foreach (var (selector, mean) in Ours.Zip(ours))
            Console.WriteLine($"{selector.Name}: {mean:F2}, {Report.Verdict(mean >= best)}");
    }

    private static EstimatorChain<TransformerChain<KeyToValueMappingTransformer>> Lbfgs(MLContext ml) =>
        ml.Transforms.NormalizeMeanVariance("Features", fixZero: false)
            .Append(OnKeys(ml, ml.MulticlassClassification.Trainers.LbfgsMaximumEntropy(new() { NumberOfThreads = 1 })));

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

    /// <summary>A trainer, made for two classes if its second argument is true.</summary>
    private sealed record Learner(string Name, Func<MLContext, bool, IEstimator<ITransformer>> Create);
}
