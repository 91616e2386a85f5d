namespace MLNet.TreeFlow;

/// <summary>Turns a row's slots, of any scale and with gaps and categories, into finite features of about unit size.</summary>
internal sealed class FeatureEncoder(RowExpansion expansion, EncodedFeature[] features)
{
    public const int MostFeatures = 300;

    public int SlotCount => expansion.InputCount;

    /// <summary>The number of features, which is 0 when every slot is constant.</summary>
    public int Width => features.Length;

    /// <summary>Chooses the features and encodes the table. The labels, one array for each, matter only when there are too many features to keep.</summary>
    public static (FeatureEncoder Encoder, FeatureMatrix Features) Fit(Table features, float[][] standardizedLabels, TrainingContext context)
    {
        var expansion = RowExpansion.ForPredicting(features);
        features = expansion.Apply(features);
        // A feature may move a label's spread and not its level.
        float[][] targets = [.. standardizedLabels.SelectMany(label => (float[][])[Centred(label, 1, value => value), Centred(label, 0.5f, Math.Abs)])];
        var candidates = context.Map(features.Slots.Length, slot =>
        {
            var source = new SlotFeatures(features, slot);
            return (features.Slots[slot].Type == SlotType.Category ? source.Categories(targets) : source.Numbers(targets)).ToArray();
        }).SelectMany(found => found).ToArray();

        int most = Math.Min(MostFeatures, Array.MaxLength / 2 / Math.Max(features.RowCount, 1));
        if (candidates.Length > most)
            context.Warn($"The {expansion.InputCount} feature slots give {candidates.Length} features. The {most} most related to the label are used. To choose them yourself, select features first.");
        EncodedFeature[] kept = [.. candidates.Index().OrderByDescending(c => c.Item.Relevance).Take(most).OrderBy(c => c.Index).Select(c => c.Item.Feature)];

        var matrix = new FeatureMatrix(features.RowCount, kept.Length);
        var values = new double[features.RowCount];
        foreach (var (j, feature) in kept.Index())
        {
            context.ThrowIfCancelled();
            features.Values[feature.Slot].CopyTo(values);
            for (int row = 0; row < values.Length; row++)
                matrix.Values[(row * kept.Length) + j] = feature.Encode(values[row]);
        }

        return (new(expansion, kept), matrix);
    }

    public static FeatureEncoder Read(ModelReader reader)
    {
        var expansion = RowExpansion.Read(reader);
        return new(expansion, reader.ReadList(() => EncodedFeature.Read(reader, expansion.Count)));
    }

    /// <summary>The slots that are used, and whose missing values have no feature of their own.</summary>
    public IEnumerable<int> NeverMissing =>
        features.Select(feature => feature.Slot).Except(features.Where(feature => double.IsNaN(feature.Centre)).Select(feature => feature.Slot));

    public void Encode(ReadOnlySpan<double> slots, Span<float> destination)
    {
        for (int j = 0; j < features.Length; j++)
            destination[j] = features[j].Encode(expansion.ValueAt(slots, features[j].Slot));
    }

    public void Write(ModelWriter writer)
    {
        expansion.Write(writer);
        writer.WriteList(features, feature => feature.Write(writer));
    }

    private static float[] Centred(float[] label, float importance, Func<float, float> view)
    {
        float[] values = Array.ConvertAll(label, value => importance * view(EncodedFeature.Compress(value)));
        float mean = values.DefaultIfEmpty().Average();
        return Array.ConvertAll(values, value => value - mean);
    }
}
