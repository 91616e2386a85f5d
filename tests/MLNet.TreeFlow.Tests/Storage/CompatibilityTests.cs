using System.Globalization;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow.Tests;

/// <summary>
/// Models saved by each format version must load and score as they did. Each has its rows (.idv) and outputs (.tsv) beside it.
/// To write the files that the current version lacks, set TREEFLOW_WRITE_MODELS to a case's name, or to "all". None is ever replaced.
/// </summary>
public class CompatibilityTests
{
    public static TheoryData<string> Cases => [.. SavedCase.All.Select(saved => saved.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Saved_models_score_as_they_did(string name)
    {
        SavedCase saved = SavedCase.All.Single(candidate => candidate.Name == name);
        string root = Path.Combine(AppContext.BaseDirectory, "Storage", "SavedModels");
        if (Environment.GetEnvironmentVariable("TREEFLOW_WRITE_MODELS") is { } wanted && (wanted == name || wanted == "all"))
            Write(saved, Path.Combine(root = SourceFolder(), $"v{ModelFile.FormatVersion}", name));

        string[] files = Directory.GetFiles(root, $"{name}.zip", SearchOption.AllDirectories);
        Assert.Contains(Path.Combine(root, $"v{ModelFile.FormatVersion}", $"{name}.zip"), files);
        Assert.All(files, file =>
        {
            var ml = new MLContext();
            ITransformer model = ml.Model.Load(file, out _);
            Assert.True(saved.HasItsParts(LastStage(model)));
            string[] expected = File.ReadAllLines(Path.ChangeExtension(file, "tsv"));
            string[] actual = Cells.Rows(model.Transform(ml.Data.LoadFromBinary(Path.ChangeExtension(file, "idv"))), expected[0].Split('\t'));
            if (LastStage(model) is TreeFlowRegressionTransformer regression && Path.GetFileName(Path.GetDirectoryName(file)) == "v1")
                CheckCorrectedMeans(regression, model.Transform(ml.Data.LoadFromBinary(Path.ChangeExtension(file, "idv"))), expected, actual);
            Assert.Equal(expected[1..].SelectMany(row => row.Split()), actual.SelectMany(row => row.Split()), AreClose);
        });
    }

    [Fact]
    public void Every_kind_of_stage_has_a_file_of_the_current_version()
    {
        var ml = new MLContext();
        string folder = Path.Combine(AppContext.BaseDirectory, "Storage", "SavedModels", $"v{ModelFile.FormatVersion}");
        IEnumerable<Type> kinds = typeof(TreeFlowTransformer).Assembly.GetTypes().Where(type => type.IsSubclassOf(typeof(TreeFlowTransformer)) && !type.IsAbstract);

        IEnumerable<Type> saved = Directory.GetFiles(folder, "*.zip").Select(file => LastStage(ml.Model.Load(file, out _)).GetType());

        Assert.Equal(kinds.ToHashSet(), saved.ToHashSet());
    }

    [Fact]
    public void A_detector_of_version_1_explains_rows_and_can_be_saved_again()
    {
        var ml = new MLContext();
        string folder = Path.Combine(AppContext.BaseDirectory, "Storage", "SavedModels", "v1");
        string file = Directory.GetFiles(folder, "*.zip").Order().First(path => LastStage(ml.Model.Load(path, out _)) is TreeFlowAnomalyTransformer);
        ITransformer model = ml.Model.Load(file, out _);
        IDataView rows = model.Transform(ml.Data.LoadFromBinary(Path.ChangeExtension(file, "idv")));
        var detector = (TreeFlowAnomalyTransformer)LastStage(model);
        using var saved = new MemoryStream();
        ml.Model.Save(detector, rows.Schema, saved);

        var findings = detector.WithFalseAlarmRate(0.99).Explain(rows).SelectMany(row => row).ToList();

        Assert.Contains(findings, finding => finding.Expected.Lower < finding.Expected.Upper);
        string[] outputs = ["Score", "PValue", "FeatureContributions"];
        Assert.Equal(Cells.Rows(detector.Transform(rows), outputs), Cells.Rows(ml.Model.Load(saved, out _).Transform(rows), outputs));
    }

    /// <summary>
    /// Version 1 rounded a mean's probabilities to 32 nodes. Its <c>Score</c>, the first cell, is now held to the mean of the
    /// model's own quantiles, and is then taken out of both sets of rows.
    /// </summary>
    private static void CheckCorrectedMeans(TreeFlowRegressionTransformer regression, IDataView rows, string[] expected, string[] actual)
    {
        const int Points = 100_000;
        const double Tail = 6e-4;
        double[] grid = [.. Enumerable.Range(0, Points).Select(i => (i + 0.5) / Points)];
        float[][] quantiles = [.. regression.WithQuantiles(grid).Transform(rows).GetColumn<float[]>("Quantiles")];
        ScalarModel label = regression.Model.Chain.Links[0];
        float[] levels = [.. label.SortedLevels.Select(cell => (float)label.Coder.Value(cell))];
        Assert.StartsWith("Score", expected[0], StringComparison.Ordinal);
        for (int row = 0; row < actual.Length; row++)
        {
            float[] body = Array.FindAll(quantiles[row], value => !levels.Contains(value));
            int tail = (int)(Tail * body.Length);
            double mean = quantiles[row].Average(value => levels.Contains(value) ? value : (double)Math.Clamp(value, body[tail], body[^(tail + 1)]));
            double deviation = quantiles[row].Average(value => Math.Abs(value - mean));
            Assert.Equal(mean, double.Parse(actual[row].Split()[0], CultureInfo.InvariantCulture), 0.005 * deviation);
            actual[row] = actual[row].Split('\t', 2)[1];
            expected[row + 1] = expected[row + 1].Split('\t', 2)[1];
        }
    }

    // Logarithms differ in their last bits between platforms.
    private static bool AreClose(string expected, string actual) => expected == actual
        || (double.TryParse(expected, CultureInfo.InvariantCulture, out double a) && double.TryParse(actual, CultureInfo.InvariantCulture, out double b)
            && Math.Abs(a - b) <= 1e-5 * (1 + Math.Abs(a)));

    private static ITransformer LastStage(ITransformer model) => model is IEnumerable<ITransformer> chain ? chain.Last() : model;

    private static void Write(SavedCase saved, string stem)
    {
        if (File.Exists($"{stem}.zip"))
            return;
        var ml = new MLContext(1);
        IDataView train = saved.Rows(ml, saved.TrainingRowCount, seed: 1);
        IDataView test = saved.Rows(ml, 12, seed: 2, areScored: true);
        ITransformer model = saved.Create(ml).Fit(train);
        Assert.True(saved.HasItsParts(LastStage(model)));
        string[] outputs = [.. ((TreeFlowTransformer)LastStage(model)).Plan.Outputs.Select(output => output.Name)];
        Directory.CreateDirectory(Path.GetDirectoryName(stem));
        ml.Model.Save(model, train.Schema, $"{stem}.zip");
        File.WriteAllLines($"{stem}.tsv", [string.Join('\t', outputs), .. Cells.Rows(model.Transform(test), outputs)]);
        using FileStream rows = File.Create($"{stem}.idv");
        ml.Data.SaveAsBinary(test, rows);
    }

    private static string SourceFolder([CallerFilePath] string file = "") => Path.Combine(Path.GetDirectoryName(file), "SavedModels");
}
