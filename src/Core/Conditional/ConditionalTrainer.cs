namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="ConditionalTreeFlowModel"/> to features and labels.</summary>
internal static class ConditionalTrainer
{
    public const int MostLabels = 64;

    /// <summary>Past this many labels, a dozen rotations cover too few directions to rival the chain.</summary>
    private const int MostLabelsToRotate = 6;

    public static ConditionalTreeFlowModel Fit(Table features, Table labels, ConditionalTreeFlowOptions options, TrainingContext context)
    {
        options.Validate();
        var settings = ConditionalSettings.Of(options);
        CheckLabels(labels, options, context);
        var origin = LabelOrigin.Find(features, labels, options);
        labels = origin?.Gaps(features, labels) ?? labels;
        var (encoding, rows) = EncodedTable.Of(labels, options, context, settings.SpreadsTies);
        RowIndependence.Check(features, rows.Weights, options.GroupColumnName, context);
        var rng = new Rng(context.Seed);
        var labelled = new LabelledRows(EncodedTable.RowOrder(labels, context), [.. rows.Columns.Select(column => column.Values)], rows.Weights);
        FittedFeatures fitted = FeatureFitter.Fit(features, labelled, rng.Fork(2), context);
        FeatureEncoder encoder = fitted.Encoder;
        FeatureMatrix matrix = fitted.Matrix;

        // A joint flow has no place for a level's probability, or for limits.
        int count = rows.Columns.Length;
        bool IsContinuous(ColumnCoder coder) => settings.SpreadsTies || coder.Description.Kind == ColumnKind.Continuous;
        bool IsPlain(ColumnCoder coder) => coder is { CellCount: 1, HasBody: true } && IsContinuous(coder);
        bool canRotate = count > 1 && encoding.Coders.All(IsPlain) && !encoding.Bounds.Any(bounds => bounds.IsChosen);
        bool chains = !canRotate || settings.PrefersChain;
        bool rotates = canRotate && (!chains || count <= MostLabelsToRotate);
        var training = new ConditionalTraining(settings, rng, context);
        var (chain, chainLogDensities) = chains ? LabelChain.Fit(matrix, rows, encoding.Bounds, training.Fork(0)) : default;
        LabelMixture? mixture = rotates ? LabelMixture.Fit(matrix, rows, chainLogDensities, training.Fork(1)) : null;

        int treeCount = (chain?.Links.Sum(link => link.Body?.Flow.Trees.Length) ?? 0) + (mixture?.Flows.Sum(flow => flow.Flow.Trees.Length) ?? 0);
        context.Info($"Fitted a conditional tree flow to {labels.RowCount} rows: {treeCount} conditional trees and {mixture?.Flows.Length ?? 0} rotations.");
        return new(encoder, encoding, chain, mixture)
        {
            Doubt = count == 1 && settings.WidensForDoubt ? RowDoubt.Fit(fitted, rows.Columns[0].Values, context) : null,
            Origin = origin,
        };
    }

    private static void CheckLabels(Table labels, ConditionalTreeFlowOptions options, TrainingContext context)
    {
        if (labels.Slots.Length > MostLabels)
        {
            throw new ArgumentException($"Label '{labels.Slots[0].Source}' has {labels.Slots.Length} values in a row, and the limit is {MostLabels}. "
                + "Predict fewer values, or fit several models.");
        }

        foreach (ColumnSource label in ColumnSource.Of(labels, options, context))
        {
            if (label.Kind == ColumnKind.Categorical)
            {
                throw new ArgumentException($"Label '{label.Name}' is Categorical, and a conditional tree flow predicts numbers. "
                    + "Convert it to a number, or use a classification trainer.");
            }

            int count = labels.Read(label.FirstSlot).Count(value => !double.IsFinite(value));
            if (count > 0)
            {
                throw new ArgumentException($"Label '{label.Name}' is infinite in {count} rows, so it has no mean. "
                    + "Remove those rows, or set their label to NaN to have them skipped.");
            }
        }
    }
}
