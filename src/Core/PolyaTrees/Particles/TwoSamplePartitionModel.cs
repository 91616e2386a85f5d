namespace MLNet.TreeFlow;

/// <summary>Scores a cut in each of the states of <see cref="TwoSamplePrior"/>.</summary>
internal sealed class TwoSamplePartitionModel(ParticleSettings settings, int rows) : PartitionModel(TwoSamplePrior.Chain(settings.Depth), groups: 2)
{
    public const int Differ = 0;

    /// <summary>The rows that a cut's prior counts for: the paper's ν.</summary>
    public const double Precision = 1;

    private readonly CutEvidence _evidence = new([Precision], settings.Bins, rows);

    public override void Score(int cut, SplitCounts counts, Span<double> logs)
    {
        _evidence.Write(cut, counts.Left - counts.SecondLeft, counts.Right - counts.SecondRight, logs[..1]);
        _evidence.Write(cut, counts.SecondLeft, counts.SecondRight, logs[1..2]);
        _evidence.Write(cut, counts.Left, counts.Right, logs[2..3]);

        // Groups that differ are scored apart. In both other states they are scored as one sample.
        logs[Differ] = logs[0] + logs[1];
        logs[1] = logs[2];
    }
}
