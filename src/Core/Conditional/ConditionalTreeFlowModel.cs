using System.Buffers;
using System.Runtime.InteropServices;

namespace MLNet.TreeFlow;

/// <summary>A fitted conditional tree flow: the distribution of a label given features. It is immutable and safe to share between threads.</summary>
public sealed class ConditionalTreeFlowModel : IRowDistributions
{
    private readonly FeatureEncoder _features;
    private readonly TableEncoding _labels;

    internal ConditionalTreeFlowModel(FeatureEncoder features, TableEncoding labels, LabelChain? chain, LabelMixture? mixture)
    {
        _features = features;
        _labels = labels;
        Chain = chain;
        Mixture = mixture;
    }

    /// <summary>The number of values in a row of features.</summary>
    public int FeatureSlotCount => _features.SlotCount;

    /// <summary>The number of values in a label.</summary>
    public int LabelSlotCount => _labels.SlotCount;

    /// <summary>The label's values, with the kind that each was given.</summary>
    public IReadOnlyList<ColumnDescription> LabelColumns => _labels.Columns;

    internal FeatureEncoder Features => _features;

    internal LabelChain? Chain { get; }

    internal LabelMixture? Mixture { get; }

    /// <summary>Null for a vector label, for the paper's algorithm, and in format version 1.</summary>
    internal RowDoubt? Doubt { get; init; }

    internal LabelOrigin? Origin { get; init; }

    /// <summary>The doubles that hold what <see cref="Prepare"/> learns of a row.</summary>
    internal int StateWidth => LabelSlotCount == 1 ? Scalar.StateWidth : (Width / 2) + 1;

    int IRowDistributions.StateWidth => StateWidth;

    private int Width => _features.Width + (Mixture?.Locations.Length ?? 0);

    private ScalarModel Scalar => Chain!.Links[0];

    /// <summary>The distribution of a scalar label for one row.</summary>
    /// <param name="features">The <see cref="FeatureSlotCount"/> values of a row; NaN for a missing one.</param>
    /// <exception cref="InvalidOperationException">The label is a vector.</exception>
    public PredictiveDistribution Predict(ReadOnlySpan<double> features)
    {
        if (LabelSlotCount != 1)
        {
            throw new InvalidOperationException(
                $"The label has {LabelSlotCount} values, and Predict describes one. Use LogDensity, or the transformer's Sample.");
        }

        return new(this, features);
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public PredictiveDistribution Predict(ReadOnlySpan<float> features)
    {
        using var wide = new WideRow(features);
        return Predict(wide.Values);
    }

    /// <summary>The natural log of a label's density given features, in the label's own units. NaN if any of the label is.</summary>
    /// <param name="features">The <see cref="FeatureSlotCount"/> values of a row.</param>
    /// <param name="label">The <see cref="LabelSlotCount"/> values of a label.</param>
    public double LogDensity(ReadOnlySpan<double> features, ReadOnlySpan<double> label)
    {
        Check.Length(label.Length, LabelSlotCount, nameof(label));
        double[] state = ArrayPool<double>.Shared.Rent(StateWidth);
        Prepare(features, state);
        double logDensity = LogDensityOf(state, label);
        ArrayPool<double>.Shared.Return(state);
        return logDensity;
    }

    /// <inheritdoc cref="LogDensity(ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public double LogDensity(ReadOnlySpan<float> features, ReadOnlySpan<float> label)
    {
        using WideRow wideFeatures = new(features), wideLabel = new(label);
        return LogDensity(wideFeatures.Values, wideLabel.Values);
    }

    /// <summary>Does the work that depends only on a row's features.</summary>
    internal void Prepare(ReadOnlySpan<double> features, Span<double> state)
    {
        Check.Length(features.Length, FeatureSlotCount, nameof(features));
        if (LabelSlotCount > 1)
        {
            Span<float> encoded = MemoryMarshal.Cast<double, float>(state)[..Width];
            _features.Encode(features, encoded[.._features.Width]);
            Mixture?.Prepare(encoded);
            return;
        }

        if (Doubt is null)
        {
            _features.Encode(features, Scalar.FeaturesIn(state));
            ScalarDistribution.Prepare(Scalar, state);
        }
        else
        {
            Doubt.Prepare(_features, Scalar, features, state);
        }

        state[ScalarDistribution.OriginAt] = Origin?.Of(features[Origin.Slot]) ?? 0;
    }

    void IRowDistributions.Prepare(ReadOnlySpan<double> features, Span<double> state) => Prepare(features, state);

    (double Mean, double StdDev) IRowDistributions.MomentsOf(ReadOnlySpan<double> state) => new ScalarDistribution(Scalar, state).Moments();

    void IRowDistributions.QuantilesOf(ReadOnlySpan<double> state, ReadOnlySpan<double> probabilities, Span<double> destination) =>
        new ScalarDistribution(Scalar, state).Quantiles(probabilities, destination);

    double IRowDistributions.CdfOf(ReadOnlySpan<double> state, double label) => new ScalarDistribution(Scalar, state).CumulativeDistribution(label);

    double IRowDistributions.LogDensityOf(ReadOnlySpan<double> state, double label) => LogDensityOf(state, [label]);

    double IRowDistributions.DrawOf(ReadOnlySpan<double> state, double uniform) => new ScalarDistribution(Scalar, state).Draw(uniform);

    internal double LogDensityOf(ReadOnlySpan<double> state, ReadOnlySpan<double> label) =>
        label.Contains(double.NaN) ? double.NaN
        : LabelSlotCount == 1 ? new ScalarDistribution(Scalar, state).DensityLn(label[0])
        : Mixture?.LogDensity(_labels.Coders, Chain, Encoded(state), label) ?? Chain!.LogDensity(Encoded(state), label);

    internal void Draw(ReadOnlySpan<double> state, long seed, Span<double> label)
    {
        for (int k = 0; k < label.Length; k++)
            label[k] = Rng.Uniform(seed, k);
        if (LabelSlotCount == 1)
            label[0] = new ScalarDistribution(Scalar, state).Draw(label[0]);
        else if (Mixture is null)
            Chain!.FromUniform(Encoded(state), label);
        else
            Mixture.FromUniform(_labels, Chain, Encoded(state), Rng.Uniform(seed, -1), label);
    }

    internal void Write(ModelWriter writer)
    {
        _features.Write(writer);
        _labels.Write(writer);
        writer.WriteOptional(Chain, chain => chain.Write(writer));
        writer.WriteOptional(Mixture, mixture => mixture.Write(writer));
        writer.WriteOptional(Doubt, doubt => doubt.Write(writer));
        writer.WriteOptional(Origin, origin => origin.Write(writer));
    }

    internal static ConditionalTreeFlowModel Read(ModelReader reader)
    {
        var features = FeatureEncoder.Read(reader);
        var labels = TableEncoding.Read(reader);
        int count = labels.Coders.Length;
        ModelReader.Require(count == labels.SlotCount && count <= ConditionalTrainer.MostLabels, "its label has too many values");
        LabelChain? chain = reader.ReadOptional(() => LabelChain.Read(reader, labels.Coders, features.Width));
        LabelMixture? mixture = reader.ReadOptional(() => LabelMixture.Read(reader, count, features.Width, chain is not null));
        bool canRotate = count > 1 && labels.Coders.All(coder => coder is { CellCount: 1, HasBody: true });
        ModelReader.Require(mixture is null ? chain is not null : canRotate, "its parts do not suit its label");
        return new(features, labels, chain, mixture)
        {
            Doubt = reader.Version == 1 ? null : reader.ReadOptional(() => RowDoubt.Read(reader, features)),
            Origin = reader.Version == 1 ? null : reader.ReadOptional(() => LabelOrigin.Read(reader, features.SlotCount)),
        };
    }

    private ReadOnlySpan<float> Encoded(ReadOnlySpan<double> state) => MemoryMarshal.Cast<double, float>(state)[..Width];
}
