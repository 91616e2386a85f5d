namespace MLNet.TreeFlow;

/// <summary>The three states of a two-sample tree (Awaya and Ma 2024, eq. 3 and F.2.1): the groups differ, agree here, or agree from here down.</summary>
internal sealed class TwoSamplePartitionModel(ParticleSettings settings, int rows) : PartitionModel(Prior(settings.Depth), groups: 2)
{
    public const int Differ = 0;

    /// <summary>ν.</summary>
    public const double Precision = 1;

    /// <summary>γ.</summary>
    private const double DifferenceProbability = 0.3;

    /// <summary>ρ.</summary>
    private const double StopProbability = 0.3;

    private readonly CutEvidence _evidence = new([Precision], settings.Bins, rows);

    public override void Score(int cut, SplitCounts counts, Span<double> logs)
    {
        _evidence.Write(cut, counts.Left - counts.SecondLeft, counts.Right - counts.SecondRight, logs[..1]);
        _evidence.Write(cut, counts.SecondLeft, counts.SecondRight, logs[1..2]);
        _evidence.Write(cut, counts.Left, counts.Right, logs[2..3]);
        (logs[Differ], logs[1]) = (logs[0] + logs[1], logs[2]);
    }

    /// <summary>The states' prior down to a depth. Multi-resolution scanning has the same.</summary>
    public static StateChain Prior(int depth)
    {
        static double[] Row(double differ) => [(1 - StopProbability) * differ, (1 - StopProbability) * (1 - differ), StopProbability];
        double[] first = Row(DifferenceProbability);
        return new(first, [.. Enumerable.Range(1, depth).Select(double[] (k) => [.. first, .. Row(Math.ScaleB(DifferenceProbability, -k)), 0, 0, 1])]);
    }
}
