namespace MLNet.TreeFlow.Tests;

/// <summary>A model that has a committed file. Together they hold every part of the saved format.</summary>
/// <param name="Name">The name of its files.</param>
/// <param name="Create">Makes its estimator.</param>
/// <param name="HasItsParts">Whether a loaded stage has the parts that the case is there for.</param>
internal sealed record SavedCase(string Name, Func<MLContext, IEstimator<ITransformer>> Create, Func<ITransformer, bool> HasItsParts)
{
    private static readonly ConditionalTreeFlowOptions Few = new() { NumberOfTrees = 3, NumberOfRotations = 2, UseLocationAndScale = false };

    public static readonly SavedCase[] All =
    [
        .. EstimatorCase.All.Select(estimator => new SavedCase(estimator.Name, ml => estimator.Pipeline(ml), stage => stage is TreeFlowTransformer)),

        Density("paper", ["Features"], new() { UsePaperAlgorithm = true, NumberOfTrees = 20 }, model => model.Flow is { Layers: [], Trees.Length: > 0 }),
        Density("layered", ["Real", "Flag", "Band", "Pair"], new() { NumberOfTrees = 20 }, model =>
            Steps(model).Any(step => step.CellRegression is not null) && Steps(model).Any(step => step.Regression is not null)) with
        {
            // Columns with a rule between them would leave the flow for the chain.
            Alter = row =>
            {
                row.Pair[0] += row.U1 / 100f;
                row.Flag ^= row.U1 % 5 == 0;
                row.Band = row.U2 % 3 == 0 ? (uint)row.Count % 3 : row.Band;
            },
        },
        Density("funnel", ["Features"], new() { NumberOfTrees = 20 }, model => Steps(model).Any(step => step.Regression?.LogScale.Length > 0)) with
        {
            // One slot's spread grows with another, so that a layer must rescale it.
            Alter = row => row.Features[2] *= MathF.Exp(0.8f * row.Features[0]),
            TrainingRowCount = 2000,
        },
        Density("discrete", ["Flag", "Band", "Colour"], new(), model => model.Columns.All(column => column.Kind == ColumnKind.Categorical)),
        Density("every-type", ["Real", "UnixSeconds", "I1", "U1", "Grid", "U2", "Count", "U4", "I8", "U8", "Switches", "Words", "Key", "Time", "Stamp", "Duration"], new() { NumberOfTrees = 0 }, model =>
            model.SlotCount == 21),

        .. ((string[])["density", "anomaly", "regression", "binary-tree-classifier"]).Select(name =>
            new SavedCase($"business-{name}", ml => EstimatorCase.Named(name).Pipeline(ml, TableCase.Business), stage => stage is TreeFlowTransformer)),

        new("ruled-density", ml => EstimatorCase.Named("density").Pipeline(ml, TableCase.Ruled), stage =>
            ((TreeFlowDensityTransformer)stage).Model is var model && HasEveryKind(model.Rules)
            && model.Density.Chain.Links.Any(link => link.Layout.Echoes.Length > 0) && model.Density.Chain.Links.Any(link => link.Layout.Axis?.Base is not null)),
        new("ruled-rules", ml => EstimatorCase.Named("rules").Pipeline(ml, TableCase.Ruled), stage => HasEveryKind(((RuleCheckTransformer)stage).Rules))
        {
            AlterScored = row => row.Colour = row.Flag ? row.Colour : "mauve",
        },
        Regression("paper", "Real", Few with { UsePaperAlgorithm = true, SplitClassifiers = [SplitClassifier.LogisticRegression(2)] }, label => label.Body.Flow.Trees.Length > 0),
        Regression("levels", "Count", Few, label => label is { Levels: not null, Body: null }) with { Alter = row => row.Count = row.Flag ? row.Count % 4 : 0 },
        Regression("whole", "Count", Few, label => label is { Coder.Description.Kind: ColumnKind.Integer, Body: not null }),
        Regression("bounded", "MostlyZero", Few with { ColumnBounds = new Dictionary<string, ValueBounds> { ["MostlyZero"] = new(0, 50) } }, label =>
            label.Levels is not null && double.IsFinite(label.Body.High)),
        Regression("predictors", "Real", Few with { SplitClassifiers = [SplitClassifier.LogisticRegression(2), SplitClassifier.NeuralNetwork(2, 2), SplitClassifier.FastTree(3, 3, 2)] }, label =>
            label.Body.Flow.Trees.Select(tree => tree.Classifier.GetType()).ToHashSet().SetEquals([typeof(LinearPredictor), typeof(Network), typeof(TreeEnsemble)])),

        VectorLabel("chained", "Grid", Few, model => model is { Chain: not null, Mixture: null }),
        VectorLabel("rotated", "Pair", Few with { ChainLabels = false, UseLocationAndScale = true }, model => model is { Chain: null, Mixture: { Flows.Length: 2, Locations.Length: 2 } }),
        VectorLabel("chained-and-rotated", "Pair", Few, model => model is { Chain: not null, Mixture.Flows.Length: 2 }),

        .. Enum.GetValues<TimeToEventMethod>().Skip(2).Select(method => new SavedCase(
            $"{method}-time-to-event".ToLowerInvariant(),
            ml => ml.Regression.Trainers.TimeToEvent("Lasted", "Ended", ["Real", "Colour", "Gappy"], options: new() { Method = method, GroupColumnName = "Count", NumberOfIterations = 30 }),
            stage => ((TimeToEventTransformer)stage).Model is { Coefficients.Count: >= 6, GroupEffects.Count: 10 })),

        .. ((bool[])[false, true]).Select(follows => new SavedCase(
            follows ? "dependent-linear-regression" : "grouped-linear-regression",
            ml => ml.Regression.Trainers.PolyaTree("Real", ["Features"], "Colour", options: new() { ShapeFollowsFeatures = follows, NumberOfIterations = 30 }),
            stage => ((PolyaTreeRegressionTransformer)stage).Model.GroupEffects.Count == 4)
        {
            Alter = row => row.Real = Math.Clamp(0.5f + (row.Real / 6), 0, 1),
            AlterScored = row => row.Colour = row.Flag ? row.Colour : "mauve",
        }),
        PolyaTree("bernstein", ["Gappy"], new MultiscaleBernstein()),
        PolyaTree("one-column-recursive", ["Gappy"], new RecursivePolyaTree()),
        PolyaTree("two-column-recursive", ["Real", "Gappy"], new RecursivePolyaTree()),

        new("pair-selector", ml => ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Kept", "Features", "Flag", options: new() { ScreenPairs = true }), stage =>
            ((PolyaTreeSelectorTransformer)stage).Scores[0] is { Partner: 2, PairEvidence: > 0, Selected: true })
        {
            Alter = row => row.Flag = row.Features[0] > 0 == row.Features[2] > 0,
        },
        Classifier("category", "Switches"),
        Classifier("missing", "Gappy") with { Alter = row => row.Flag = !(row.Gappy < 0.5) },

        PolyaTree("one-column-adaptive", ["Gappy"], new AdaptivePolyaTree { MaximumDepth = 6 }),
        PolyaTree("one-column-hidden-markov", ["Real"], new HiddenMarkovPolyaTree { MaximumDepth = 4, NumberOfParticles = 4 }),
        PolyaTree("two-column-hierarchical", ["Real", "Count"], new HierarchicalPolyaTree { MaximumDepth = 5 }),
        .. Enum.GetValues<ParametricFamily>().Select(family =>
            PolyaTree($"{family}-mixture".ToLowerInvariant(), ["Real"], new CenteredPolyaTree { Family = family, MaximumDepth = 3 })),
    ];

    /// <summary>Changes each row before it is fitted or scored.</summary>
    public Action<TestRow> Alter { get; init; } = _ => { };

    /// <summary>Changes each row that is scored.</summary>
    public Action<TestRow> AlterScored { get; init; } = _ => { };

    /// <summary>Few, to keep the files small, unless a part is only fitted on more.</summary>
    public int TrainingRowCount { get; init; } = 150;

    public IDataView Rows(MLContext ml, int count, int seed, bool areScored = false)
    {
        TestRow[] rows = TestRow.Draw(count, seed);
        Array.ForEach(rows, areScored ? Alter + AlterScored : Alter);
        return ml.Data.LoadFromEnumerable(rows);
    }

    private static bool HasEveryKind(IEnumerable<TableRule> rules) => rules.Select(rule => rule.Kind).ToHashSet().SetEquals(Enum.GetValues<RuleKind>());

    private static IEnumerable<LayerStep> Steps(TreeFlowModel model) => model.Flow.Layers.SelectMany(layer => layer.Steps);

    private static SavedCase Density(string name, string[] columns, TreeFlowOptions options, Func<TreeFlowModel, bool> check) =>
        new($"{name}-density", ml => ml.Transforms.TreeFlowDensity("LogDensity", columns, null, "Residuals", options), stage => check(((TreeFlowDensityTransformer)stage).Model));

    private static SavedCase Regression(string name, string label, ConditionalTreeFlowOptions options, Func<ScalarModel, bool> check) =>
        new($"{name}-regression", ml => ml.Regression.Trainers.TreeFlow(label, options: options), stage => check(((TreeFlowRegressionTransformer)stage).Model.Chain.Links[0]));

    private static SavedCase VectorLabel(string name, string label, ConditionalTreeFlowOptions options, Func<ConditionalTreeFlowModel, bool> check) =>
        new($"{name}-conditional-density", ml => ml.Transforms.TreeFlowConditionalDensity(labelColumnName: label, options: options), stage =>
            check(((TreeFlowConditionalDensityTransformer)stage).Model));

    private static SavedCase Classifier(string name, string features) =>
        new($"{name}-classifier", ml => ml.BinaryClassification.Trainers.PolyaTree("Flag", features), stage =>
            ((PolyaTreeBinaryTransformer)stage).Model.Features[0].InclusionProbability > 0.9);

    private static SavedCase PolyaTree(string name, string[] columns, PolyaTreeMethod method) =>
        new($"{name}-polya-tree", ml => ml.Transforms.PolyaTreeDensity("LogDensity", columns, method.ModelsGroups ? "Colour" : null, new() { Method = method }), stage =>
            ((PolyaTreeDensityTransformer)stage).Model is var model && model.SlotCount == columns.Length && model.Groups.Count > 0 == method.ModelsGroups);
}
