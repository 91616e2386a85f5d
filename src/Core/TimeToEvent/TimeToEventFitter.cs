using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="TimeToEventModel"/> by the method that the options name.</summary>
internal static class TimeToEventFitter
{
    /// <param name="features">The features, with the rows' weights and groups.</param>
    /// <param name="labels">The slots that the columns name.</param>
    /// <param name="columns">How to read them.</param>
    /// <param name="groups">The slot of the groups, if there is one.</param>
    /// <param name="options">The options.</param>
    /// <param name="context">The seed, threads and warnings.</param>
    public static TimeToEventModel Fit(Table features, Table labels, EventColumns columns, Table? groups, TimeToEventOptions options, TrainingContext context)
    {
        TableLimits.RequireRows(labels.RowCount);
        EventTime[] times = columns.Read(labels);
        if (!Array.Exists(times, time => time.HasEvent))
        {
            throw new ArgumentException(Invariant($"Column '{columns.Event ?? columns.UpperTime}' shows no event in any of the {times.Length:N0} rows, ")
                + "so nothing tells when one comes. Check that true or 1 means that the event came, or add rows that have it.");
        }

        var scale = TimeScale.Of(times);
        var intervals = Array.ConvertAll(times, scale.ToStandard);
        var values = new CensoredValues([.. intervals.Select(each => each.Lower)], [.. intervals.Select(each => each.Upper)], CensoredValues.WeightsOf(labels));
        double longest = times.Max(time => time.LastSeen);
        if (options.Method == TimeToEventMethod.TreeFlow)
            return new(scale, longest, HazardMixtureFitter.Fit(features, values, context));

        var (errors, link) = options.Method switch
        {
            TimeToEventMethod.ProportionalHazards => (ErrorKind.Tree, Link.Hazard),
            TimeToEventMethod.ProportionalOdds => (ErrorKind.Tree, Link.Odds),
            TimeToEventMethod.DependentTailFree => (ErrorKind.Dependent, Link.Location),
            TimeToEventMethod.RecursiveMixture => (ErrorKind.Recursive, Link.Location),
            _ => (ErrorKind.Tree, Link.Location),
        };
        var problem = LinearProblem.Of(features, values, groups, errors, link, context);
        LinearChecks.WarnOfCategoriesWithoutEvents(features, problem.Design, values, context);
        return new(scale, longest, LinearFitter.Fit(problem, scale.Center, scale.Spread, options.NumberOfIterations, context));
    }
}
