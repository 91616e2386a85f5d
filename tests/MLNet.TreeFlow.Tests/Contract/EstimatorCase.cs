namespace MLNet.TreeFlow.Tests;

/// <summary>An estimator that goes through the contract, saving, fuzzing and compatibility tests. Add each new one to <see cref="All"/>.</summary>
/// <param name="Name">Its name, which is also that of its saved files.</param>
/// <param name="Create">Makes it for a table, with the given shared options.</param>
internal abstract record EstimatorCase(string Name, Func<MLContext, TableCase, TrainingOptions, IEstimator<ITransformer>> Create)
{
    public static readonly EstimatorCase[] All =
    [
        new EstimatorCase<DensityOutput>("density", (ml, table, shared) =>
            ml.Transforms.TreeFlowDensity("LogDensity", table.Columns, table.Weight, "Residuals", Options<TreeFlowOptions>(shared))),
        new EstimatorCase<AnomalyOutput>("anomaly", (ml, table, shared) =>
            ml.AnomalyDetection.Trainers.TreeFlow(table.Columns, table.Weight, 0.1, Options<TreeFlowAnomalyOptions>(shared))),
        new EstimatorCase<RuleOutput>("rules", (ml, table, shared) => ml.Transforms.CheckRules("BrokenRules", table.Columns, Options<RuleOptions>(shared)))
        {
            Accepts = table => table.Weight is null,
            Disturb = row =>
            {
                row.Features[0] = float.NaN;
                row.Sparse = new(6, 1, [float.NaN], [0]);
                row.UnixSeconds = double.NaN;
                row.Colour = "mauve";
                row.Count = -1;
                row.Duration = -row.Duration;
            },
        },
        new EstimatorCase<SelectorOutput>("selector", (ml, table, shared) =>
            ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Kept", table.Columns.Single(), "Flag", options: Options<ScreeningOptions>(shared)))
        {
            Accepts = table => table is { Columns.Length: 1, Weight: null, Name: not "one-scalar" },
        },
        .. Classifiers("tree", ClassDensity.PolyaTree),
        .. Classifiers("kernel", ClassDensity.Kernel),
        new EstimatorCase<RegressionOutput>("regression", (ml, table, shared) =>
            ml.Regression.Trainers.TreeFlow("Real", table.Columns, table.Weight, [0.9, 0.1, 0.5], Conditional(shared))),
        new EstimatorCase<ConditionalDensityOutput>("conditional-density", (ml, table, shared) =>
            ml.Transforms.TreeFlowConditionalDensity("LogDensity", "Pair", table.Columns.Single(), table.Weight, Conditional(shared)))
        {
            Accepts = table => table.Columns.Length == 1,
        },
        TimeToEvent("time-to-event", new()),
        TimeToEvent("linear-time-to-event", new() { Method = TimeToEventMethod.AcceleratedFailureTime, NumberOfIterations = 30 }),
        new EstimatorCase<RegressionOutput>("linear-regression", (ml, table, shared) =>
            ml.Regression.Trainers.PolyaTree("Real", table.Columns, quantiles: [0.9, 0.1], options: Options<PolyaTreeRegressionOptions>(shared) with { NumberOfIterations = 30 }))
        {
            Accepts = table => table.Weight is null,
        },
        new EstimatorCase<ShrinkageOutput>("rates", (ml, _, shared) => ml.Transforms.ShrinkRates("Shrunk", "Successes", "U1", Options<ShrinkageOptions>(shared)))
        {
            Accepts = table => table.Name == "dense",
            HasOwnColumns = true,
        },
        new EstimatorCase<ShrinkageOutput>("estimates", (ml, _, shared) => ml.Transforms.ShrinkEstimates("Shrunk", "Real", "MostlyZero", Options<ShrinkageOptions>(shared)))
        {
            Accepts = table => table.Name == "dense",
            HasOwnColumns = true,
        },
        new EstimatorCase<CurveClassOutput>("curve-classifier", (ml, table, shared) =>
            ml.BinaryClassification.Trainers.CurveDiscriminant("Flag", table.Columns.Single(), Options<CurveOptions>(shared)))
        {
            Accepts = table => table.Name is "dense" or "mixed" or "degenerate",
        },
        new EstimatorCase<SelectorOutput>("denoiser", (ml, table, shared) => ml.Transforms.DenoiseCurves("Kept", table.Columns.Single(), Options<CurveOptions>(shared)))
        {
            Accepts = table => table.Name is "dense" or "sparse" or "mixed" or "degenerate",
            TakesOneRow = true,
        },
        PolyaTree("adaptive", new AdaptivePolyaTree { MaximumDepth = 4, NumberOfStates = 3, Stickiness = 0.5 }, "dense", "one-scalar", "times"),
        PolyaTree("optional", new OptionalPolyaTree { MaximumDepth = 3 }, "dense"),
        PolyaTree("classical", new ClassicalPolyaTree { MaximumDepth = 3 }, "one-scalar"),
        PolyaTree("median", new MedianPolyaTree { MaximumDepth = 3 }, "dense", "one-scalar"),
        PolyaTree("centered", new CenteredPolyaTree { MaximumDepth = 2, IsMixture = false }, "dense", "one-scalar"),
        PolyaTree("hidden-markov", new HiddenMarkovPolyaTree { MaximumDepth = 3, NumberOfParticles = 4, NumberOfBins = 4 }, "by-name", "mixed", "degenerate", "business", "copied"),
        PolyaTree("hierarchical", new HierarchicalPolyaTree { MaximumDepth = 2 }, "one-scalar"),
    ];

    public static TheoryData<string> Names => [.. All.Select(estimator => estimator.Name)];

    /// <summary>Whether the estimator takes such a table. One that has a single feature column, or no weights, says so here.</summary>
    public Func<TableCase, bool> Accepts { get; init; } = _ => true;

    /// <summary>What is done to some test rows, for a stage that says the same of all sound ones.</summary>
    public Action<TestRow> Disturb { get; init; } = _ => { };

    /// <summary>Whether the model needs a group column to score, and takes only a few columns.</summary>
    public bool HasGroups { get; init; }

    public bool TakesOneRow { get; init; }

    /// <summary>Whether it reads the same columns whatever the table.</summary>
    public bool HasOwnColumns { get; init; }

    public static TheoryData<string> NamesOfAnyColumn => [.. All.Where(estimator => !estimator.HasOwnColumns).Select(estimator => estimator.Name)];

    public static TheoryData<string> NamesWithoutGroups => [.. All.Where(estimator => !estimator.HasGroups && !estimator.HasOwnColumns).Select(estimator => estimator.Name)];

    /// <summary>The richest table that the estimator takes.</summary>
    public TableCase MainTable => new[] { TableCase.ByName, TableCase.Mixed }.Concat(TableCase.All).First(Accepts);

    public abstract string[] Outputs { get; }

    public static EstimatorCase Named(string name) => All.Single(estimator => estimator.Name == name);

    /// <summary>The table's own stages, if any, and then this estimator.</summary>
    public EstimatorChain<ITransformer> Pipeline(MLContext ml, TableCase table = null, TrainingOptions shared = null)
    {
        table ??= MainTable;
        var chain = new EstimatorChain<ITransformer>();
        return (table.Prepare is null ? chain : chain.Append(table.Prepare(ml))).Append(Create(ml, table, shared ?? new TreeFlowOptions()));
    }

    /// <summary>A new prediction engine, giving the <see cref="Outputs"/> in the form of <see cref="Cells"/>.</summary>
    public abstract Func<TestRow, string> Engine(MLContext ml, ITransformer model);

    private static EstimatorCase[] Classifiers(string name, ClassDensity density) =>
    [
        new EstimatorCase<BinaryOutput>($"binary-{name}-classifier", (ml, table, shared) =>
            ml.BinaryClassification.Trainers.PolyaTree("Flag", table.Columns, table.Weight, Options<PolyaTreeClassifierOptions>(shared) with { Density = density }))
        {
            Accepts = table => !table.Columns.Contains("Flag"),
        },
        new EstimatorCase<MulticlassOutput>($"multiclass-{name}-classifier", (ml, table, shared) =>
            ml.MulticlassClassification.Trainers.PolyaTree("Band", table.Columns, table.Weight, Options<PolyaTreeClassifierOptions>(shared) with { Density = density }))
        {
            Accepts = table => !table.Columns.Contains("Flag"),
        },
    ];

    private static EstimatorCase<TimeToEventPrediction> TimeToEvent(string name, TimeToEventOptions own) => new(name, (ml, table, shared) =>
        ml.Regression.Trainers.TimeToEvent("Lasted", "Ended", table.Columns, [2, 0.5], table.Weight, Options<TimeToEventOptions>(shared) with { Method = own.Method, NumberOfIterations = own.NumberOfIterations }));

    // The methods share all but their unit density, so they divide the tables among them.
    private static EstimatorCase<ConditionalDensityOutput> PolyaTree(string name, PolyaTreeMethod method, params string[] tables) =>
        new($"{name}-polya-tree", (ml, table, shared) =>
            ml.Transforms.PolyaTreeDensity("LogDensity", table.Columns, method.ModelsGroups ? "Flag" : null, Options<PolyaTreeOptions>(shared) with { Method = method }))
        {
            Accepts = table => tables.Contains(table.Name),
            HasGroups = method.ModelsGroups,
        };

    // Few trees and rotations keep these many fits quick and the saved files small.
    private static ConditionalTreeFlowOptions Conditional(TrainingOptions shared) =>
        Options<ConditionalTreeFlowOptions>(shared) with { NumberOfTrees = 5, NumberOfRotations = 2 };

    private static T Options<T>(TrainingOptions shared)
        where T : TrainingOptions, new() => new()
        {
            Seed = shared.Seed,
            NumberOfThreads = shared.NumberOfThreads,
            Progress = shared.Progress,
            CancellationToken = shared.CancellationToken,
            MemoryBudgetInBytes = shared.MemoryBudgetInBytes,
        };
}

/// <summary>A case whose output columns are the properties of <typeparamref name="TOutput"/>.</summary>
internal sealed record EstimatorCase<TOutput>(string Name, Func<MLContext, TableCase, TrainingOptions, IEstimator<ITransformer>> Create) : EstimatorCase(Name, Create)
    where TOutput : class, new()
{
    public override string[] Outputs => [.. typeof(TOutput).GetProperties().Select(property => property.Name)];

    public override Func<TestRow, string> Engine(MLContext ml, ITransformer model)
    {
        PredictionEngine<TestRow, TOutput> engine = ml.Model.CreatePredictionEngine<TestRow, TOutput>(model);
        return row =>
        {
            TOutput output = engine.Predict(row);
            return string.Join('\t', typeof(TOutput).GetProperties().Select(property => Cells.Text(property.GetValue(output))));
        };
    }
}

public sealed class DensityOutput
{
    public float LogDensity { get; set; }

    public float[] Residuals { get; set; }
}

public sealed class AnomalyOutput
{
    public float Score { get; set; }

    public bool PredictedLabel { get; set; }

    public float PValue { get; set; }

    public float[] FeatureContributions { get; set; }
}

public sealed class ShrinkageOutput
{
    public float Shrunk { get; set; }

    public float[] ShrunkInterval { get; set; }
}

public sealed class CurveClassOutput
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool PredictedLabel { get; set; }
}

public sealed class RuleOutput
{
    public string BrokenRules { get; set; }
}

public sealed class SelectorOutput
{
    public float[] Kept { get; set; }
}

public sealed class BinaryOutput
{
    public float Score { get; set; }

    public float Probability { get; set; }

    public bool PredictedLabel { get; set; }

    public float[] FeatureContributions { get; set; }
}

public sealed class MulticlassOutput
{
    public float[] Score { get; set; }

    public uint PredictedLabel { get; set; }

    public float[] FeatureContributions { get; set; }
}

public sealed class RegressionOutput
{
    public float Score { get; set; }

    public float[] Quantiles { get; set; }

    public float LogDensity { get; set; }

    public float Cdf { get; set; }
}

public sealed class ConditionalDensityOutput
{
    public float LogDensity { get; set; }
}
