using MathNet.Numerics;

namespace MLNet.TreeFlow;

/// <summary>The laws of log time on which a baseline may be centred.</summary>
internal enum HazardFamily
{
    Weibull,
    LogLogistic,
    LogNormal,
}

/// <summary>A parametric cumulative hazard, which gives a baseline its shape within each band and beyond the last.</summary>
internal readonly record struct HazardCenter(HazardFamily Family, double Location, double Scale)
{
    /// <summary>The scale stays between these, even where one time has all the events.</summary>
    private const double LeastScale = 0.02;
    private const double MostScale = 50;

    /// <summary>Beyond so many scales, a series or a limit stands in for a formula that would overflow.</summary>
    private const double FarNormal = 30;
    private const double LargestStandard = 200;

    /// <summary>So many rows fix two parameters well enough, since the bands correct what they miss.</summary>
    private const int MostRows = 3000;

    /// <summary>For the same reason the search is short. Its slopes are differences over the nudge.</summary>
    private const int MostSteps = 25;
    private const double Tolerance = 1e-4;
    private const double Nudge = 1e-4;

    /// <summary>The family and parameters with the highest likelihood, given each row's ratio of hazards.</summary>
    public static HazardCenter Fit(CensoredValues values, double[] risks, IEnumerable<HazardFamily> families)
    {
        int[] events = [.. values.EventRows];
        int[] others = [.. Enumerable.Range(0, values.Count).Where(row => !values.HasEvent(row))];
        (int Row, double Weight)[] sample = [.. Sample(events, values), .. Sample(others, values)];
        double total = sample.Sum(each => each.Weight);
        double TotalLoss(HazardCenter center) => -sample.Sum(each => each.Weight * center.LogLikelihood(values, each.Row, risks[each.Row]));
        return families.Select(family =>
        {
            HazardCenter At(double location, double logScale) => new(family, location, Math.Clamp(Math.Exp(logScale), LeastScale, MostScale));
            double Loss(HazardCenter center) => TotalLoss(center) / total;
            double Objective(double[] point, double[] gradient)
            {
                double loss = Loss(At(point[0], point[1]));
                gradient[0] = (Loss(At(point[0] + Nudge, point[1])) - loss) / Nudge;
                gradient[1] = (Loss(At(point[0], point[1] + Nudge)) - loss) / Nudge;
                return loss;
            }

            double[] best = [0, 0];
            QuasiNewton.Minimize(Objective, best, MostSteps, Tolerance);
            return At(best[0], best[1]);
        }).MinBy(TotalLoss);
    }

    public static HazardCenter Read(ModelReader reader) => new(reader.ReadEnum<HazardFamily>(), reader.ReadDouble(), reader.ReadDouble(LeastScale, MostScale));

    /// <summary>The log of the chance of lasting through one cumulative hazard, and then not through a further one.</summary>
    public static double LogLikelihood(double before, double within) =>
        -before + (double.IsPositiveInfinity(within) ? 0 : Math.Log(Math.Max(Tails.OfHazard(within).Below, Tails.Least)));

    /// <summary>
    /// The slope of that log-likelihood by the log of a finite further hazard. It is 1 for an exact time, and falls to 0 for
    /// an interval in which the event was bound to come.
    /// </summary>
    public static double Pull(double within)
    {
        Tails through = Tails.OfHazard(within);
        return within > 0 ? within * through.Above / through.Below : 1;
    }

    public double CumulativeHazard(double value)
    {
        if (double.IsInfinity(value))
            return Math.Max(value, 0);
        double z = Math.Min((value - Location) / Scale, LargestStandard);
        return Family switch
        {
            HazardFamily.Weibull => Math.Exp(z),
            HazardFamily.LogLogistic => Math.Max(z, 0) + SpecialFunctions.Log1p(Math.Exp(-Math.Abs(z))),
            _ when z > FarNormal => (z * z / 2) + Math.Log(z + (1 / z)) + Constants.LogSqrt2Pi,
            _ => ParametricFamily.Normal.TailsAt(z).Hazard,
        };
    }

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Family);
        writer.Write(Location);
        writer.Write(Scale);
    }

    /// <summary>Events and other rows are sampled apart, so that rare events are all kept.</summary>
    private static IEnumerable<(int, double)> Sample(int[] rows, CensoredValues values) =>
        rows.Take(MostRows / 2).Select(row => (row, values.Weights[row] * Math.Max(1, 2.0 * rows.Length / MostRows)));

    private double LogLikelihood(CensoredValues values, int row, double risk)
    {
        double before = CumulativeHazard(values.Lower[row]);
        return LogLikelihood(risk * before, risk * (CumulativeHazard(values.Upper[row]) - before));
    }
}
