using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The time and the memory that each stage takes to fit and to score a large table.</summary>
internal sealed class ScaleTable : BenchmarkTable
{
    private const int Columns = 20;
    private const double Megabyte = 1e6;

    public override string Name => "scale";

    public override IReadOnlyList<string> Sets => Stage.Names;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        int rows = settings.Rows ?? 1_000_000;
        double raw = (double)rows * Columns * sizeof(float);
        var report = new Report($"{rows:N0} × {Columns}, {raw / Megabyte:F1} MB as floats: seconds, and peak memory added",
            "stage", "fit s", "fit MB", "× data", "score s", "score MB", "rows a second");
        foreach (var stage in sets.Select(Stage.Named))
        {
            var ml = new MLContext(settings.Seed);
            IDataView data = Load(ml, stage, rows, settings.Seed);
            var (fit, fitBytes) = PeakMemory.Measure(() => Report.Time(() => stage.Create(ml).Fit(data)));
            var (score, scoreBytes) = PeakMemory.Measure(() => Report.Time(() => Read(fit.Result.Transform(data), stage.Output)));
            report.Row(stage.Name, $"{fit.Seconds:F2}", $"{fitBytes / Megabyte:F0}", $"{fitBytes / raw:F1}",
                $"{score.Seconds:F2}", $"{scoreBytes / Megabyte:F0}", $"{score.Result / score.Seconds:N0}");
        }
    }

    // In a method of its own, so that the drawn doubles are garbage before memory is measured.
    private static IDataView Load(MLContext ml, Stage stage, int rows, int seed) => ml.LoadLabelled(stage.Draw(rows, Columns, seed));

    private static long Read(IDataView scored, string column) =>
        scored.Schema[column].Type is VectorDataViewType ? Read<VBuffer<float>>(scored, scored.Schema[column]) : Read<float>(scored, scored.Schema[column]);

    private static long Read<T>(IDataView scored, DataViewSchema.Column column)
        where T : struct
    {
        using DataViewRowCursor cursor = scored.GetRowCursor([column]);
        ValueGetter<T> get = cursor.GetGetter<T>(column);
        T value = default;
        long rows = 0;
        for (; cursor.MoveNext(); rows++)
            get(ref value);
        return rows;
    }
}
