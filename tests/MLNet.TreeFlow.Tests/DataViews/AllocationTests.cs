namespace MLNet.TreeFlow.Tests;

/// <summary>Runs alone, because the collections that other tests cause empty the array pool that scoring rents from.</summary>
[Collection(nameof(AllocationTests))]
[CollectionDefinition(nameof(AllocationTests), DisableParallelization = true)]
public class AllocationTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void A_prediction_engine_allocates_nothing()
    {
        string[] columns = ["Features", "Sparse", "Colour", "Count", "Time"];
        AllocatesNothing<DensityOutput>(_ml.Transforms.TreeFlowDensity("LogDensity", columns, residualColumnName: "Residuals"));
        AllocatesNothing<AnomalyOutput>(_ml.AnomalyDetection.Trainers.TreeFlow(columns));
        AllocatesNothing<SparseOutput>(_ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Kept", "Sparse", "Flag", slotsInOutput: 3));
        AllocatesNothing<RegressionOutput>(_ml.Regression.Trainers.TreeFlow("Real"));
        AllocatesNothing<ConditionalDensityOutput>(_ml.Transforms.TreeFlowConditionalDensity(labelColumnName: "Pair", options: new() { NumberOfRotations = 2 }));
    }

    [Fact]
    public void Times_lines_rates_and_curves_allocate_nothing()
    {
        AllocatesNothing<TimeToEventPrediction>(_ml.Regression.Trainers.TimeToEvent("Lasted", "Ended", ["Features", "Colour"]));
        AllocatesNothing<RegressionOutput>(_ml.Regression.Trainers.PolyaTree("Real", ["Features", "Colour"], "Count", options: new() { NumberOfIterations = 30 }));
        AllocatesNothing<ShrinkageOutput>(_ml.Transforms.ShrinkRates("Shrunk", "Successes", "U1"));
        AllocatesNothing<CurveClassOutput>(_ml.BinaryClassification.Trainers.CurveDiscriminant("Flag"));
        AllocatesNothing<SelectorOutput>(_ml.Transforms.DenoiseCurves("Kept", "DenseTwin"));
    }

    [Fact]
    public void A_Polya_tree_density_allocates_nothing()
    {
        AllocatesNothing<ConditionalDensityOutput>(_ml.Transforms.PolyaTreeDensity("LogDensity", ["Real", "Colour"], options: new() { Method = new AdaptivePolyaTree { MaximumDepth = 3 } }));
        AllocatesNothing<ConditionalDensityOutput>(_ml.Transforms.PolyaTreeDensity("LogDensity", "Pair", options: new() { Method = new CenteredPolyaTree { IsMixture = false } }));
        AllocatesNothing<ConditionalDensityOutput>(_ml.Transforms.PolyaTreeDensity("LogDensity", "Count", "Colour", new() { Method = new HierarchicalPolyaTree { MaximumDepth = 2 } }));
    }

    private void AllocatesNothing<TOutput>(IEstimator<ITransformer> estimator)
        where TOutput : class, new()
    {
        using PredictionEngine<TestRow, TOutput> engine = _ml.Model.CreatePredictionEngine<TestRow, TOutput>(estimator.Fit(_ml.Rows(300)));
        TestRow[] rows = TestRow.Draw(100, seed: 2);
        var output = new TOutput();
        long Pass()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (TestRow row in rows)
                engine.Predict(row, ref output);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first pass sizes the buffers, and the runtime may allocate once when it recompiles a method.
        Assert.Contains(0, new[] { Pass(), Pass(), Pass() });
    }

    // ML.NET itself allocates when it spreads a sparse vector into an array.
    private sealed class SparseOutput
    {
        public VBuffer<float> Kept { get; set; }
    }
}
