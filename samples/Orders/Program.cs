// Learns one quarter's orders, saves and loads the detector, and checks the next quarter's.
using Microsoft.ML;
using Microsoft.ML.Data;
using Microsoft.ML.Runtime;
using MLNet.TreeFlow;
using Orders;

var ml = new MLContext(seed: 1);
IDataView spring = ml.Data.LoadFromEnumerable(Order.Quarter(new(2025, 4, 1), count: 4000, seed: 1));
string[] columns = [.. spring.Schema.Select(column => column.Name)];

// Dates, prices and categories go in as they are.
TreeFlowAnomalyTransformer fitted = ml.AnomalyDetection.Trainers.TreeFlow(columns, falseAlarmRate: 0.01).Fit(spring);
foreach (ColumnDescription column in fitted.Model.Columns)
    Console.WriteLine(column);

using var file = new MemoryStream();
ml.Model.Save(fitted, spring.Schema, file);
var detector = (TreeFlowAnomalyTransformer)ml.Model.Load(file, out _);

// The next quarter, with three wrong rows at its start.
Order[] orders = Order.Quarter(new(2025, 7, 1), count: 4000, seed: 2);
orders[0] = orders[0] with { Placed = orders[0].Placed.Date.AddHours(3) };
orders[1] = orders[1] with { Shipped = orders[1].Placed.AddDays(-2) };
orders[2] = orders[2] with { Region = "nort" };
IDataView summer = ml.Data.LoadFromEnumerable(orders);

// A value that training never had is counted, and told to the log.
ml.Log += (_, entry) =>
{
    if (entry.Kind == ChannelMessageKind.Warning)
        Console.WriteLine($"\nWarning: {entry.RawMessage}");
};
bool[] flagged = [.. detector.Transform(summer).GetColumn<bool>("PredictedLabel")];
Console.WriteLine($"\nFlagged: {flagged[..3].Count(flag => flag)} of the 3 wrong orders, and {flagged[3..].Average(flag => flag ? 1.0 : 0):P1} of the others.");
foreach (IReadOnlyList<AnomalyFinding> findings in detector.Explain(ml.Data.TakeRows(summer, 3)))
    Console.WriteLine($"  {findings[0]}");

Console.WriteLine($"\n{ml.Data.CompareDistributions(spring, summer)}");
return flagged[..3].All(flag => flag) ? 0 : 1;
