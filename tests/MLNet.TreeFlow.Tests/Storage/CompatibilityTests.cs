using System.Globalization;
using System.Runtime.CompilerServices;

namespace MLNet.TreeFlow.Tests;

/// <summary>
/// Models saved by each format version must load and score as they did. Each has its rows (.idv) and outputs (.tsv) beside it.
/// To write the current version's files, set TREEFLOW_WRITE_MODELS to a case's name, or to "all".
/// </summary>
public class CompatibilityTests
{
    public static TheoryData<string> Estimators => EstimatorCase.Names;

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Saved_models_score_as_they_did(string name)
    {
        string root = Path.Combine(AppContext.BaseDirectory, "Storage", "SavedModels");
        if (Environment.GetEnvironmentVariable("TREEFLOW_WRITE_MODELS") is { } wanted && (wanted == name || wanted == "all"))
            Write(EstimatorCase.Named(name), Path.Combine(root = SourceFolder(), $"v{ModelFile.FormatVersion}", name));

        string[] files = Directory.GetFiles(root, $"{name}.zip", SearchOption.AllDirectories);
        Assert.Contains(Path.Combine(root, $"v{ModelFile.FormatVersion}", $"{name}.zip"), files);
        Assert.All(files, file =>
        {
            var ml = new MLContext();
            string[] expected = File.ReadAllLines(Path.ChangeExtension(file, "tsv"));
            string[] actual = Cells.Rows(ml.Model.Load(file, out _).Transform(ml.Data.LoadFromBinary(Path.ChangeExtension(file, "idv"))), expected[0].Split('\t'));
            Assert.Equal(expected[1..].SelectMany(row => row.Split()), actual.SelectMany(row => row.Split()), AreClose);
        });
    }

    // Logarithms differ in their last bits between platforms.
    private static bool AreClose(string expected, string actual) => expected == actual
        || (double.TryParse(expected, CultureInfo.InvariantCulture, out double a) && double.TryParse(actual, CultureInfo.InvariantCulture, out double b)
            && Math.Abs(a - b) <= 1e-5 * (1 + Math.Abs(a)));

    private static void Write(EstimatorCase estimator, string stem)
    {
        var ml = new MLContext(1);
        IDataView train = ml.Rows(150), test = ml.Rows(12, seed: 2);
        var model = estimator.Pipeline(ml).Fit(train);
        Directory.CreateDirectory(Path.GetDirectoryName(stem));
        ml.Model.Save(model, train.Schema, $"{stem}.zip");
        File.WriteAllLines($"{stem}.tsv", [string.Join('\t', estimator.Outputs), .. Cells.Rows(model.Transform(test), estimator.Outputs)]);
        using FileStream rows = File.Create($"{stem}.idv");
        ml.Data.SaveAsBinary(test, rows);
    }

    private static string SourceFolder([CallerFilePath] string file = "") => Path.Combine(Path.GetDirectoryName(file), "SavedModels");
}
