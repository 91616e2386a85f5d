using System.Reflection;

namespace MLNet.TreeFlow.Tests;

/// <summary>How every estimator treats its <c>MLContext</c>, its shared options and its training data.</summary>
public class TrainingTests
{
    public static TheoryData<string> Estimators => EstimatorCase.Names;

    [Theory]
    [MemberData(nameof(Estimators))]
    public void The_seed_comes_from_the_context_unless_the_options_have_one(string name)
    {
        // The small budget makes even an estimator that draws no random numbers depend on the seed.
        byte[] Fit(int contextSeed, int? seed = null)
        {
            var ml = new MLContext(contextSeed);
            return ContractTests.Bytes(EstimatorCase.Named(name).Pipeline(ml, TableCase.All[0], new TreeFlowOptions { Seed = seed, MemoryBudgetInBytes = 8000 }).Fit(ml.Rows(400)));
        }

        Assert.Equal(Fit(1), Fit(1));
        Assert.NotEqual(Fit(1), Fit(2));
        Assert.Equal(Fit(1, seed: 5), Fit(2, seed: 5));
        Assert.NotEqual(Fit(1, seed: 5), Fit(1, seed: 6));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Training_reads_the_data_once_and_reports_progress(string name)
    {
        var ml = new MLContext(1);
        var data = new WatchedView(ml.Rows(300));
        var reports = new List<TrainingProgress>();

        EstimatorCase.Named(name).Create(ml, TableCase.All[0], new TreeFlowOptions { Progress = new Listener(reports.Add) }).Fit(data);

        Assert.DoesNotContain("Colour", Assert.Single(data.Passes));
        Assert.Contains(reports, report => report.Completed > 0);
        Assert.All(reports, report => Assert.InRange(report.Completed, 0, report.Total));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Past_the_memory_budget_a_sample_is_used_and_logged(string name)
    {
        var ml = new MLContext(1);
        List<string> warnings = ml.Warnings();

        EstimatorCase.Named(name).Create(ml, TableCase.All[0], new TreeFlowOptions { MemoryBudgetInBytes = 10_000 }).Fit(ml.Rows(2000));

        Assert.Single(warnings, warning => warning.Contains("MemoryBudgetInBytes (10,000)", StringComparison.Ordinal) && warning.Contains("2,000 rows", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void A_token_cancels_a_fit_under_way(string name)
    {
        var ml = new MLContext(1);
        using var source = new CancellationTokenSource();
        var options = new TreeFlowOptions { CancellationToken = source.Token, Progress = new Listener(_ => source.Cancel()) };

        Assert.ThrowsAny<OperationCanceledException>(() => EstimatorCase.Named(name).Pipeline(ml, shared: options).Fit(ml.Rows(300)));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void The_context_cancels_a_fit_under_way(string name)
    {
        // AutoML and Microsoft.ML.Experimental stop a trial through this method.
        var ml = new MLContext(1);
        MethodInfo cancel = typeof(MLContext).GetMethod("CancelExecution", BindingFlags.Instance | BindingFlags.NonPublic);
        var options = new TreeFlowOptions { Progress = new Listener(_ => cancel.Invoke(ml, null)) };

        Assert.ThrowsAny<OperationCanceledException>(() => EstimatorCase.Named(name).Create(ml, TableCase.All[0], options).Fit(ml.Rows(300)));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void Endless_data_can_be_cancelled_while_it_is_read(string name)
    {
        var ml = new MLContext(1);
        using var source = new CancellationTokenSource();
        IEnumerable<TestRow> Endless()
        {
            for (TestRow[] rows = TestRow.Draw(100); ; source.Cancel())
            {
                foreach (TestRow row in rows)
                    yield return row;
            }
        }

        IEstimator<ITransformer> estimator = EstimatorCase.Named(name).Create(ml, TableCase.All[0], new TreeFlowOptions { CancellationToken = source.Token });
        Assert.ThrowsAny<OperationCanceledException>(() => estimator.Fit(ml.Data.LoadFromEnumerable(Endless())));
    }

    [Theory]
    [MemberData(nameof(Estimators))]
    public void A_weight_of_zero_equals_removing_the_row(string name)
    {
        var estimator = EstimatorCase.Named(name);
        TableCase table = new[] { new TableCase("weighted", "Features", "Colour") { Weight = "Weight" } }.Concat(TableCase.All).FirstOrDefault(t => t.Weight is not null && estimator.Accepts(t));
        if (table is null)
            return;
        TestRow[] rows = TestRow.Draw(400);
        foreach (TestRow row in rows.Where(row => row.Weight == 0))
            row.Colour = "only in rows that do not count";
        byte[] Fit(IEnumerable<TestRow> some) =>
            ContractTests.Bytes(estimator.Pipeline(new MLContext(1), table).Fit(new MLContext().Data.LoadFromEnumerable(some)));

        Assert.Equal(Fit(rows.Where(row => row.Weight > 0)), Fit(rows));
    }

    [Theory]
    [MemberData(nameof(EstimatorCase.NamesWithoutGroups), MemberType = typeof(EstimatorCase))]
    public void A_sparse_vector_trains_and_scores_like_its_dense_twin(string name)
    {
        var estimator = EstimatorCase.Named(name);
        string[] Score(string trainOn, string scoreOn)
        {
            var ml = new MLContext(1);
            IDataView As(string column, IDataView data) => ml.Transforms.CopyColumns("Input", column).Fit(data).Transform(data);
            ITransformer model = estimator.Create(ml, new("twin", "Input"), new TreeFlowOptions { Seed = 1 }).Fit(As(trainOn, ml.Rows(300)));
            return Cells.Rows(model.Transform(As(scoreOn, ml.Rows(50, seed: 2))), estimator.Outputs);
        }

        Assert.Equal(Score("DenseTwin", "Sparse"), Score("Sparse", "DenseTwin"));
    }

    private sealed class Listener(Action<TrainingProgress> report) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => report(value);
    }
}
