using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds fair rankings of many noisy rates or estimates to <c>MLContext.Transforms</c>.</summary>
public static class ShrinkageCatalog
{
    /// <summary>Pulls each unit's rate toward those of the others, the more so the fewer its trials, and gives it an interval.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">
    /// The column to add, with the shrunken rate. Its interval goes in a column of the same name with <c>Interval</c> added.
    /// </param>
    /// <param name="successColumnName">How often the thing happened.</param>
    /// <param name="trialColumnName">How often it could have.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView ranked = ml.Transforms.ShrinkRates("ReturnRate", "Returns", "Sales").Fit(products).Transform(products);
    /// // adds ReturnRate and ReturnRateInterval
    /// </code></example>
    /// <inheritdoc cref="ShrinkageEstimator" path="/remarks"/>
    public static ShrinkageEstimator ShrinkRates(
        this TransformsCatalog catalog, string outputColumnName, string successColumnName, string trialColumnName, ShrinkageOptions? options = null)
    {
        var host = Host.Of(catalog);
        SchemaErrors.RequireName(successColumnName, nameof(successColumnName));
        SchemaErrors.RequireName(trialColumnName, nameof(trialColumnName));
        return new(host, outputColumnName, new(successColumnName, trialColumnName, AreRates: true), options ?? new());
    }

    /// <summary>Pulls each unit's estimate toward those of the others, the more so the larger its standard error, and gives it an interval.</summary>
    /// <param name="catalog">The <c>MLContext.Transforms</c> catalog.</param>
    /// <param name="outputColumnName">
    /// The column to add, with the shrunken estimate. Its interval goes in a column of the same name with <c>Interval</c> added.
    /// </param>
    /// <param name="estimateColumnName">Each unit's own estimate, such as its mean.</param>
    /// <param name="standardErrorColumnName">That estimate's standard error.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// IDataView fair = ml.Transforms.ShrinkEstimates("TrueLift", "Lift", "LiftError").Fit(experiments).Transform(experiments);
    /// // adds TrueLift and TrueLiftInterval
    /// </code></example>
    /// <inheritdoc cref="ShrinkageEstimator" path="/remarks"/>
    public static ShrinkageEstimator ShrinkEstimates(
        this TransformsCatalog catalog, string outputColumnName, string estimateColumnName, string standardErrorColumnName, ShrinkageOptions? options = null)
    {
        var host = Host.Of(catalog);
        SchemaErrors.RequireName(estimateColumnName, nameof(estimateColumnName));
        SchemaErrors.RequireName(standardErrorColumnName, nameof(standardErrorColumnName));
        return new(host, outputColumnName, new(estimateColumnName, standardErrorColumnName, AreRates: false), options ?? new());
    }
}
