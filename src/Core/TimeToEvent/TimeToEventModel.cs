namespace MLNet.TreeFlow;

/// <summary>A fitted model of the time until an event. It is immutable and safe to share between threads.</summary>
public sealed class TimeToEventModel
{
    private readonly TimeScale _scale;
    private readonly LinearFit? _linear;

    internal TimeToEventModel(TimeScale scale, double longestFollowUp, HazardMixture mixture)
    {
        _scale = scale;
        Law = mixture;
        LongestFollowUp = longestFollowUp;
        FeatureSlotCount = mixture.SlotCount;
    }

    internal TimeToEventModel(TimeScale scale, double longestFollowUp, LinearFit linear)
    {
        _scale = scale;
        _linear = linear;
        Law = linear.Law;
        LongestFollowUp = longestFollowUp;
        FeatureSlotCount = linear.Law.SlotCount;
    }

    /// <summary>The number of values in a row: the features, and then the group if the model gives groups an effect.</summary>
    public int FeatureSlotCount { get; }

    /// <summary>The longest time for which any training row was followed. Whatever the model says of later times is an extrapolation.</summary>
    public double LongestFollowUp { get; }

    /// <summary>The effect of each feature, on the scale that its <see cref="TimeToEventMethod"/> describes. Empty for the default method.</summary>
    public IReadOnlyList<Coefficient> Coefficients => (_linear?.Coefficients ?? []).AsReadOnly();

    /// <summary>The effect of each group on the same scale, against the average group. Empty for the default method, and without groups.</summary>
    public IReadOnlyList<Coefficient> GroupEffects => (_linear?.GroupEffects ?? []).AsReadOnly();

    internal RowLaw Law { get; }

    /// <summary>The distribution of one row's time.</summary>
    /// <param name="features">The <see cref="FeatureSlotCount"/> values of a row; NaN for a missing one.</param>
    public SurvivalDistribution Predict(ReadOnlySpan<double> features)
    {
        Check.Length(features.Length, FeatureSlotCount, nameof(features));
        var state = new double[Law.StateWidth];
        Law.Prepare(features, state);
        return new(this, state);
    }

    /// <inheritdoc cref="Predict(ReadOnlySpan{double})"/>
    public SurvivalDistribution Predict(ReadOnlySpan<float> features)
    {
        using var wide = new WideRow(features);
        return Predict(wide.Values);
    }

    internal static TimeToEventModel Read(ModelReader reader)
    {
        var scale = TimeScale.Read(reader);
        double longestFollowUp = reader.ReadDouble(0);
        bool isLinear = reader.ReadBoolean();
        return isLinear ? new(scale, longestFollowUp, LinearFit.Read(reader)) : new(scale, longestFollowUp, HazardMixture.Read(reader));
    }

    internal double SurvivalOf(ReadOnlySpan<double> state, double time) => time < 0 ? 1 : Math.Min(TailsAt(state, _scale.ToStandard(time)).Above, 1);

    internal double QuantileOf(ReadOnlySpan<double> state, double probability) => _scale.ToTime(Law.Quantile(state, probability));

    /// <summary>The log of an event's density for each unit of time, or of the probability of a censored row's interval.</summary>
    internal double LogLikelihoodOf(ReadOnlySpan<double> state, EventTime time)
    {
        // Training had no event at 0, so the model cannot tell one from an event very soon after.
        if (time.Upper == 0 && _scale.Shift == 0)
            time = new(_scale.WindowAt(0), _scale.WindowAt(0));
        var (lower, upper) = _scale.ToStandard(time);
        double logProbability = Math.Log(TailsAt(state, lower).Until(TailsAt(state, upper)));
        return time.IsExact ? logProbability - Math.Log(_scale.WindowAt(time.Upper)) : logProbability;
    }

    internal void Write(ModelWriter writer)
    {
        _scale.Write(writer);
        writer.Write(LongestFollowUp);
        writer.WriteOptional(_linear, linear => linear.Write(writer));
        (Law as HazardMixture)?.Write(writer);
    }

    private Tails TailsAt(ReadOnlySpan<double> state, double standard) => standard switch
    {
        double.NegativeInfinity => new(0, 1),
        double.PositiveInfinity => new(1, 0),
        _ => Law.TailsAt(state, standard),
    };
}
