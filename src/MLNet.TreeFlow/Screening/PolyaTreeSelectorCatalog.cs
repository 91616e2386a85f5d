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
        var request = new TableRequest([SchemaErrors.RequireName(inputColumnName ?? outputColumnName, nameof(inputColumnName))])
        {
            LabelColumn = SchemaErrors.RequireName(labelColumnName, nameof(labelColumnName)),
            MostColumns = SlotSelector.MostSlots,
        };
        return new(Host.Of(catalog), request, outputColumnName, slotsInOutput, options ?? new());
    }
}
