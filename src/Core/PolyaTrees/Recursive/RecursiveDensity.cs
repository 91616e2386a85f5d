namespace MLNet.TreeFlow;

/// <summary>
/// The mean of some rounds' normal mixtures, laid on the unit cube by <see cref="StudentT2"/>, with the share of
/// any far rows, and of one more, left uniform for the tails.
/// </summary>
internal sealed class RecursiveDensity(int dimensions, NormalPart[][] rounds, double uniformShare, double logEvidence) : UnitDensity
{
    /// <summary>Less than one row's share of any table. A saved uniform share is at least this, which keeps the log-density finite.</summary>
    private const double LeastUniformShare = 1e-20;

    /// <summary>A drawn CDF follows its mixture in this many straight pieces.</summary>
    private const int KnotsOfDraw = 512;

    /// <summary>So many rows give the mean of the leave-one-out score.</summary>
    private const int MostScoredRows = 2000;

    public override int Dimensions => dimensions;

    public override double LogEvidence => logEvidence;

    protected override UnitDensityKind Kind => UnitDensityKind.Recursive;

    /// <summary>A row's density without it is the harmonic mean of the rounds' densities there.</summary>
    public static RecursiveDensity Of(NormalPart[][] rounds, double[][] points, int farRows)
    {
        double uniformShare = (1.0 + farRows) / (points.Length + 1);
        var density = new RecursiveDensity(points[0].Length, rounds, uniformShare, 0);
        double LeftOut(double[] point) => -Softmax.LogMean([.. rounds.Select(parts => -density.LogRatio(parts, point))]);
        return new(density.Dimensions, rounds, uniformShare, points.Length * points.Take(MostScoredRows).Average(LeftOut));
    }

    public static new RecursiveDensity Read(ModelReader reader)
    {
        int dimensions = reader.ReadInt32(1, RecursivePolyaTree.MostColumns);
        NormalPart[][] rounds = reader.ReadList(() => reader.ReadList(() => NormalPart.Read(reader)));
        bool addUp = rounds.All(parts => MixtureShares.IsOne(parts.Sum(part => part.Weight)));
        ModelReader.Require(rounds.Length > 0 && addUp, "a mixture's weights do not sum to 1");
        return new(dimensions, rounds, reader.ReadDouble(LeastUniformShare, 1), reader.ReadDouble());
    }

    public override double LogDensity(ReadOnlySpan<double> point, int group = Common)
    {
        Span<double> values = stackalloc double[dimensions];
        for (int axis = 0; axis < dimensions; axis++)
            values[axis] = StudentT2.InverseCumulativeDistribution(point[axis]);

        // No round's density is below the uniform share, so this sum needs none of the rescaling of Softmax.LogMean.
        double sum = 0;
        foreach (NormalPart[] parts in rounds)
            sum += Math.Exp(LogRatio(parts, values));
        return Math.Log(sum / rounds.Length);
    }

    public override void Sample(Rng rng, Span<double> point, int group = Common)
    {
        bool isUniform = rng.NextDouble() < uniformShare;
        NormalPart[] parts = rounds[rng.Next(rounds.Length)];
        parts[rng.Choose(Array.ConvertAll(parts, part => part.Weight))].Draw(rng, point);
        foreach (ref double value in point)
            value = isUniform ? rng.NextDouble() : StudentT2.CumulativeDistribution(value);
    }

    public override double Cdf(double unit, int group = Common)
    {
        double sum = 0;
        foreach (NormalPart[] parts in rounds)
            sum += CdfOf(parts, unit);
        return Math.Min(sum / rounds.Length, 1);
    }

    public override PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false)
    {
        NormalPart[] parts = rounds[rng.Next(rounds.Length)];
        return new(Enumerable.Range(1, KnotsOfDraw - 1).Select(k => (double)k / KnotsOfDraw).Select(unit => (unit, CdfOf(parts, unit))));
    }

    protected override void WriteBody(ModelWriter writer)
    {
        writer.Write(dimensions);
        writer.WriteList(rounds, parts => writer.WriteList(parts, part => part.Write(writer)));
        writer.Write(uniformShare);
        writer.Write(logEvidence);
    }

    private double CdfOf(NormalPart[] parts, double unit)
    {
        double value = StudentT2.InverseCumulativeDistribution(unit);
        double sum = 0;
        foreach (NormalPart part in parts)
            sum += part.WeightBelow(value, axis: 0);
        return double.Lerp(sum, unit, uniformShare);
    }

    /// <summary>One round's log-density on the unit cube, at a point given before the map onto it.</summary>
    private double LogRatio(NormalPart[] parts, ReadOnlySpan<double> values)
    {
        double logStretch = StudentT2.DensityLn(values[0]) + (dimensions > 1 ? StudentT2.DensityLn(values[1]) : 0);
        double sum = 0;
        foreach (NormalPart part in parts)
            sum += Math.Exp(part.LogWeighted(values) - logStretch);
        return Math.Log(double.Lerp(sum, 1, uniformShare));
    }
}
