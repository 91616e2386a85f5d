using System.Runtime.InteropServices;
using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds a regression that can be read to <c>MLContext.Regression</c>.</summary>
public static class PolyaTreeRegressionCatalog
{
    /// <summary>Fits a line to the median of a number, and gives each feature's effect with an interval. The errors may have any shape.</summary>
    /// <param name="catalog">The <c>MLContext.Regression.Trainers</c> catalog.</param>
    /// <param name="labelColumnName">The column to predict: one number of any type.</param>
    /// <param name="featureColumnNames">The columns to predict from, which may be of different types. There may be none.</param>
    /// <param name="groupColumnName">A column whose rows share an effect, such as a store or a patient; or null.</param>
    /// <param name="quantiles">
    /// The slots of the <c>Quantiles</c> column: different values above 0 and below 1, in any order. Null means 0.05, 0.5 and 0.95.
    /// </param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var fit = ml.Regression.Trainers.PolyaTree("Sales", ["Price", "Region"], groupColumnName: "Store").Fit(data);
    /// foreach (Coefficient effect in fit.Model.Coefficients)
    ///     Console.WriteLine(effect);
    /// </code></example>
    /// <inheritdoc cref="PolyaTreeRegressionTrainer" path="/remarks"/>
    public static PolyaTreeRegressionTrainer PolyaTree(
        this RegressionCatalog.RegressionTrainers catalog,
        [Optional, DefaultParameterValue("Label")] string labelColumnName,
        string[] featureColumnNames,
        string? groupColumnName = null,
        double[]? quantiles = null,
        PolyaTreeRegressionOptions? options = null)
    {
        TableRequest request = featureColumnNames is []
            ? new([]) { LabelColumn = SchemaErrors.RequireName(labelColumnName, nameof(labelColumnName)) }
            : TableRequest.Labelled(labelColumnName, featureColumnNames, null);
        if (groupColumnName is not null && featureColumnNames.Contains(SchemaErrors.RequireName(groupColumnName, nameof(groupColumnName))))
            throw new ArgumentException($"featureColumnNames has the group, '{groupColumnName}'. Remove it from the features.", nameof(featureColumnNames));
        request = request with { GroupColumn = groupColumnName, MostDenseColumns = LinearDesign.MostTerms };
        return new(Host.Of(catalog), request, quantiles, options ?? new());
    }
}
