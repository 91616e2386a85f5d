using Microsoft.ML.Trainers;
using Microsoft.ML.Trainers.LightGbm;

namespace MLNet.TreeFlow.Tests.Bridge;

/// <summary>Each test reads back a private field of ML.NET, so it fails when that field has gone.</summary>
public class TrainerFieldsTests
{
    private readonly BinaryClassificationCatalog.BinaryClassificationTrainers _trainers = new MLContext(1).BinaryClassification.Trainers;

    [Fact]
    public void LightGbm_trains_on_one_thread_and_the_caller_s_options_stay_as_they_were()
    {
        var options = new LightGbmBinaryTrainer.Options { NumberOfIterations = 2, NumberOfThreads = 4 };
        object trainer = null;

        SplitClassifier.FromTrainer(ml => (IEstimator<ITransformer>)(trainer = ml.BinaryClassification.Trainers.LightGbm(options)));

        Assert.Equal(1, ((Dictionary<string, object>)Field(trainer, "GbmOptions"))["nthread"]);
        Assert.Equal(4, options.NumberOfThreads);
    }

    [Fact]
    public void Linear_trainers_are_held_to_one_thread_on_a_copy_of_their_options()
    {
        var options = new SdcaLogisticRegressionBinaryTrainer.Options { NumberOfThreads = 4 };

        Assert.Equal(1, ((SdcaLogisticRegressionBinaryTrainer.Options)Field(Prepared(_trainers.SdcaLogisticRegression(options)), "SdcaTrainerOptions")).NumberOfThreads);
        Assert.Equal(4, options.NumberOfThreads);
        Assert.Equal(1, Field(Prepared(_trainers.LbfgsLogisticRegression()), "NumThreads"));
    }

    [Fact]
    public void FastTree_forces_no_collections() => Assert.Equal(false, Field(Prepared(_trainers.FastTree()), "AllowGC"));

    [Fact]
    public void The_weight_column_is_found() => Assert.Equal("W", TrainerFields.WeightColumnOf(_trainers.FastTree(exampleWeightColumnName: "W")));

    [Fact]
    public void A_trainer_is_taken_under_its_own_type_as_FSharp_needs() =>
        Assert.True(SplitClassifierExtensions.FromTrainer<LbfgsLogisticRegressionBinaryTrainer, ITransformer>(ml => ml.BinaryClassification.Trainers.LbfgsLogisticRegression()).IsLinear);

    private static object Prepared(object trainer)
    {
        TrainerFields.PrepareForSmallFit(trainer);
        return trainer;
    }

    private static object Field(object trainer, string name) => TrainerFields.FieldsOf(trainer).Single(field => field.Name == name).GetValue(trainer);
}
