using MathNet.Numerics;
using Microsoft.ML.Trainers;
using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class SplitClassifierTests
{
    private static readonly Dictionary<string, Func<MLContext, IEstimator<ITransformer>>> Trainers = new()
    {
        ["L-BFGS"] = ml => ml.BinaryClassification.Trainers.LbfgsLogisticRegression(exampleWeightColumnName: "Importance"),
        ["SDCA"] = ml => ml.BinaryClassification.Trainers.SdcaLogisticRegression(l2Regularization: 0.01f, maximumNumberOfIterations: 10),
        ["SGD"] = ml => ml.BinaryClassification.Trainers.SgdCalibrated(),
        ["FastTree"] = ml => ml.BinaryClassification.Trainers.FastTree(numberOfTrees: 20, numberOfLeaves: 4),
        ["LightGBM"] = ml => ml.BinaryClassification.Trainers.LightGbm(numberOfIterations: 20, numberOfLeaves: 4, learningRate: 0.3),
    };

    private readonly MLContext _ml = new(1);

    public static TheoryData<string> TrainerNames => [.. Trainers.Keys];

    public static TheoryData<string> Kinds => ["logistic", "network", "boosted", .. Trainers.Keys];

    [Theory]
    [MemberData(nameof(TrainerNames))]
    public void A_copy_gives_the_trainers_own_probabilities(string name)
    {
        IDataView Labelled(IDataView rows) => _ml.Transforms.CopyColumns("Label", "Flag").Append(_ml.Transforms.CopyColumns("Importance", "Weight")).Fit(rows).Transform(rows);
        TestRow[] rows = TestRow.Draw(600);
        foreach (TestRow row in rows)
            row.Flag = row.Real > 1;
        IEstimator<ITransformer> trainer = Trainers[name](_ml);
        ITransformer fitted = trainer.Fit(Labelled(_ml.Data.LoadFromEnumerable(rows[..400])));

        Predictor copy = TrainerSplitClassifier.Copy(fitted, trainer);

        float[] expected = [.. fitted.Transform(Labelled(_ml.Data.LoadFromEnumerable(rows))).GetColumn<float>("Probability")];
        Assert.InRange(expected.Max() - expected.Min(), 0.5, 1);
        Assert.All(rows.Zip(expected), pair => Assert.Equal(pair.Second, SpecialFunctions.Logistic(copy.Predict(pair.First.Features)), 1e-5));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_flow_of_one_kind_learns_is_repeatable_and_is_saved(string kind)
    {
        IDataView train = _ml.Rows(400), test = _ml.Rows(200, seed: 2);
        var options = new ConditionalTreeFlowOptions { Seed = 1, SplitClassifiers = [Create(kind)], UseLocationAndScale = false, NumberOfTrees = 4, LearningRate = 0.5 };
        TreeFlowRegressionTransformer Fit(ConditionalTreeFlowOptions with) => _ml.Regression.Trainers.TreeFlow("Real", options: with).Fit(train);
        double LogLikelihood(ITransformer fitted) => fitted.Transform(test).GetColumn<float>("LogDensity").Average();

        TreeFlowRegressionTransformer model = Fit(options with { NumberOfThreads = 1 });

        Assert.InRange(LogLikelihood(model) - LogLikelihood(Fit(options with { NumberOfTrees = 0 })), 0.15, 1);
        Assert.Equal(TransformerStore.ToBytes(model), TransformerStore.ToBytes(Fit(options with { NumberOfThreads = 4 })));
        Assert.Equal(Cells.Rows(model.Transform(test)), Cells.Rows(Load(_ml.Save(model)).Transform(test)));
    }

    [Theory]
    [MemberData(nameof(TrainerNames))]
    public void Fits_that_run_side_by_side_give_the_same_predictor(string name)
    {
        SplitClassifier classifier = Create(name);
        var (node, goesLeft) = Node(300, weightOfLeft: 1);
        byte[] Fit(int _) => ModelFile.Write(classifier.Fit(node, goesLeft, new Rng(1)).Write);

        byte[] alone = Fit(0);

        Assert.All(Enumerable.Range(0, 6).AsParallel().WithDegreeOfParallelism(6).Select(Fit), bytes => Assert.Equal(alone, bytes));
    }

    [Theory]
    [InlineData("boosted")]
    [InlineData("L-BFGS")]
    [InlineData("SDCA")]
    [InlineData("LightGBM")]
    public void Weights_count_whether_or_not_the_trainer_reads_them(string kind)
    {
        var (node, goesLeft) = Node(600, weightOfLeft: 4);

        Predictor fitted = Create(kind).Fit(node, goesLeft, new Rng(1));

        // Half of the rows go left, whatever their features, and have four fifths of the weight.
        Assert.Equal(0.8, node.Rows.Average(row => SpecialFunctions.Logistic(fitted.Predict(node.Features.Row(row)))), 0.08);
    }

    [Theory]
    [InlineData("boosted", 2, 4)]
    [InlineData("boosted", 12, 4)]
    [InlineData("LightGBM", 2, 4)]
    [InlineData("LightGBM", 2, 1)]
    public void A_node_too_small_for_a_tree_gets_its_own_odds(string kind, int rows, float weightOfLeft)
    {
        var (node, goesLeft) = Node(rows, weightOfLeft);

        Assert.Equal(Math.Log(((weightOfLeft * rows / 2) + 0.5) / ((rows / 2) + 0.5)), Create(kind).Fit(node, goesLeft, new Rng(1)).Predict([0, 0]), 1e-6);
    }

    [Fact]
    public void A_trainer_is_kept_to_one_thread_and_the_callers_options_are_left_alone()
    {
        var options = new SdcaLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 8, MaximumNumberOfIterations = 2 };
        object trainer = null;

        SplitClassifier.FromTrainer(ml => (IEstimator<ITransformer>)(trainer = ml.BinaryClassification.Trainers.SdcaLogisticRegression(options)));

        var held = TrainerFields.FieldsOf(trainer).Select(field => field.GetValue(trainer)).OfType<SdcaLogisticRegressionBinaryTrainer.Options>().ToList();
        Assert.Equal([1], held.Select(copy => copy.NumberOfThreads).Distinct());
        Assert.Equal(8, options.NumberOfThreads);
    }

    [Fact]
    public void Any_other_trainer_is_refused_by_name_before_there_is_data()
    {
        Refused(() => SplitClassifier.FromTrainer(ml => ml.BinaryClassification.Trainers.AveragedPerceptron()), "AveragedPerceptronTrainer", "calibrated");
        Refused(() => SplitClassifier.FromTrainer(ml => ml.BinaryClassification.Trainers.FastForest(numberOfTrees: 2)), "FastForestBinaryTrainer");
        Refused(() => SplitClassifier.FromTrainer(ml => ml.BinaryClassification.Trainers.Gam(numberOfIterations: 2)), "GamBinaryTrainer");
        Refused(() => SplitClassifier.FromTrainer(ml => ml.Regression.Trainers.Sdca()), "SdcaRegressionTrainer");
        Refused(() => SplitClassifier.FromTrainer(ml => ml.Transforms.NormalizeMinMax("Features").Append(Trainers["SGD"](ml))), "EstimatorChain");
        Refused(() => SplitClassifier.FromTrainer(ml => ml.BinaryClassification.Trainers.SgdCalibrated("Outcome")), "SgdCalibratedTrainer", "Outcome");
        Refused(() => SplitClassifier.FromTrainer(_ => null), "createTrainer returned null");
        Refused(() => SplitClassifier.FastTree(numberOfLeaves: 1), "numberOfLeaves is 1");
    }

    private static SplitClassifier Create(string kind) => kind switch
    {
        "logistic" => SplitClassifier.LogisticRegression(),
        "network" => SplitClassifier.NeuralNetwork(),
        "boosted" => SplitClassifier.FastTree(),
        _ => SplitClassifier.FromTrainer(Trainers[kind], maximumDepth: 2),
    };

    /// <summary>A node whose even rows go left, with two features of noise.</summary>
    private static (NodeSample Node, float[] GoesLeft) Node(int count, float weightOfLeft)
    {
        var rng = new Rng(1);
        var features = new FeatureMatrix(count, 2);
        foreach (ref float value in features.Values.AsSpan())
            value = (float)rng.NextNormal();
        int[] rows = [.. Enumerable.Range(0, count)];
        return (new(features, rows, [.. rows.Select(row => row % 2 == 0 ? weightOfLeft : 1)], [0, 1]), [.. rows.Select(row => 1f - (row % 2))]);
    }
}
