using MathNet.Numerics.Distributions;

namespace MLNet.TreeFlow;

/// <summary>Where one row's body lies, in standard units.</summary>
internal struct BodyState
{
    public const int Doubles = 6;

    /// <summary>A value x of the flow stands for Location + x·exp(LogScale).</summary>
    public double Location;
    public double LogScale;

    /// <summary>Doubt adds z times one of these to the quantile at probability Φ(z): the first below the median, the second above.</summary>
    public double LowerDoubt;
    public double UpperDoubt;

    /// <summary>The probabilities below the body's two limits, before it is cut off at them.</summary>
    public double BelowLow;
    public double BelowHigh;
}

/// <summary>The continuous part of one row's distribution, in standard units. Nothing here allocates.</summary>
internal readonly ref struct BodyDistribution(BodyModel body, BodyState state, ReadOnlySpan<float> features)
{
    /// <summary>Doubt stops growing at this normal score, past which a probability rounds to 1.</summary>
    private const double LargestScore = 7.5;

    /// <summary>The search for a normal score cuts its bracket into so many pieces, so many times, and then interpolates.</summary>
    private const int SearchPieces = 32;
    private const int SearchRounds = 3;

    private readonly ReadOnlySpan<float> _features = features;

    /// <summary>The probability between the limits, by which the density is divided.</summary>
    public double Kept => Math.Max(state.BelowHigh - state.BelowLow, Tails.Least);

    private bool HasDoubt => state.LowerDoubt > 0 || state.UpperDoubt > 0;

    /// <summary>Finds a row's location and scale, and writes them at the end of its features.</summary>
    public static BodyState Prepare(BodyModel body, Span<float> features)
    {
        Span<float> own = features[..^BodyModel.LearnedFeatures];
        double offset = TailSlope.CutOff(body.Tails, own);
        var (location, logScale, foldVariance) = body.Start?.Predict(own) ?? default;
        if (offset != 0 || body.Standardizes)
            offset += body.PullWithinLimits(offset + location, logScale);
        features[^2] = ScalarModel.AsFeature((float)location);
        features[^1] = (float)logScale;
        BodyState state = body.Standardizes
            ? new() { Location = offset + location, LogScale = logScale + body.LogNarrowing(logScale, foldVariance) }
            : new() { Location = offset };
        return new BodyDistribution(body, state, features).WithLimits();
    }

    /// <summary>The state, with the probabilities at the limits worked out.</summary>
    public BodyState WithLimits() => state with
    {
        BelowLow = double.IsFinite(body.Low) ? Uncut(body.Low, out _) : 0,
        BelowHigh = double.IsFinite(body.High) ? Uncut(body.High, out _) : 1,
    };

    /// <summary>The CDF and log-density, as if there were no limits.</summary>
    public double Uncut(double standard, out double logDensity)
    {
        if (HasDoubt)
            return UncutWithDoubt(standard, out logDensity);
        double point = (standard - state.Location) * Math.Exp(-state.LogScale);
        logDensity = body.Flow.Forward(_features, new(ref point)) - state.LogScale;
        return point;
    }

    public double CumulativeDistribution(double standard) =>
        standard <= body.Low ? 0 : standard >= body.High ? 1 : Math.Clamp((Uncut(standard, out _) - state.BelowLow) / Kept, 0, 1);

    /// <summary>Turns ascending probabilities into values.</summary>
    public void Quantiles(Span<double> points)
    {
        foreach (ref double point in points)
            point = state.BelowLow + (Kept * point);
        using var scratch = new Scratch<double>(HasDoubt ? points.Length : 0);
        Span<double> doubts = scratch.Span;
        for (int i = 0; i < doubts.Length; i++)
            doubts[i] = DoubtAt(Math.Clamp(Normal.InvCDF(0, 1, Math.Clamp(points[i], 0, 1)), -LargestScore, LargestScore));
        body.Flow.Quantiles(_features, points);
        double scale = Math.Exp(state.LogScale);
        for (int i = 0; i < points.Length; i++)
            points[i] = Math.Clamp(state.Location + (scale * points[i]) + (HasDoubt ? doubts[i] : 0), body.Low, body.High);
    }

    private double DoubtAt(double score) => score * (score < 0 ? state.LowerDoubt : state.UpperDoubt);

    // Quantiles add, so their slopes do too, and a density is the reciprocal of that slope.
    private double UncutWithDoubt(double standard, out double logDensity)
    {
        var (score, point) = Search(standard);
        double logSlope = state.LogScale - body.Flow.Forward(_features, new(ref point));
        if (Math.Abs(score) >= LargestScore)
        {
            logDensity = -logSlope;
            return point;
        }

        double doubtSlope = (score < 0 ? state.LowerDoubt : state.UpperDoubt) / Normal.PDF(0, 1, score);
        logDensity = -Math.Log(Math.Exp(logSlope) + doubtSlope);
        return Normal.CDF(0, 1, score);
    }

    /// <summary>The normal score whose quantile is a value, and the flow's own value there.</summary>
    private (double Score, double Point) Search(double standard)
    {
        Span<double> points = stackalloc double[SearchPieces + 1];
        Span<double> values = stackalloc double[SearchPieces + 1];
        double scale = Math.Exp(state.LogScale);
        double from = -LargestScore;
        double step = 2 * LargestScore;
        int piece = 0;
        for (int round = 0; round < SearchRounds; round++)
        {
            step /= SearchPieces;
            for (int i = 0; i < points.Length; i++)
                points[i] = Normal.CDF(0, 1, from + (i * step));
            body.Flow.Quantiles(_features, points);
            for (int i = 0; i < points.Length; i++)
                values[i] = state.Location + (scale * points[i]) + DoubtAt(from + (i * step));
            if (round == 0 && (standard <= values[0] || standard >= values[^1]))
            {
                double score = standard <= values[0] ? -LargestScore : LargestScore;
                return (score, (standard - state.Location - DoubtAt(score)) / scale);
            }

            piece = Math.Min(SortedSearch.LastAtOrBelow(values, standard), SearchPieces - 1);
            from += piece * step;
        }

        double width = values[piece + 1] - values[piece];
        double share = width > 0 ? Math.Clamp((standard - values[piece]) / width, 0, 1) : 0;
        return (from + (share * step), double.Lerp(points[piece], points[piece + 1], share));
    }
}
