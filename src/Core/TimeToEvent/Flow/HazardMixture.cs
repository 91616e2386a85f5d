namespace MLNet.TreeFlow;

/// <summary>The default law of a time: several models of one set of features, in the shares that held-out rows favoured.</summary>
internal sealed class HazardMixture(FeatureEncoder encoder, HazardModel[] models, double[] shares) : RowLaw
{
    public override int StateWidth { get; } = models.Sum(model => model.StateWidth);

    public int SlotCount => encoder.SlotCount;

    public static HazardMixture Read(ModelReader reader)
    {
        var encoder = FeatureEncoder.Read(reader);
        HazardModel[] models = reader.ReadList(() => HazardModel.Read(reader, encoder.Width));
        double[] shares = reader.ReadDoubles(0, 1);
        ModelReader.Require(shares.Length == models.Length && MixtureShares.IsOne(shares.Sum()), "a mixture's weights do not sum to 1");
        return new(encoder, models, shares);
    }

    public override void Prepare(ReadOnlySpan<double> row, Span<double> state)
    {
        using var features = new Scratch<float>(encoder.Width);
        encoder.Encode(row, features.Span);
        foreach (HazardModel model in models)
        {
            model.Prepare(features.Span, state);
            state = state[model.StateWidth..];
        }
    }

    public override Tails TailsAt(ReadOnlySpan<double> state, double value)
    {
        Tails sum = default;
        for (int k = 0; k < models.Length; k++)
        {
            sum += shares[k] * Tails.OfHazard(models[k].CumulativeHazard(state, value));
            state = state[models[k].StateWidth..];
        }

        return sum;
    }

    public void Write(ModelWriter writer)
    {
        encoder.Write(writer);
        writer.WriteList(models, model => model.Write(writer));
        writer.Write(shares);
    }
}
