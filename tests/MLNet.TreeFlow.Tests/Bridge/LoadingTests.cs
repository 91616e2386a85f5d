using System.Diagnostics;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.ML;

namespace MLNet.TreeFlow.Tests;

public class LoadingTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void Every_pipeline_loads_in_a_new_process_with_no_registration()
    {
        using var folder = new TemporaryFolder();
        IDataView train = _ml.Rows(200), test = _ml.Rows(10, seed: 2);
        using (FileStream stream = File.Create(folder.File("rows.idv")))
            _ml.Data.SaveAsBinary(test, stream);
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [typeof(Program).Assembly.Location, folder.File("rows.idv")])
        {
            RedirectStandardOutput = true,
        };
        var expected = new List<string>();
        foreach (EstimatorCase estimator in EstimatorCase.All)
        {
            var model = estimator.Pipeline(_ml).Fit(train);
            _ml.Model.Save(model, train.Schema, folder.File(estimator.Name));
            start.ArgumentList.Add(folder.File(estimator.Name));
            expected.AddRange(Cells.Rows(model.Transform(_ml.Data.LoadFromBinary(folder.File("rows.idv")))));
        }

        using var process = Process.Start(start);
        string[] lines = process.StandardOutput.ReadToEnd().Split(Environment.NewLine, StringSplitOptions.RemoveEmptyEntries);
        process.WaitForExit();

        Assert.Equal(0, process.ExitCode);
        Assert.Equal(expected, lines.Select(line => Encoding.UTF8.GetString(Convert.FromHexString(line))));
    }

    [Fact]
    public void A_prediction_engine_pool_serves_a_saved_pipeline()
    {
        using var folder = new TemporaryFolder();
        IDataView train = _ml.Rows(200);
        var model = EstimatorCase.Named("anomaly").Pipeline(_ml).Fit(train);
        _ml.Model.Save(model, train.Schema, folder.File("model.zip"));
        var services = new ServiceCollection();
        services.AddPredictionEnginePool<TestRow, AnomalyOutput>().FromFile(folder.File("model.zip"));
        using ServiceProvider provider = services.BuildServiceProvider();
        var pool = provider.GetRequiredService<PredictionEnginePool<TestRow, AnomalyOutput>>();

        float[] scores = [.. TestRow.Draw(200).AsParallel().AsOrdered().Select(row => pool.Predict(row).Score)];

        Assert.Equal(model.Transform(train).GetColumn<float>("Score"), scores);
    }

    [Fact]
    public void A_stage_is_saved_alone_or_between_others()
    {
        IDataView train = _ml.Rows(200);
        ITransformer alone = _ml.Transforms.TreeFlowDensity().Fit(train);
        ITransformer between = _ml.Transforms.NormalizeMeanVariance("Features")
            .Append(_ml.Transforms.TreeFlowDensity(residualColumnName: "Features"))
            .Append(_ml.AnomalyDetection.Trainers.TreeFlow(["Features", "LogDensity"]))
            .Append(_ml.Regression.Trainers.FastTree("Real", numberOfTrees: 5))
            .Fit(train);

        Assert.IsType<TreeFlowDensityTransformer>(Fixtures.Load(_ml.Save(alone, train.Schema)));
        Assert.All([alone, between], model => Assert.Equal(Cells.Rows(model.Transform(train)), Cells.Rows(Fixtures.Load(_ml.Save(model)).Transform(train))));
    }
}
