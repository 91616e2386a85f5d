using Microsoft.ML;
using Microsoft.ML.Calibrators;
using Microsoft.ML.Data;
using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.FastTree;

namespace MLNet.TreeFlow;

/// <summary>Fits an ML.NET binary trainer at a split, and copies its model and calibrator into one of Core's predictors.</summary>
internal sealed class TrainerSplitClassifier : SplitClassifier
{
    /// <summary>The trial only has to show what kind of model a trainer yields, so it is small.</summary>
    private const int TrialRows = 100;

    /// <summary>Added to the weight on each side of a split, so that its log-odds are finite when one side is empty.</summary>
    private const double PriorWeight = 0.5;

    private const string Mend = "Use a binary trainer that yields a calibrated linear or tree-ensemble model, "
        + "such as LbfgsLogisticRegression, SdcaLogisticRegression, FastTree or LightGbm, with the default label and feature column names.";

    private readonly Func<MLContext, IEstimator<ITransformer>> _createTrainer;
    private readonly bool _isLinear;

    public TrainerSplitClassifier(Func<MLContext, IEstimator<ITransformer>> createTrainer, int maximumDepth)
        : base(maximumDepth)
    {
        _createTrainer = createTrainer;
        _isLinear = FitTrial(createTrainer) is LinearPredictor;
    }

    internal override bool IsLinear => _isLinear;

    internal override Predictor Fit(NodeSample node, float[] goesLeft, Rng rng)
    {
        // A context of its own makes the fit depend on nothing that other threads do.
        var ml = new MLContext(rng.Next(int.MaxValue));
        IEstimator<ITransformer> trainer = _createTrainer(ml);
        Example[] examples = [.. node.Rows.Select((row, i) => new Example(node.Features.Row(row).ToArray(), goesLeft[i] == 1, node.Weights[i]))];
        double left = examples.Sum(example => example.Label ? example.Weight : 0.0);
        double right = examples.Sum(example => example.Label ? 0.0 : example.Weight);
        if (TrainerFields.WeightColumnOf(trainer) is null)
            examples = Resample(examples, rng);
        return TryLearn(ml, trainer, examples) ?? LinearPredictor.Constant(Math.Log((left + PriorWeight) / (right + PriorWeight)));
    }

    /// <summary>The log-odds behind the probability that a fitted ML.NET classifier gives.</summary>
    internal static Predictor Copy(ITransformer fitted, object trainer)
    {
        // Platt's probability is 1 / (1 + exp(Slope × score + Offset)), so the log-odds are linear in the score.
        return (fitted as IPredictionTransformer<object>)?.Model switch
        {
            CalibratedModelParametersBase { Calibrator: PlattCalibrator platt, SubModel: LinearModelParameters linear } =>
                Copy(linear, -platt.Slope, -platt.Offset),
            CalibratedModelParametersBase { Calibrator: PlattCalibrator platt, SubModel: TreeEnsembleModelParametersBasedOnRegressionTree trees } =>
                TreeEnsembleCopy.From(trees.TrainedTreeEnsemble, -platt.Slope, -platt.Offset),
            _ => throw new ArgumentException($"{TypeNames.Of(trainer)} cannot be a split classifier: its model is of another kind. {Mend}"),
        };
    }

    private static LinearPredictor Copy(LinearModelParameters model, double scale, double offset)
    {
        (int Index, float Item)[] used = [.. model.Weights.Index().Where(weight => weight.Item != 0)];
        return new([.. used.Select(weight => weight.Index)], [.. used.Select(weight => (float)(scale * weight.Item))], (float)((scale * model.Bias) + offset));
    }

    // Only a fit shows what model a trainer yields, and a refusal should not wait for the real training.
    private static Predictor FitTrial(Func<MLContext, IEstimator<ITransformer>> createTrainer)
    {
        var ml = new MLContext(0);
        IEstimator<ITransformer> trainer = createTrainer(ml) ?? throw new ArgumentException($"createTrainer returned null. {Mend}", nameof(createTrainer));
        var rng = new Rng(0);

        // The classes take turns, and differ in the first of two features.
        Example Draw(int row) => new([(row % 2) + (float)rng.NextNormal(), (float)rng.NextNormal()], Label: row % 2 == 1, Weight: 1);
        Example[] examples = [.. Enumerable.Range(0, TrialRows).Select(Draw)];
        ITransformer fitted;
        try
        {
            fitted = Train(ml, trainer, examples);
        }
        catch (Exception failure) when (failure is ArgumentException or InvalidOperationException)
        {
            string message = $"{TypeNames.Of(trainer)} cannot be a split classifier: a trial fit failed with \"{failure.Message}\". {Mend}";
            throw new ArgumentException(message, nameof(createTrainer), failure);
        }

        return Copy(fitted, trainer);
    }

    private static ITransformer Train(MLContext ml, IEstimator<ITransformer> trainer, Example[] examples)
    {
        TrainerFields.PrepareForSmallFit(trainer);
        var schema = SchemaDefinition.Create(typeof(Example), SchemaDefinition.Direction.Read);
        schema[nameof(Example.Features)].ColumnType = new VectorDataViewType(NumberDataViewType.Single, examples[0].Features.Length);
        schema[nameof(Example.Weight)].ColumnName = TrainerFields.WeightColumnOf(trainer) ?? nameof(Example.Weight);
        return trainer.Fit(ml.Data.LoadFromEnumerable(examples, schema));
    }

    /// <summary>The trainer's model, or null when it has found nothing to learn from.</summary>
    private static Predictor? TryLearn(MLContext ml, IEstimator<ITransformer> trainer, Example[] examples)
    {
        bool hasOneClass = examples.All(example => example.Label == examples[0].Label);
        if (hasOneClass || examples.All(example => example.Features.AsSpan().SequenceEqual(examples[0].Features)))
            return null;
        try
        {
            // Boosted trees that find no split leave even odds, not the node's own.
            Predictor fitted = Copy(Train(ml, trainer, examples), trainer);
            return fitted is TreeEnsemble ensemble && ensemble.Trees.All(tree => tree.Leaves.Distinct().Count() == 1) ? null : fitted;
        }
        catch (ArgumentNullException failure) when (failure.ParamName == "items")
        {
            // ML.NET fails so on LightGBM's model when there is no split and the classes weigh the same.
            return null;
        }
    }

    /// <summary>About as many rows, each repeated in proportion to its weight, rounded at random. Equal weights change nothing.</summary>
    private static Example[] Resample(Example[] examples, Rng rng)
    {
        double mean = examples.Average(example => (double)example.Weight);
        return [.. examples.SelectMany(example => Enumerable.Repeat(example, (int)((example.Weight / mean) + rng.NextDouble())))];
    }

    private sealed record Example(float[] Features, bool Label, float Weight);
}
