using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Diagnosers;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace MLNet.TreeFlow.Benchmarks;

/// <summary>The inner loops of Core. A kernel that works in place first copies its input, and the copy is timed with it.</summary>
public class KernelBenchmarks
{
    private const int Rows = 4096;
    private const int Columns = 10;
    private const int Bins = 64;
    private const int Batch = 32;
    private const int Units = NetworkTrainer.HiddenUnits;

    private readonly Rng _rng = new(1);
    private readonly float[] _points, _targets, _weights, _counts, _layer;
    private readonly float[] _floats = new float[Rows * Columns], _curvature = new float[Rows];
    private readonly double[] _values, _doubles = new double[Rows];
    private readonly int[] _order = [.. Enumerable.Range(0, Rows)], _rows = new int[Rows], _scratch = new int[Rows];
    private readonly TreeMap _map;
    private readonly TreeEnsemble _ensemble;
    private readonly Network _network;
    private readonly ClassColumn _column;
    private readonly ShiftedPolyaTreeEvidence _evidence = new();

    public KernelBenchmarks()
    {
        (_points, _weights, _layer) = (Uniform(Rows * Columns), Uniform(Rows), Uniform((Units + 1) * Units));
        _targets = Array.ConvertAll(Uniform(Rows), MathF.Round);
        _counts = Array.ConvertAll(Uniform(Bins), value => MathF.Round(100 * value));
        _values = Array.ConvertAll(_order, _ => _rng.NextNormal());
        _map = new([.. Subtree(depth: 6)]);
        _ensemble = new([.. Enumerable.Range(0, 100).Select(_ => BalancedTree(splits: 19))], 0);
        _network = new(_order[..Columns], [Uniform((Columns + 1) * Units), _layer, Uniform(Units + 1)]);
        _column = ClassColumn.Of(_values, Array.ConvertAll(_targets, target => (int)target));
    }

    /// <summary>Runs the cases in this process, and returns the exit code. The arguments are BenchmarkDotNet's.</summary>
    internal static int Run(string[] args)
    {
        Job job = Job.Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(120)).WithWarmupCount(4).WithIterationCount(8).WithEvaluateOverhead(false);
        DirectoryInfo artifacts = Directory.CreateTempSubdirectory();
        try
        {
            var config = ManualConfig.CreateEmpty().AddJob(job).AddLogger(ConsoleLogger.Default).AddColumnProvider(DefaultColumnProviders.Instance)
                .AddDiagnoser(MemoryDiagnoser.Default).WithArtifactsPath(artifacts.FullName);
            var summaries = BenchmarkSwitcher.FromTypes([typeof(KernelBenchmarks)]).Run(args.Length > 0 ? args : ["--filter", "*"], config);
            var reports = summaries.SelectMany(summary => summary.Reports).ToArray();
            return reports.Length > 0 && reports.All(report => report.Success) ? 0 : 1;
        }
        finally
        {
            artifacts.Delete(recursive: true);
        }
    }

    [Benchmark(OperationsPerInvoke = Rows, Description = "TreeMap.Apply, depth 6, per row")]
    public void TreeMapApply()
    {
        _points.CopyTo(_floats, 0);
        _map.Apply<float>(_floats, Rows, Rows, _doubles);
    }

    [Benchmark(OperationsPerInvoke = Rows, Description = "NodeRows.Count, 64 bins, per row")]
    public void NodeRowsCount()
    {
        Array.Clear(_floats, 0, Bins);
        NodeRows.Count(_points, _order, null, 0, 1, _floats.AsSpan(0, Bins));
    }

    [Benchmark(OperationsPerInvoke = Rows, Description = "NodeRows.Partition, per row")]
    public int NodeRowsPartition()
    {
        _order.CopyTo(_rows, 0);
        return NodeRows.Partition(_points, _rows, 0.5f, _scratch);
    }

    [Benchmark(Description = "SplitEvidence.Score, 64 bins")]
    public void SplitEvidenceScore()
    {
        _counts.CopyTo(_floats, 0);
        SplitEvidence.For(Bins).Score(_floats.AsSpan(0, Bins));
    }

    [Benchmark(OperationsPerInvoke = Rows, Description = "KeySort.Sort, 4096 normal keys, per key")]
    public void KeySortSort()
    {
        _values.CopyTo(_doubles, 0);
        _order.CopyTo(_rows, 0);
        KeySort.Sort(_doubles, _rows);
    }

    [Benchmark(OperationsPerInvoke = Rows, Description = "TreeEnsemble.Predict, 100 trees of 20 leaves")]
    public double TreeEnsemblePredict() => PredictAll(_ensemble);

    [Benchmark(OperationsPerInvoke = Rows, Description = "Network.Predict, 10 inputs, two hidden layers")]
    public double NetworkPredict() => PredictAll(_network);

    [Benchmark(Description = "MatrixProduct.Multiply, a hidden layer by a batch")]
    public void MatrixProductMultiply() => MatrixProduct.Multiply(_layer, 1, Units, _points, Units, Units + 1, Batch, _floats);

    [Benchmark(OperationsPerInvoke = Rows, Description = "Logistic.Errors, per row")]
    public double LogisticErrors() => Logistic.Errors(_points.AsSpan(0, Rows), _targets, _weights, _floats, _curvature);

    [Benchmark(Description = "Shifted evidence, a sorted column of 4096 rows")]
    public double ShiftedEvidence() => _evidence.LogBayesFactor(_column, 0);

    private double PredictAll(Predictor predictor)
    {
        double sum = 0;
        for (int row = 0; row < Rows; row++)
            sum += predictor.Predict(_points.AsSpan(row * Columns, Columns));
        return sum;
    }

    private float[] Uniform(int count) => [.. Enumerable.Range(0, count).Select(_ => (float)_rng.NextDouble())];

    private IEnumerable<TreeNode> Subtree(int depth)
    {
        float Share() => (float)(0.3 + (0.4 * _rng.NextDouble()));
        return depth == 0 ? [TreeNode.Leaf] : [new(_rng.Next(Columns), Share(), Share()), .. Subtree(depth - 1), .. Subtree(depth - 1)];
    }

    private RegressionTree BalancedTree(int splits)
    {
        int[] Children(int side) => [.. _order[..splits].Select(at => (2 * at) + side).Select(child => child < splits ? child : ~(child - splits))];
        return new([.. _order[..splits].Select(_ => _rng.Next(Columns))], Uniform(splits), Children(1), Children(2), Uniform(splits + 1));
    }
}
