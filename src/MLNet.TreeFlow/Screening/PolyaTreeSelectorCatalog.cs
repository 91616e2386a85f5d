using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds Pólya-tree screening to <c>MLContext.Transforms.FeatureSelection</c>.</summary>
public static class PolyaTreeSelectorCatalog
{
    /// <summary>Keeps the slots of a vector whose distribution depends on the label, in location, spread, shape or missing rate.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms.FeatureSelection</c> catalog.</param>
    /// <param name="outputColumnName">The column to add, with the kept slots.</param>
    /// <param name="inputColumnName">The vector to select from, or null for <paramref name="outputColumnName"/>.</param>
    /// <param name="labelColumnName">The label: classes of any type, or a quantity.</param>
    /// <param name="slotsInOutput">The number of slots to keep, or null to let the evidence decide.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var pipeline = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features")
    ///     .Append(ml.BinaryClassification.Trainers.LbfgsLogisticRegression());
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeSelectorEstimator" path="/remarks"/>
    public static PolyaTreeSelectorEstimator SelectFeaturesBasedOnPolyaTree(
        this TransformsCatalog.FeatureSelectionTransforms catalog,
        string outputColumnName,
        string? inputColumnName = null,
        string labelColumnName = "Label",
        int? slotsInOutput = null,
        ScreeningOptions? options = null)
    {
        SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName));
        string input = SchemaErrors.RequireName(inputColumnName ?? outputColumnName, nameof(inputColumnName));
        var request = new TableRequest([input], options?.ExampleWeightColumnName)
        {
            LabelColumn = SchemaErrors.RequireName(labelColumnName, nameof(labelColumnName)),
            MostColumns = SlotSelector.MostSlots,
            MostDenseColumns = 0,
        };
        return new(Host.Of(catalog), request, outputColumnName, slotsInOutput, options ?? new());
    }

    /// <summary>
    /// Weighs the evidence that each of several columns depends on a label. Unlike the selector, it takes columns of mixed types and makes no stage.
    /// </summary>
    /// <param name="catalog">The <c>MLContext.Data</c> catalog.</param>
    /// <param name="data">The rows. They are read once.</param>
    /// <param name="labelColumnName">The label: classes of any type, or a quantity.</param>
    /// <param name="featureColumnNames">The columns to weigh, which may hold numbers, text, Booleans and times as they are.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <returns>A score for each column, or each slot of a vector, in the order given. None need be <see cref="SlotScore.Selected"/>.</returns>
    /// <exception cref="ArgumentException">A column is missing or unsuitable, the label has one class, or every column is constant.</exception>
    /// <example><code>
    /// IReadOnlyList&lt;SlotScore&gt; scores = ml.Data.ScreenColumns(data, "HasLeft", ["Plan", "Age", "Spend"]);
    /// </code></example>
    public static IReadOnlyList<SlotScore> ScreenColumns(
        this DataOperationsCatalog catalog, IDataView data, string labelColumnName, string[] featureColumnNames, ScreeningOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        var request = TableRequest.Labelled(labelColumnName, featureColumnNames, options?.ExampleWeightColumnName);
        options ??= new();
        options.Validate();
        return Host.Of(catalog).Train(options, context =>
        {
            TrainingData read = TableReader.Read(data, request, options, context);
            return SlotSelector.Fit(read.FeatureTable, read.LabelTable, null, options, context, keepsOne: false).AsReadOnly();
        });
    }
}
