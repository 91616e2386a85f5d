namespace MLNet.TreeFlow;

/// <summary>
/// One law of the time given features, as three maps in turn: a location and scale, the baseline, and a ratio of hazards in each phase
/// of the baseline. With a linear location alone it is accelerated failure time, and with one linear ratio, proportional hazards.
/// </summary>
/// <param name="Baseline">The cumulative hazard of the time's residual.</param>
internal sealed record HazardModel(Baseline Baseline)
{
    /// <summary>A log ratio is at most this large, which keeps every hazard finite and above 0.</summary>
    private const double LargestLogRisk = 30;

    /// <summary>In a row's state, the phases' ratios follow the location and the inverse of the scale.</summary>
    private const int FirstRisk = 2;

    /// <summary>Null to leave the time as it is.</summary>
    public LocationScale? Placement { get; init; }

    /// <summary>The log of the ratio at all times; null for 0.</summary>
    public Blend? Risk { get; init; }

    /// <summary>The baseline's cumulative hazard where each phase starts, from 0.</summary>
    public double[] PhaseStarts { get; init; } = [0];

    /// <summary>What each phase adds to the log of the ratio; empty for nothing.</summary>
    public Blend[] PhaseRisks { get; init; } = [];

    /// <summary>The location, the inverse of the scale, and each phase's ratio.</summary>
    public int StateWidth => FirstRisk + PhaseStarts.Length;

    public static double RiskOf(double logRisk) => Math.Exp(Math.Clamp(logRisk, -LargestLogRisk, LargestLogRisk));

    public static HazardModel Read(ModelReader reader, int width)
    {
        var model = new HazardModel(Baseline.Read(reader))
        {
            Placement = reader.ReadOptional(() => LocationScale.Read(reader, width)),
            Risk = reader.ReadOptional(() => Blend.Read(reader, width)),
            PhaseStarts = reader.ReadDoubles(0),
            PhaseRisks = reader.ReadList(() => Blend.Read(reader, width)),
        };
        bool arePaired = model.PhaseRisks.Length == 0 || model.PhaseRisks.Length == model.PhaseStarts.Length;
        bool riseFromZero = Interpolation.AreKnots(model.PhaseStarts, model.PhaseStarts) && model.PhaseStarts[0] == 0;
        ModelReader.Require(arePaired && riseFromZero, "a hazard's phases are out of order");
        return model;
    }

    public void Prepare(ReadOnlySpan<float> features, Span<double> state)
    {
        var (location, logScale, _) = Placement?.Predict(features) ?? default;
        double logRisk = Risk?.Predict(features).Value ?? 0;
        state[0] = location;
        state[1] = Math.Exp(-logScale);
        for (int phase = 0; phase < PhaseStarts.Length; phase++)
            state[FirstRisk + phase] = RiskOf(logRisk + (PhaseRisks.Length > 0 ? PhaseRisks[phase].Predict(features).Value : 0));
    }

    public double CumulativeHazard(ReadOnlySpan<double> state, double value) =>
        ThroughPhases(Baseline.CumulativeHazard((value - state[0]) * state[1]), PhaseStarts, state[FirstRisk..]);

    /// <summary>A baseline's cumulative hazard, with the part in each phase multiplied by that phase's ratio.</summary>
    public static double ThroughPhases(double hazard, double[] starts, ReadOnlySpan<double> risks)
    {
        double total = 0;
        for (int phase = 0; phase < starts.Length && starts[phase] < hazard; phase++)
            total += risks[phase] * ((phase + 1 < starts.Length ? Math.Min(hazard, starts[phase + 1]) : hazard) - starts[phase]);
        return total;
    }

    public void Write(ModelWriter writer)
    {
        Baseline.Write(writer);
        writer.WriteOptional(Placement, placement => placement.Write(writer));
        writer.WriteOptional(Risk, risk => risk.Write(writer));
        writer.Write(PhaseStarts);
        writer.WriteList(PhaseRisks, risk => risk.Write(writer));
    }
}
