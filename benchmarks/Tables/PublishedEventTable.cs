using Microsoft.ML;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The linear methods of a time to event, beside the treatment effects in Müller and others (2015) and Li (2013).</summary>
internal sealed class PublishedEventTable : BenchmarkTable
{
    private static readonly Case[] Cases =
    [
        new("smallcell", TimeToEventMethod.AcceleratedFailureTime, "0.345 (0.157 to 0.533)"),
        new("smallcell", TimeToEventMethod.ProportionalOdds, "0.930 (0.292 to 1.568)"),
        new("smallcell", TimeToEventMethod.ProportionalHazards, "0.533 (0.130 to 0.926)"),
        new("smallcell", TimeToEventMethod.DependentTailFree, "0.407 (0.130 to 0.691)"),
        new("smallcell", TimeToEventMethod.RecursiveMixture, "-0.39 (-0.62 to -0.18)"),
        new("deterioration", TimeToEventMethod.DependentTailFree, "0.30 (-0.07 to 0.68)"),
        new("deterioration", TimeToEventMethod.RecursiveMixture, "0.53 (0.16 to 0.81)"),
        new("deterioration", TimeToEventMethod.AcceleratedFailureTime, ""),
        new("cgd", TimeToEventMethod.RecursiveMixture, "1.31 (0.69 to 1.96)"),
        new("cgd", TimeToEventMethod.AcceleratedFailureTime, ""),
    ];

    public override string Name => "published-events";

    public override IReadOnlyList<string> Sets { get; } = ["smallcell", "deterioration", "cgd"];

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        var report = new Report("Treatment effects, with 95% intervals", "set          ", "method                ", "ours                     ", "published             ", "fit, s", "warnings");
        foreach (Case each in Cases.Where(each => sets.Contains(each.Set)))
        {
            var ml = new MLContext(settings.Seed);
            IDataView rows = MixedTable.Read(settings.DataFile("events", each.Set + ".csv")).Load(ml);
            var options = new TimeToEventOptions { Method = each.Method };
            TimeToEventTrainer trainer = each.Set switch
            {
                "smallcell" => ml.Regression.Trainers.TimeToEvent("time", "event", ["age", "arm"], options: options),
                "cgd" => ml.Regression.Trainers.TimeToEvent("time", "event", ["age", "treat"], options: options with { GroupColumnName = "patient" }),
                _ => ml.Regression.Trainers.TimeToEvent("lower", null, ["treatment"], options: options with { UpperTimeColumnName = "upper" }),
            };
            var (model, seconds) = Report.Time(() => trainer.Fit(rows));
            Coefficient effect = model.Model.Coefficients[^1];
            report.Row(each.Set, $"{each.Method}", $"{effect.Estimate:F3} ({effect.Lower:F3} to {effect.Upper:F3})", each.Published, $"{seconds:F2}", $"{model.Warnings.Count}");
        }
    }

    private sealed record Case(string Set, TimeToEventMethod Method, string Published);
}
