using Microsoft.ML;
using static Microsoft.ML.SchemaShape.Column;

namespace MLNet.TreeFlow;

/// <summary>Judges the label's slots in the row with this number.</summary>
internal delegate bool LabelCheck(ReadOnlySpan<double> label, long row);

/// <summary>What an estimator needs from its training data.</summary>
/// <param name="FeatureColumns">The columns to model, or to predict from.</param>
/// <param name="WeightColumn">The column of example weights, if any.</param>
internal sealed record TableRequest(string[] FeatureColumns, string? WeightColumn = null)
{
    /// <summary>The limit where features are never modelled jointly, so that text and hashed vectors of their usual sizes are welcome.</summary>
    public const int MostFeatureSlots = 1 << 22;

    /// <summary>The column to predict, if any. Rows where it is missing are skipped, with one warning.</summary>
    public string? LabelColumn { get; init; }

    /// <summary>Further columns that the label is made of, whose slots follow its own.</summary>
    public string[] OtherLabelColumns { get; init; } = [];

    /// <summary>Says whether a row has a label, in place of the test for NaN, and throws if the label makes no sense.</summary>
    public LabelCheck? CheckLabel { get; init; }

    /// <summary>Throws if the estimator does not take a column's type. It runs once every column is known to be there and readable.</summary>
    public Action<SchemaShape>? CheckTypes { get; init; }

    /// <summary>The column that says which rows belong together, if any.</summary>
    public string? GroupColumn { get; init; }

    /// <summary>Whether rows that recur beyond chance are taken for copies. Units that have only a count or two to their name are not.</summary>
    public bool MergesCopies { get; init; } = true;

    /// <summary>The most feature slots, a one-hot block counting as one.</summary>
    public int MostColumns { get; init; } = TableLimits.MostColumns;

    /// <summary>What to do about more slots than that.</summary>
    public string WhenTooWide { get; init; } =
        "Keep fewer, for example with feature selection, ProjectToPrincipalComponents, or a lower numberOfBits in OneHotHashEncoding.";

    /// <summary>The most columns that the fit holds a value of for every row, however sparse the input is. A joint model holds them all.</summary>
    public int MostDenseColumns { get; init; } = int.MaxValue;

    public IEnumerable<string> Columns =>
        FeatureColumns.Append(LabelColumn).Concat(OtherLabelColumns).Append(WeightColumn).Append(GroupColumn).OfType<string>();

    /// <summary>The request of a trainer that predicts a label from one feature column.</summary>
    public static TableRequest Labelled(string labelColumnName, string featureColumnName, string? weightColumn)
    {
        if (SchemaErrors.RequireName(labelColumnName, nameof(labelColumnName)) == SchemaErrors.RequireName(featureColumnName, nameof(featureColumnName)))
        {
            throw new ArgumentException(
                $"labelColumnName and featureColumnName are both '{labelColumnName}'. Name two different columns.",
                nameof(labelColumnName));
        }
        return Labelled(labelColumnName, [featureColumnName], weightColumn);
    }

    /// <summary>The request of a trainer that predicts a label from several feature columns.</summary>
    public static TableRequest Labelled(string labelColumnName, string[] featureColumnNames, string? weightColumn)
    {
        string[] features = SchemaErrors.RequireNames(featureColumnNames, nameof(featureColumnNames));
        if (features.Contains(SchemaErrors.RequireName(labelColumnName, nameof(labelColumnName))))
            throw new ArgumentException($"featureColumnNames has the label, '{labelColumnName}'. Remove it from the features.", nameof(featureColumnNames));
        return new(features, weightColumn) { LabelColumn = labelColumnName, MostColumns = MostFeatureSlots, MostDenseColumns = 0 };
    }

    /// <summary>Throws unless every column is there with a type that can be read, and that the estimator takes.</summary>
    public void Check(SchemaShape schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        var columns = schema.DistinctBy(column => column.Name).ToDictionary(column => column.Name);
        foreach (string name in Columns)
        {
            if (!columns.TryGetValue(name, out SchemaShape.Column column))
                throw SchemaErrors.Missing(name, columns.Keys);
            if (name == WeightColumn)
                ColumnChecks.RequireNumber(schema, "Weight", name);
            if (name == GroupColumn && (column.Kind != VectorKind.Scalar || name == LabelColumn))
            {
                string found = name == LabelColumn ? "the label" : ColumnChecks.Describe(column);
                throw new ArgumentException($"GroupColumnName is '{name}', which is {found}. Name a column with one identifier in each row.");
            }
            if (column.Kind == VectorKind.VariableVector)
                throw SchemaErrors.VariableLength(name);
            if (ItemType.Of(column.ItemType) is null)
                throw new ArgumentException($"Column '{name}' is {ColumnChecks.Describe(column)}. {SchemaErrors.UseReadableTypes}");
        }

        CheckTypes?.Invoke(schema);
    }
}
