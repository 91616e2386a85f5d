using Microsoft.ML;

namespace MLNet.TreeFlow;

/// <summary>Adds churn, failure and survival times to <c>MLContext.Regression</c>.</summary>
public static class TimeToEventCatalog
{
    /// <summary>Learns how long it takes until an event, from rows of which many have not had it yet.</summary>
    /// <param name="catalog">The <c>MLContext.Regression.Trainers</c> catalog.</param>
    /// <param name="timeColumnName">The time from each row's start to its event, or to when it was last seen without one.</param>
    /// <param name="eventColumnName">Whether the event came at that time. It may be null if the options name a column of upper times.</param>
    /// <param name="featureColumnNames">The columns to predict from, which may be of different types. With none, all rows get one curve.</param>
    /// <param name="horizons">
    /// The slots of the <c>Survival</c> column: different times of 0 or more. Null means about a quarter, a half and three quarters of the longest follow-up.
    /// </param>
    /// <param name="exampleWeightColumnName">A column of weights of 0 or more, or null for equal weights.</param>
    /// <param name="options">Settings, or null for the defaults.</param>
    /// <example><code>
    /// var model = ml.Regression.Trainers.TimeToEvent("Days", "HasLeft", ["Plan", "Age"], horizons: [30, 90, 365]).Fit(customers);
    /// IDataView scored = model.Transform(customers);   // adds the median time as Score, and the three chances as Survival
    /// </code></example>
    /// <inheritdoc cref="TimeToEventTrainer" path="/remarks"/>
    public static TimeToEventTrainer TimeToEvent(
        this RegressionCatalog.RegressionTrainers catalog,
        string timeColumnName,
        string? eventColumnName,
        string[] featureColumnNames,
        double[]? horizons = null,
        string? exampleWeightColumnName = null,
        TimeToEventOptions? options = null)
    {
        options ??= new();
        return new(Host.Of(catalog), new(timeColumnName, eventColumnName, featureColumnNames, exampleWeightColumnName, options), horizons, options);
    }

    /// <summary>Measures how well a model's survival curves fit rows whose times are known or censored. Every row counts alike.</summary>
    /// <param name="catalog">The <c>MLContext.Regression</c> catalog.</param>
    /// <param name="model">A <see cref="TimeToEventTransformer"/>, or a chain that ends in one.</param>
    /// <param name="data">
    /// Rows as they would be passed to the model's <c>Transform</c>, with the time and event columns. Those with no time are skipped, with one warning.
    /// </param>
    /// <returns>The metrics of all the rows that have a time. No column is added to the data.</returns>
    /// <exception cref="ArgumentException">
    /// The model is of another kind, a column is missing, a time or an event makes no sense, or no row has a time.
    /// </exception>
    /// <example><code>
    /// TimeToEventMetrics metrics = ml.Regression.EvaluateTimeToEvent(model, heldOut);
    /// Console.WriteLine($"{metrics.Concordance:P0} of pairs are in the right order.");
    /// </code></example>
    public static TimeToEventMetrics EvaluateTimeToEvent(this RegressionCatalog catalog, ITransformer model, IDataView data)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        return TimeToEventEvaluator.Evaluate(Host.Of(catalog), model, data);
    }
}
