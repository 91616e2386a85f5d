namespace MLNet.TreeFlow;

/// <summary>How well predicted survival curves fit rows whose times are known or censored.</summary>
public sealed class TimeToEventMetrics
{
    /// <summary>Curves are judged at so many even steps up to this share of the longest time, past which few rows are left to judge by.</summary>
    private const int Steps = 20;
    private const double Reach = 0.75;

    /// <summary>There are at most so many groups of risk, each with enough rows for a curve of its own.</summary>
    private const int MostGroups = 4;
    private const int FewestRowsOfGroup = 20;

    /// <summary>The Brier score takes an event at its interval's middle, which misleads if over this share of them are wider than so many steps.</summary>
    private const double MostVagueShare = 0.1;
    private const int VagueSteps = 4;

    /// <param name="rows">The rows.</param>
    /// <param name="curves">Each one's predicted survival at the <see cref="TimesFor"/> of the rows.</param>
    /// <param name="logLikelihood">Their mean log-likelihood.</param>
    internal TimeToEventMetrics(EventTime[] rows, float[][] curves, double logLikelihood)
    {
        double[] times = TimesFor(rows);
        double[] outlooks = Array.ConvertAll(curves, curve => curve.Average(share => (double)share));
        var inSight = new KaplanMeier(rows, ofCensoring: true);
        var overall = new KaplanMeier(rows);
        double[] overallCurve = Array.ConvertAll(times, overall.At);

        RowCount = rows.Length;
        EventCount = rows.Count(row => row.HasEvent);
        Concordance = HarrellConcordance.Of(rows, outlooks);
        int vague = rows.Count(row => row.HasEvent && row.Upper - Math.Max(row.Lower, 0) > VagueSteps * times[0]);
        bool isVague = vague > MostVagueShare * EventCount;
        IntegratedBrierScore = isVague ? double.NaN : Brier(rows, times, inSight, (row, step) => curves[row][step]);
        BaselineBrierScore = isVague ? double.NaN : Brier(rows, times, inSight, (_, step) => overallCurve[step]);
        LogLikelihood = logLikelihood;
        Times = times.AsReadOnly();

        int groups = Math.Clamp(Math.Min(rows.Length / FewestRowsOfGroup, outlooks.Distinct().Count()), 1, MostGroups);
        RiskGroups = [.. Enumerable.Range(0, rows.Length).OrderBy(row => outlooks[row]).Chunk((rows.Length + groups - 1) / groups)
            .Select(members => new RiskGroup(Arrays.Gather(rows, members), Arrays.Gather(curves, members), times))];
    }

    /// <summary>The number of rows that have a time.</summary>
    public int RowCount { get; }

    /// <summary>The number of those whose event came.</summary>
    public int EventCount { get; }

    /// <summary>
    /// Of the pairs of rows whose order in time is known, the share that the model puts in that order, by mean survival over <see cref="Times"/>.
    /// 0.5 is chance and 1 is perfect. NaN if no pair's order is known.
    /// </summary>
    public double Concordance { get; }

    /// <summary>
    /// The mean squared error of the predicted survival over <see cref="Times"/>, weighted to make up for censored rows. Lower is better.
    /// NaN if many events are known only to lie in wide intervals; use <see cref="LogLikelihood"/> then.
    /// </summary>
    public double IntegratedBrierScore { get; }

    /// <summary>The same for the best single curve for all of these rows. A model that learned from its features scores lower.</summary>
    public double BaselineBrierScore { get; }

    /// <summary>The mean over rows of the log of an event's density, for each unit of time, or of a censored row's probability. Higher is better.</summary>
    public double LogLikelihood { get; }

    /// <summary>The times at which curves are judged: 20 even steps up to three quarters of the rows' longest time.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>The rows in up to four equal groups, from the highest predicted risk to the lowest.</summary>
    public IReadOnlyList<RiskGroup> RiskGroups { get; }

    internal static double[] TimesFor(EventTime[] rows)
    {
        double last = Reach * rows.Max(row => row.LastSeen);
        return [.. Enumerable.Range(1, Steps).Select(step => last * step / Steps)];
    }

    /// <summary>A row whose fate is known at a time also stands for those like it that were lost by then (Graf and others 1999).</summary>
    private static double Brier(EventTime[] rows, double[] times, KaplanMeier inSight, Func<int, int, double> survivalOf)
    {
        double[] sightAtEnd = Array.ConvertAll(rows, row => inSight.JustBefore(row.Typical));
        double sum = 0;
        foreach (var (step, time) in times.Index())
        {
            double sight = inSight.At(time);
            for (int row = 0; row < rows.Length; row++)
            {
                double survival = survivalOf(row, step);
                if (rows[row].HasEvent && rows[row].Typical <= time)
                    sum += survival * survival / sightAtEnd[row];
                else if (rows[row].Typical > time)
                    sum += (1 - survival) * (1 - survival) / sight;
            }
        }

        return sum / rows.Length / times.Length;
    }
}
