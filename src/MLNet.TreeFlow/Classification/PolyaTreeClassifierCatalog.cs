using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds the Pólya-tree classifiers to the binary and multiclass trainers of <c>MLContext</c>.</summary>
public static class PolyaTreeClassifierCatalog
{
    /// <summary>Finds the features whose distribution differs between two classes, in any way, and lets each of them vote.</summary>
    /// <param name="catalog">The <c>MLContext.BinaryClassification.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">A Boolean column.</param>
    /// <param name="featureColumnName">A scalar, or a dense or sparse vector of fixed length.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.BinaryClassification.Trainers.PolyaTree("IsSpam", "Words").Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeBinaryTrainer" path="/remarks"/>
    public static PolyaTreeBinaryTrainer PolyaTree(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        PolyaTreeClassifierOptions? options = null) =>
        new(Host.Of(catalog), new(TableRequest.Labelled(labelColumnName, featureColumnName, exampleWeightColumnName), options, isBinary: true));

    /// <summary>Finds the columns whose distribution differs between two classes, in any way, and lets each of them vote.</summary>
    /// <param name="catalog">The <c>MLContext.BinaryClassification.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">A Boolean column.</param>
    /// <param name="featureColumnNames">The columns to predict from, which may hold numbers, text, Booleans and times as they are.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView scored = ml.BinaryClassification.Trainers.PolyaTree("HasLeft", ["Plan", "Age", "Spend"]).Fit(train).Transform(test);
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeBinaryTrainer" path="/remarks"/>
    public static PolyaTreeBinaryTrainer PolyaTree(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        [Optional, DefaultParameterValue("Label")] string labelColumnName,
        string[] featureColumnNames,
        string? exampleWeightColumnName = null,
        PolyaTreeClassifierOptions? options = null) =>
        new(Host.Of(catalog), new(TableRequest.Labelled(labelColumnName, featureColumnNames, exampleWeightColumnName), options, isBinary: true));

    /// <summary>Finds the features whose distribution differs between classes, in any way, and lets each of them vote.</summary>
    /// <param name="catalog">The <c>MLContext.MulticlassClassification.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">A key column, such as <c>MapValueToKey</c> makes.</param>
    /// <param name="featureColumnName">A scalar, or a dense or sparse vector of fixed length.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var pipeline = ml.Transforms.Conversion.MapValueToKey("Label", "Topic")
    ///     .Append(ml.MulticlassClassification.Trainers.PolyaTree("Label", "Words"));
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeMulticlassTrainer" path="/remarks"/>
    public static PolyaTreeMulticlassTrainer PolyaTree(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        string? exampleWeightColumnName = null,
        PolyaTreeClassifierOptions? options = null) =>
        new(Host.Of(catalog), new(TableRequest.Labelled(labelColumnName, featureColumnName, exampleWeightColumnName), options, isBinary: false));

    /// <summary>Finds the columns whose distribution differs between classes, in any way, and lets each of them vote.</summary>
    /// <param name="catalog">The <c>MLContext.MulticlassClassification.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">A key column, such as <c>MapValueToKey</c> makes.</param>
    /// <param name="featureColumnNames">The columns to predict from, which may hold numbers, text, Booleans and times as they are.</param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var pipeline = ml.Transforms.Conversion.MapValueToKey("Label", "Species")
    ///     .Append(ml.MulticlassClassification.Trainers.PolyaTree("Label", ["Island", "BodyMass"]));
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeMulticlassTrainer" path="/remarks"/>
    public static PolyaTreeMulticlassTrainer PolyaTree(
        this MulticlassClassificationCatalog.MulticlassClassificationTrainers catalog,
        [Optional, DefaultParameterValue("Label")] string labelColumnName,
        string[] featureColumnNames,
        string? exampleWeightColumnName = null,
        PolyaTreeClassifierOptions? options = null) =>
        new(Host.Of(catalog), new(TableRequest.Labelled(labelColumnName, featureColumnNames, exampleWeightColumnName), options, isBinary: false));
}
