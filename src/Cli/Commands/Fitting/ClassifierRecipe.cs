using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli;

/// <summary>A binary classifier for a Boolean label, and a multiclass one for any other.</summary>
internal sealed class ClassifierRecipe : Recipe
{
    /// <summary>A label of numbers is taken for a quantity if more than one in this many of its values occur once.</summary>
    private const int QuantityShare = 3;

    private static readonly string[] Outputs = ["Score", "Probability", "PredictedLabel", "FeatureContributions"];

    private readonly FileColumn _label;
    private readonly RowSplit _split;

    public ClassifierRecipe(Invocation run, DataFile file, FileColumn[] features, FileColumn label)
        : base(run, file, features, label)
    {
        object?[] labels = Labels();
        KeyValuePair<object, int>[] counts = [.. labels.OfType<object>().CountBy(value => value)];
        object[] lone = [.. counts.Where(count => count.Value == 1).Select(count => count.Key)];

        // The library leaves out a class of one row. Many of them among numbers are more likely a quantity.
        bool isQuantity = label.Type == ColumnType.Number && QuantityShare * lone.Length > counts.Length;
        if (lone.Length > 0 && (isQuantity || counts.Length - lone.Length < 2))
        {
            string mend = label.Type == ColumnType.Number ? "To predict a quantity, use `fit regression`." : "Add rows of that class.";
            throw new InputException(Invariant($"--label is '{label.Name}', whose class '{lone[0]}' has only one row, and each needs two. {mend}"));
        }

        _label = label;
        _split = new(Data, labels, run.Seed, fewestGroups: 2);
    }

    public override bool ReportsHeldOutRows => true;

    public override RowSplit Split() => _split;

    public override Fitted Fit(MLContext ml, IDataView rows)
    {
        // The label keeps its name, for the library's messages, unless an output would hide it.
        string target = Outputs.Contains(_label.Name) ? UniqueNames.For(rows.Schema, "Label") : _label.Name;
        bool isBinary = _label.Type == ColumnType.Boolean;

        // The step that reads the label is not saved, so the model scores rows that have none.
        ITransformer readLabel = isBinary
            ? ml.Transforms.Conversion.ConvertType(target, _label.Name, DataKind.Boolean).Fit(rows)
            : ml.Transforms.Conversion.MapValueToKey(target, _label.Name, keyOrdinality: ValueToKeyMappingEstimator.KeyOrdinality.ByValue).Fit(rows);
        IDataView ready = readLabel.Transform(rows);
        var classifier = Run.Train<PolyaTreeClassifierOptions, PolyaTreeClassifierTransformer>("Fitting", new(), options => isBinary
            ? ml.BinaryClassification.Trainers.PolyaTree(target, FeatureNames, options: options).Fit(ready)
            : ml.MulticlassClassification.Trainers.PolyaTree(target, FeatureNames, options: options).Fit(ready));

        TransformerChain<ITransformer> keyed = new(classifier);
        Measure[] MeasureOn(IDataView heldOut)
        {
            IDataView scored = keyed.Transform(readLabel.Transform(heldOut));
            return Quality(ml, scored, target, isBinary, () => ClassPredictions.Of(classifier, heldOut, _label.Name));
        }

        return new(
            isBinary ? keyed : keyed.Append<ITransformer>(ml.Transforms.Conversion.MapKeyToValue("PredictedLabel").Fit(classifier.Transform(ready))),
            MeasureOn,
            heldOut => ClassifierReport.Render(Source.Path, classifier, heldOut, _label.Name));
    }

    private static Measure Area(double area) => new("AreaUnderRocCurve", area, "0.5 is chance, and 1 is perfect.");

    private Measure[] Quality(MLContext ml, IDataView scored, string target, bool isBinary, Func<ClassPredictions> predict)
    {
        int largestClass = ViewRows.Read(scored, [scored.Schema[target]]).CountBy(row => row[0]!).Max(count => count.Value);
        Measure[] Shared(double accuracy, double logLoss) =>
        [
            new("Accuracy", accuracy, "Held-out rows given the right class."),
            new("BaselineAccuracy", (double)largestClass / _split.HeldOutCount, "The same for always guessing the commonest class."),
            new("LogLoss", logLoss, "The error of the probabilities, in nats. Lower is better."),
        ];

        if (!isBinary)
        {
            MulticlassClassificationMetrics many = ml.MulticlassClassification.Evaluate(scored, target);
            // Two classes under other names, such as yes and no, keep those names in the model, and still have a curve.
            return predict() is { Classes.Length: 2 } pair && pair.Roc(1) is { Length: > 0 } curve
                ? [.. Shared(many.MicroAccuracy, many.LogLoss), Area(ClassPredictions.Area(curve))]
                : Shared(many.MicroAccuracy, many.LogLoss);
        }

        // ML.NET gives the binary log-loss in bits.
        CalibratedBinaryClassificationMetrics two = ml.BinaryClassification.Evaluate(scored, target);
        return [.. Shared(two.Accuracy, two.LogLoss * Math.Log(2)), Area(two.AreaUnderRocCurve)];
    }
}
