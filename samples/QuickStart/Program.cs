using Microsoft.ML;
using Microsoft.ML.Data;
using MLNet.TreeFlow;
using QuickStart;

var ml = new MLContext(seed: 1);
var data = ml.Data.LoadFromTextFile<Penguin>(Path.Combine(AppContext.BaseDirectory, "data", "penguins.csv"), separatorChar: ',', hasHeader: true);

// Fit a density and an anomaly detector as one ordinary ML.NET pipeline.
var fitted = ml.Transforms.TreeFlowDensity("LogDensity", inputColumnNames: Penguin.Columns)
    .Append(ml.AnomalyDetection.Trainers.TreeFlow(featureColumnNames: Penguin.Columns, falseAlarmRate: 0.02))
    .Fit(data);

// Save and load it. A file path works in place of the stream. Everything below uses the loaded copy.
using var saved = new MemoryStream();
ml.Model.Save(fitted, data.Schema, saved);
var model = (TransformerChain<ITransformer>)ml.Model.Load(saved, out _);

var scored = model.Transform(data);
var penguins = ml.Data.CreateEnumerable<ScoredPenguin>(scored, reuseRowObject: false).ToList();
Console.WriteLine($"Fitted to {penguins.Count} penguins, saved in {saved.Length / 1024} KiB and reloaded.");

var detector = model.OfType<TreeFlowAnomalyTransformer>().Single();
Console.WriteLine($"\nThe oddest penguins\n{Penguin.Heading}  p-value  why");
foreach (var penguin in penguins.OrderByDescending(penguin => penguin.Score).Take(6))
    Console.WriteLine($"{penguin}  {penguin.PValue,7:F3}  {Why(penguin)}");

// Each measurement here is common among penguins, but not for this species.
using var engine = ml.Model.CreatePredictionEngine<Penguin, ScoredPenguin>(model);
var newcomer = engine.Predict(new Penguin { Species = "Adelie", Island = "Dream", BillLength = 38.5f, BillDepth = 18.1f, FlipperLength = 222, BodyMass = 3600, Sex = "female" });
Console.WriteLine($"\nA new penguin, {(newcomer.PredictedLabel ? "flagged" : "not flagged")}: log-density {newcomer.LogDensity:F1}, against a mean of {penguins.Average(penguin => penguin.LogDensity):F1}");
Console.WriteLine($"{newcomer}  {newcomer.PValue,7:F3}  {Why(newcomer)}");

Console.WriteLine($"\nPenguins drawn from the density\n{Penguin.Heading}");
var drawn = model.OfType<TreeFlowDensityTransformer>().Single().Sample(count: 6, seed: 1);
foreach (var penguin in ml.Data.CreateEnumerable<Penguin>(drawn, reuseRowObject: false))
    Console.WriteLine(penguin);

string Why(Penguin penguin) => detector.Explain(ml.Data.LoadFromEnumerable([penguin]))[0] is [var first, ..] ? first.ToString() : "";
