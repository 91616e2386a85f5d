namespace MLNet.TreeFlow;

/// <summary>What one pass over the training data gives.</summary>
/// <param name="Features">The feature columns, to be saved with the model.</param>
/// <param name="Label">The label's columns, if any.</param>
/// <param name="Table">The features' slots, then the label's.</param>
/// <param name="SkippedRows">The number of rows left out for a missing label.</param>
internal sealed record TrainingData(InputSet Features, InputSet Label, Table Table, long SkippedRows)
{
    /// <summary>The group column, if any.</summary>
    public InputSet Group { get; init; } = InputSet.Empty;

    public Table? GroupTable { get; init; }

    public Table FeatureTable => Table.Slice(0, Features.SlotCount);

    public Table LabelTable => Table.Slice(Features.SlotCount, Label.SlotCount);

    /// <summary>The features and then the group, for a model that reads the group in scoring.</summary>
    public TrainingData WithGroupAsFeature()
    {
        if (GroupTable is null)
            return this;
        Table table = FeatureTable with { Slots = [.. FeatureTable.Slots, .. GroupTable.Slots], Values = [.. FeatureTable.Values, .. GroupTable.Values] };
        return new(new([.. Features.Columns, .. Group.Columns]), InputSet.Empty, table, SkippedRows);
    }

    /// <summary>What the transformer keeps. It is made once the model is fitted, so that it has every warning.</summary>
    public FitRecord Record(Host host, TrainingContext context)
    {
        HashSet<string> texts = [.. Features.Columns.Where(column => column.Vocabularies is not null).Select(column => column.Name)];
        return new(host, context.Warnings, SeenValues.Of(FeatureTable, slot => !texts.Contains(Table.Slots[slot].Source)));
    }
}
