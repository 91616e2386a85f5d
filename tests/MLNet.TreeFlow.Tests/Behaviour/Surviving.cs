namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>Short forms for times to an event: a table has the columns Time and Event, and all its others are features.</summary>
internal static class Surviving
{
    /// <summary>Rows with a feature X, whose times are cut short by independent exponential ones with the given mean.</summary>
    public static Frame Censored(int count, Func<Random, double> feature, Func<Random, double, double> time, double meanFollowUp, int seed = 1)
    {
        var rows = Laws.Draw(count, random =>
        {
            double x = feature(random);
            return (X: x, Time: time(random, x), Seen: meanFollowUp * random.Exponential());
        }, seed);
        return Frame.Of([.. rows.Select(row => row.X)])
            .With<double>("Time", [.. rows.Select(row => Math.Min(row.Time, row.Seen))])
            .With<bool>("Event", [.. rows.Select(row => row.Time <= row.Seen)]);
    }

    public static double Exponential(this Random random) => -Math.Log(1 - random.NextDouble());

    public static Frame Times<TTime, TEvent>(TTime[] times, TEvent[] events) => new Frame().With("Time", times).With("Event", events);

    public static TimeToEventTransformer FitSurvival(this IDataView data, TimeToEventOptions options = null, double[] horizons = null)
    {
        string[] names = [.. data.Schema.Select(column => column.Name)];
        string[] features = [.. names.Except(["Time", "Event", Fitting.Weight, options?.UpperTimeColumnName, options?.GroupColumnName])];
        string Optional(string name) => names.Contains(name) ? name : null;
        return new MLContext(1).Regression.Trainers.TimeToEvent("Time", Optional("Event"), features, horizons, Optional(Fitting.Weight), options).Fit(data);
    }

    public static SurvivalDistribution At(this TimeToEventTransformer fit, params double[] row) => fit.Model.Predict(row);
}
