using System.Diagnostics;
using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The first calls of a program, compilation included. One new process fits and saves, and another loads and predicts.</summary>
internal sealed class StartupTable : BenchmarkTable
{
    /// <summary>The first argument of the processes that this table starts.</summary>
    public const string StepCommand = "startup-step";

    private const int Columns = 10;

    public override string Name => "startup";

    public override IReadOnlyList<string> Sets => Stage.Names;

    public override void Print(IReadOnlyList<string> sets, Settings settings)
    {
        int rows = settings.Rows ?? 10_000;
        var report = new Report($"First calls in a new process, {rows:N0} × {Columns}",
            "stage", "first fit s", "second fit s", "model kB", "first load ms", "second load ms", "first prediction ms");
        string file = Path.GetTempFileName();
        try
        {
            foreach (string set in sets)
            {
                string[] Step(string step) => InNewProcess(step, set, file, $"{rows}", $"{settings.Seed}");
                report.Row([set, .. Step("fit"), $"{new FileInfo(file).Length / 1e3:F1}", .. Step("load")]);
            }
        }
        finally
        {
            File.Delete(file);
        }
    }

    /// <summary>Does one step in this process, and prints its cells.</summary>
    public static int RunStep(string step, string set, string file, string rows, string seed)
    {
        var (stage, number) = (Stage.Named(set), int.Parse(seed, CultureInfo.InvariantCulture));
        var ml = new MLContext(number);
        Console.Write(step == "fit"
            ? FitAndSave(ml, stage, ml.LoadLabelled(stage.Draw(int.Parse(rows, CultureInfo.InvariantCulture), Columns, number)), file)
            : LoadAndPredict(ml, stage, stage.Draw(1, Columns, number)[0], file));
        return 0;
    }

    private static string FitAndSave(MLContext ml, Stage stage, IDataView data, string file)
    {
        var (model, first) = Report.Time(() => stage.Create(ml).Fit(data));
        double second = Report.Time(() => stage.Create(ml).Fit(data)).Seconds;
        ml.Model.Save(model, data.Schema, file);
        return $"{first:F2} {second:F2}";
    }

    private static string LoadAndPredict(MLContext ml, Stage stage, double[] row, string file)
    {
        var input = new Input { Features = Array.ConvertAll(row[..Columns], value => (float)value) };
        var (model, first) = Report.Time(() => ml.Model.Load(file, out _));
        double Predict<T>() => Report.Time(() =>
        {
            var schema = SchemaDefinition.Create(typeof(Output<T>));
            schema[0].ColumnName = stage.Output;
            using var engine = ml.Model.CreatePredictionEngine<Input, Output<T>>(model, outputSchemaDefinition: schema);
            return engine.Predict(input);
        }).Seconds;
        double prediction = stage.HasClasses ? Predict<float[]>() : Predict<float>();
        double second = Report.Time(() => ml.Model.Load(file, out _)).Seconds;
        return $"{1e3 * first:F0} {1e3 * second:F1} {1e3 * prediction:F0}";
    }

    private static string[] InNewProcess(params string[] args)
    {
        string program = Environment.ProcessPath!;
        string[] assembly = Path.GetFileNameWithoutExtension(program) == "dotnet" ? [typeof(StartupTable).Assembly.Location] : [];
        using var process = Process.Start(new ProcessStartInfo(program, [.. assembly, StepCommand, .. args]) { RedirectStandardOutput = true })!;
        string cells = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0 ? cells.Split(' ') : throw new InvalidOperationException($"The step '{string.Join(' ', args)}' ended with code {process.ExitCode}.");
    }

    private sealed class Input
    {
        [VectorType(Columns)]
        public float[] Features { get; set; } = [];
    }

    private sealed class Output<T>
    {
        public T? Value { get; set; }
    }
}
