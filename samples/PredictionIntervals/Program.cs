using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.TreeFlow;
using PredictionIntervals;

var ml = new MLContext(seed: 1);
var history = ml.Data.LoadFromEnumerable(Reading.Simulate(days: 90, seed: 1));
var later = ml.Data.LoadFromEnumerable(Reading.Simulate(days: 60, seed: 2));
var features = ml.Transforms.Concatenate("Features", nameof(Reading.Hour), nameof(Reading.Temperature));
Console.WriteLine("The data is simulated by this program: hourly power and water readings of an imaginary office.");

// One fit gives the mean and any quantiles.
var regression = features.Append(ml.Regression.Trainers.TreeFlow(nameof(Reading.Power), quantiles: [0.05, 0.95])).Fit(history);
using var engine = ml.Model.CreatePredictionEngine<Reading, Forecast>(regression);

Console.WriteLine("\nPower at 18 °C, in kW\nhour   mean   90% interval");
foreach (int hour in new[] { 3, 8, 13, 18 })
{
    var forecast = engine.Predict(new Reading { Hour = hour, Temperature = 18 });
    Console.WriteLine($"{hour,4}  {forecast.Score,5:F1}  {forecast.Quantiles[0],5:F1} to {forecast.Quantiles[1],4:F1}");
}

var forecasts = ml.Data.CreateEnumerable<Forecast>(regression.Transform(later), reuseRowObject: false).ToList();
double covered = forecasts.Average(row => row.Quantiles[0] <= row.Power && row.Power <= row.Quantiles[1] ? 1 : 0);
Console.WriteLine($"The interval holds {covered:P1} of {forecasts.Count} later readings.");

// A distribution answers other questions about one row.
var noon = regression.LastTransformer.Model.Predict([13f, 28f]);
Console.WriteLine($"At 13:00 and 28 °C, the chance of more than 90 kW is {1 - noon.CumulativeDistribution(90):P0}.");

// A contextual anomaly score is the density of both meters given the hour and the weather. The plain density is for contrast.
var densities = features
    .Append(ml.Transforms.Concatenate("Meters", nameof(Reading.Power), nameof(Reading.Water)))
    .Append(ml.Transforms.TreeFlowDensity("Overall", "Meters"))
    .Append(ml.Transforms.TreeFlowConditionalDensity("InContext", labelColumnName: "Meters"))
    .Fit(history);

Console.WriteLine("\nA reading of 68 kW and 415 litres, and the share of later readings that are less likely\nhour   overall   for its hour");
foreach (int hour in new[] { 13, 3 })
{
    var reading = new Reading { Hour = hour, Temperature = 18, Power = 68, Water = 415 };
    Console.WriteLine($"{hour,4}  {ShareLessLikely(reading, "Overall"),8:P1}  {ShareLessLikely(reading, "InContext"),13:P1}");
}

// A log-density has no scale of its own, so rank it among rows that the model was not fitted to.
double ShareLessLikely(Reading reading, string column)
{
    float logDensity = densities.Transform(ml.Data.LoadFromEnumerable([reading])).GetColumn<float>(column).Single();
    return densities.Transform(later).GetColumn<float>(column).Average(other => other < logDensity ? 1 : 0);
}
