using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>
/// Adds stages for curves, such as spectra and sensor traces, to an <c>MLContext</c>. A curve is a vector whose slots lie in order, evenly spaced.
/// </summary>
public static class CurveCatalog
{
    /// <summary>Classifies curves into two classes, and names the stretches in which the classes differ.</summary>
    /// <param name="catalog">The <c>MLContext.BinaryClassification.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">The column of Boolean labels.</param>
    /// <param name="featureColumnName">The column of curves.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var classifier = ml.BinaryClassification.Trainers.CurveDiscriminant("IsFaulty", "Spectrum").Fit(data);
    /// Console.WriteLine(string.Join(", ", classifier.Model.Regions));
    /// </code></example>
    /// <inheritdoc cref="CurveDiscriminantTrainer" path="/remarks"/>
    public static CurveDiscriminantTrainer CurveDiscriminant(
        this BinaryClassificationCatalog.BinaryClassificationTrainers catalog,
        string labelColumnName = "Label",
        string featureColumnName = "Features",
        CurveOptions? options = null) =>
        new(Host.Of(catalog), CurveRequest.Labelled(labelColumnName, featureColumnName), options ?? new());

    /// <summary>Takes the noise out of each curve, keeping its jumps and peaks, and fills in its missing points.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">The column to add.</param>
    /// <param name="inputColumnName">The column of curves, or null for one with the output's name.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView cleaned = ml.Transforms.DenoiseCurves("Clean", "Trace").Fit(data).Transform(data);
    /// </code></example>
    /// <inheritdoc cref="CurveDenoisingEstimator" path="/remarks"/>
    public static CurveDenoisingEstimator DenoiseCurves(
        this TransformsCatalog catalog, string outputColumnName, string? inputColumnName = null, CurveOptions? options = null)
    {
        var host = Host.Of(catalog);
        SchemaErrors.RequireName(outputColumnName, nameof(outputColumnName));
        string curves = SchemaErrors.RequireName(inputColumnName ?? outputColumnName, nameof(inputColumnName));
        return new(host, outputColumnName, CurveRequest.Of(curves) with { MergesCopies = false }, options ?? new());
    }

    /// <summary>Tests whether groups of curves have different mean curves, and says where.</summary>
    /// <param name="catalog">The <c>MLContext.Data</c> catalog.</param>
    /// <param name="data">A row for each curve. It is read once.</param>
    /// <param name="curveColumnName">The column of curves: vectors of numbers, of any fixed length. Points may be missing.</param>
    /// <param name="groupColumnName">The column that puts each curve in one of 2 to 50 groups. Rows where it is missing are skipped, with a warning.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <returns>The probability that the groups differ, and the stretches in which they do. No column is added to the data.</returns>
    /// <exception cref="ArgumentException">A column is missing or cannot be used, or there are too few or too many groups.</exception>
    /// <example><code>
    /// Console.WriteLine(ml.Data.CompareCurves(data, "Trace", "Machine"));
    /// </code></example>
    public static CurveComparison CompareCurves(
        this DataOperationsCatalog catalog, IDataView data, string curveColumnName, string groupColumnName, CurveOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        options.Validate();
        SchemaErrors.RequireName(curveColumnName, nameof(curveColumnName));
        SchemaErrors.RequireName(groupColumnName, nameof(groupColumnName));
        TableRequest request = CurveRequest.Of(curveColumnName, groupColumnName);
        request.Check(Shapes.Of(data.Schema));
        if (data.Schema[groupColumnName].Type is VectorDataViewType vector)
            throw new ArgumentException($"Group column '{groupColumnName}' is {vector}. Name a column with one value in each row.", nameof(groupColumnName));
        return Host.Of(catalog).Train(options, context =>
        {
            TrainingData rows = TableReader.Read(data, request, options, context);
            return CurveComparer.Compare(rows.FeatureTable, rows.LabelTable, context);
        });
    }
}
