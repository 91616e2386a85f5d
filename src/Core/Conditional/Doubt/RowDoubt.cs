using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Widens a scalar label's distribution for what training could not teach: new categories, first missing values and remote numbers.</summary>
internal sealed record RowDoubt(StandIns StandIns, Remoteness Remoteness)
{
    /// <summary>A body is moved back to its centre at most so many times, and only while its limits leave it less than nearly all its probability.</summary>
    private const int CentringRounds = 4;
    private const double NearlyAll = 0.97;

    /// <summary>The mean of the positive half of a standard normal law, times its probability.</summary>
    private static readonly double HalfMean = 1 / Math.Sqrt(Math.Tau);

    public static RowDoubt Fit(FittedFeatures features, float[] label, TrainingContext context) =>
        new(StandIns.Fit(features, label, context), Remoteness.Fit(features.Matrix, label, context));

    public static RowDoubt Read(ModelReader reader, FeatureEncoder encoder) =>
        new(StandIns.Read(reader, encoder.Sources.Count), Remoteness.Read(reader, encoder.Width));

    /// <summary>Does for a row's slots what <see cref="ScalarDistribution.Prepare"/> does for its features.</summary>
    public void Prepare(FeatureEncoder encoder, ScalarModel model, ReadOnlySpan<double> slots, Span<double> state)
    {
        Span<float> features = model.FeaturesIn(state);
        bool isKnown = encoder.Encode(slots, features);
        var (absolute, relative) = Remoteness.Of(features);
        Spread? spread = null;
        if (isKnown)
            ScalarDistribution.Prepare(model, state);
        else
            spread = PrepareFromStandIns(encoder, model, slots, state);
        if (model.Body is null || (isKnown && relative == 0))
            return;

        var own = BodySummary.Of(new ScalarDistribution(model, state).Body);
        var (center, noise, lower, upper) = spread ?? new(own.Center, own.Spread * own.Spread, 0, 0);
        double remote = WithinRoom(absolute + (relative * noise), Math.Min(center - model.Body.Low, model.Body.High - center));
        Widen(model, state, own, new(center, noise, lower + remote, upper + remote));
    }

    public void Write(ModelWriter writer)
    {
        StandIns.Write(writer);
        Remoteness.Write(writer);
    }

    /// <summary>Doubt that is cut off by a limit, such as 0, would push the mean away from it. So it grows only as a logarithm once it nears one.</summary>
    private static double WithinRoom(double variance, double room)
    {
        const double DeviationsOfRoom = 3;
        double unit = room / DeviationsOfRoom;
        return double.IsPositiveInfinity(unit) ? variance : unit > 0 ? Math.Pow(unit * Math.Asinh(Math.Sqrt(variance) / unit), 2) : 0;
    }

    /// <summary>
    /// The variances of noise and doubt add. So the flow is given its share of the total spread, and normal doubt the rest: the
    /// shape is the flow's where doubt is small, and a normal's where it is large.
    /// </summary>
    private static void Widen(ScalarModel model, Span<double> state, BodySummary own, Spread wanted)
    {
        double flowSpread = wanted.Noise / Math.Sqrt(wanted.Noise + ((wanted.Lower + wanted.Upper) / 2));
        double factor = flowSpread / own.Spread;
        ref BodyState body = ref ScalarDistribution.BodyIn(state);
        body.LowerDoubt = Math.Max(0, Math.Sqrt(wanted.Noise + wanted.Lower) - flowSpread);
        body.UpperDoubt = Math.Max(0, Math.Sqrt(wanted.Noise + wanted.Upper) - flowSpread);
        body.Location = wanted.Center + (factor * (body.Location - own.Center)) - (HalfMean * (body.UpperDoubt - body.LowerDoubt));
        body.LogScale += Math.Log(factor);
        body = new ScalarDistribution(model, state).Body.WithLimits();

        // What a limit cuts off pushes the centre away from it, so the centre is moved back.
        double uncut = wanted.Center - ((HalfMean - BodySummary.CenterPerSkew) * (body.UpperDoubt - body.LowerDoubt));
        for (int round = 0; round < CentringRounds && body.BelowHigh - body.BelowLow < NearlyAll; round++)
        {
            body.Location += uncut - BodySummary.Of(new ScalarDistribution(model, state).Body).Center;
            body = new ScalarDistribution(model, state).Body.WithLimits();
        }
    }

    /// <summary>Leaves the state of the middle stand-in, with the cells' probabilities of them all, and returns how they spread.</summary>
    private Spread PrepareFromStandIns(FeatureEncoder encoder, ScalarModel model, ReadOnlySpan<double> slots, Span<double> state)
    {
        using var copies = new Scratch<float>(StandIns.Count * model.Width);
        using var states = new Scratch<double>(StandIns.Count * model.StateWidth);
        double stretch = StandIns.Fill(encoder, slots, model.FeaturesIn(state), copies.Span);
        var bodies = new BodySummary[StandIns.Count];
        var masses = new double[model.Coder.CellCount];
        for (int copy = 0; copy < StandIns.Count; copy++)
        {
            Span<double> own = states.Span.Slice(copy * model.StateWidth, model.StateWidth);
            copies.Span.Slice(copy * model.Width, model.Width).CopyTo(model.FeaturesIn(own));
            ScalarDistribution distribution = ScalarDistribution.Prepare(model, own);
            TensorPrimitives.MultiplyAdd(distribution.Masses, 1.0 / StandIns.Count, masses, masses);
            bodies[copy] = model.Body is null ? default : BodySummary.Of(distribution.Body);
        }

        int middle = Enumerable.Range(0, bodies.Length).OrderBy(copy => bodies[copy].Center).ElementAt(bodies.Length / 2);
        states.Span.Slice(middle * model.StateWidth, model.StateWidth).CopyTo(state);
        masses.CopyTo(model.MassesIn(state));
        double median = bodies.Select(body => body.Center).Median();
        double SideVariance(int side) => 2 * stretch * stretch * bodies.Average(body => Math.Pow(Math.Max(0, side * (body.Center - median)), 2));
        return new(bodies.Average(body => body.Center), bodies.Average(body => body.Spread * body.Spread), SideVariance(-1), SideVariance(1));
    }

    /// <summary>A body's centre, the variance of its noise, and that of the doubt below and above the centre.</summary>
    private readonly record struct Spread(double Center, double Noise, double Lower, double Upper);
}
