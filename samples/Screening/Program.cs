using Microsoft.ML;
using MLNet.TreeFlow;
using Screening;

var ml = new MLContext(seed: 1);
IDataView train = ml.Data.LoadFromEnumerable(Specimen.Draw(150, seed: 1));
IDataView test = ml.Data.LoadFromEnumerable(Specimen.Draw(1000, seed: 2));

// No number of slots is given: the evidence decides how many of the 2,000 markers to keep.
var model = ml.Transforms.FeatureSelection.SelectFeaturesBasedOnPolyaTree("Features", "Markers")
    .Append(ml.BinaryClassification.Trainers.LbfgsLogisticRegression())
    .Fit(train);

Console.WriteLine($"{"Marker",-14} {"Evidence",8} {"Probability",11} {"Effect",6}  Kept  Truth");
IReadOnlyList<SlotScore> scores = model.OfType<PolyaTreeSelectorTransformer>().Single().Scores;
foreach (SlotScore score in scores.OrderByDescending(score => score.Evidence).Take(10))
{
    string truth = Specimen.Raised.Contains(score.Slot) ? "raised" : Specimen.Unsteady.Contains(score.Slot) ? "unsteady" : "noise";
    Console.WriteLine($"{score.Name,-14} {score.Evidence,8:F1} {score.InclusionProbability,11:F3} {score.EffectSize,6:F2}  {(score.Selected ? "yes" : "no"),-4}  {truth}");
}

double Accuracy(ITransformer fitted) => ml.BinaryClassification.Evaluate(fitted.Transform(test)).Accuracy;
double selected = Accuracy(model), all = Accuracy(ml.BinaryClassification.Trainers.LbfgsLogisticRegression(featureColumnName: "Markers").Fit(train));
Console.WriteLine($"\nAccuracy on new specimens: {selected:P1} with the {scores.Count(score => score.Selected)} kept markers, {all:P1} with all of them.");
return selected > all ? 0 : 1;
