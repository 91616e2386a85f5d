namespace MLNet.TreeFlow.Benchmarks;

/// <summary>Each kind of split classifier alone, with no learned location or scale, beside Table 5 of Wang, Awaya and Ma (2024).</summary>
internal sealed class SplitClassifierTable : BenchmarkTable
{
    private static readonly OrderedDictionary<string, (double Logistic, double Network)> Paper = new()
    {
        ["yacht"] = (-1.05, -1.56),
        ["boston"] = (-2.55, -2.61),
        ["energy"] = (-1.45, -0.86),
        ["concrete"] = (-3.47, -2.75),
        ["power"] = (-2.84, -2.65),
    };

    public override string Name => "split-classifiers";

    public override IReadOnlyList<string> Sets => Paper.Keys;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Split classifiers alone: log-likelihood, and seconds to fit",
            "set", "splits", "logistic alone", "s", "paper", " network alone", "s", "paper", "FastTree alone", "s");
        ConditionalFit.WarmUp(labels: 1);
        foreach (string set in sets)
        {
            var splits = RegressionSet.Read(set, settings).Splits;
            string[] Alone(SplitClassifier classifier)
            {
                var options = ConditionalFit.Options with { UseLocationAndScale = false, SplitClassifiers = [classifier] };
                return ConditionalFit.Cells(Array.ConvertAll(splits, split => ConditionalFit.Measure(split, labels: 1, options, settings.Seed)));
            }

            report.Row(
            [
                set, $"{splits.Length}",
                .. Alone(SplitClassifier.LogisticRegression()), $"{Paper[set].Logistic:F2}",
                .. Alone(SplitClassifier.NeuralNetwork()), $"{Paper[set].Network:F2}",
                .. Alone(SplitClassifier.FastTree()),
            ]);
        }
    }
}
