using Churn;
using Microsoft.ML;
using MLNet.TreeFlow;

var ml = new MLContext(seed: 1);
var history = ml.Data.LoadFromEnumerable(Customer.Simulate(count: 5000, seed: 1));
var others = ml.Data.LoadFromEnumerable(Customer.Simulate(count: 2000, seed: 2));
Console.WriteLine("The data is simulated by this program: subscribers of an imaginary service, most of whom have not left yet.");

string[] features = [nameof(Customer.Plan), nameof(Customer.FirstWeekLogins)];
var model = ml.Regression.Trainers.TimeToEvent(nameof(Customer.Months), nameof(Customer.HasLeft), features, horizons: [6, 12, 24]).Fit(history);
using var engine = ml.Model.CreatePredictionEngine<Customer, TimeToEventPrediction>(model);

Console.WriteLine("\nplan     logins   still here after 6, 12 and 24 months   median months");
foreach (var (plan, logins) in new[] { ("monthly", 1), ("monthly", 12), ("yearly", 1), ("yearly", 12) })
{
    var outlook = engine.Predict(new Customer { Plan = plan, FirstWeekLogins = logins });
    string median = outlook.IsExtrapolated ? $"over {model.Model.LongestFollowUp}" : $"{outlook.Score:F0}";
    Console.WriteLine($"{plan,-8} {logins,6}   {string.Concat(outlook.Survival.Select(share => $"{share,12:P0}"))}   {median,13}");
}

// For someone who is already a customer, ask how likely they are to last further.
var yearly = model.Model.Predict([model.ToNumber(nameof(Customer.Plan), "yearly"), 1]);
Console.WriteLine($"\nA quiet yearly customer stays 3 more months with chance {yearly.Survival(3, soFar: 4):P0} after month 4, and {yearly.Survival(3, soFar: 10):P0} after month 10.");

var metrics = ml.Regression.EvaluateTimeToEvent(model, others);
Console.WriteLine($"Among {metrics.RowCount} other customers, it says which of two leaves first {metrics.Concordance:P0} of the time.");
