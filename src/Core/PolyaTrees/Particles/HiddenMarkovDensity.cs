namespace MLNet.TreeFlow;

/// <summary>The predictive density of a hidden Markov Pólya tree, averaged over sampled partitions (Awaya and Ma 2024, Proposition 3.2).</summary>
internal sealed class HiddenMarkovDensity : UnitDensity
{
    /// <summary>Deep boxes are many and nearly flat. Leaving flat those that move under this share of their mass keeps the model small.</summary>
    private const double FlatTolerance = 0.02;

    private readonly int _bins;
    private readonly PartitionMixture _mixture;
    private readonly BoxMixture _predictive;

    // Kept in one dimension only, for credible bands.
    private readonly LinePartition[] _lines;

    private HiddenMarkovDensity(int dimensions, int bins, double logEvidence, PartitionMixture mixture, LinePartition[] lines)
    {
        Dimensions = dimensions;
        LogEvidence = logEvidence;
        _bins = bins;
        _mixture = mixture;
        _predictive = mixture.ToDensity(dimensions, bins);
        _lines = lines;
    }

    public override int Dimensions { get; }

    public override double LogEvidence { get; }

    protected override UnitDensityKind Kind => UnitDensityKind.HiddenMarkov;

    public static HiddenMarkovDensity Fit(
        UnitSample sample, ParticleSettings settings, int mostTrees, TrainingContext context, double tolerance = FlatTolerance)
    {
        var rng = new Rng(context.Seed);
        var (trees, logEvidence) = PartitionSampler.Run(sample, new DensityPartitionModel(settings.Bins, sample.RowCount), settings, rng.Fork(0), context);
        if (trees.Length > mostTrees)
        {
            int[] picks = rng.Fork(1).ChooseEvenly([.. trees.Select(tree => tree.Weight)], 1, mostTrees);
            trees = [.. picks.GroupBy(pick => pick).Select(same => trees[same.Key] with { Weight = (double)same.Count() / mostTrees })];
        }

        double[][] masses = context.Map(trees.Length, t =>
        {
            var (logScores, meanShares) = DensityPartitionModel.States.Score(trees[t].Tree);
            return new TreePosterior(trees[t].Tree, DensityPartitionModel.Prior, logScores).Masses(meanShares);
        });

        bool line = sample.Dimensions == 1;
        var mixture = new PartitionMixture();
        for (int t = 0; t < trees.Length; t++)
            mixture.Add(trees[t].Tree, masses[t], trees[t].Weight, settings.Bins, line ? 0 : tolerance);
        return new(sample.Dimensions, settings.Bins, logEvidence, mixture, line ? [.. trees.Select(tree => new LinePartition(tree.Tree, tree.Weight))] : []);
    }

    public override double LogDensity(ReadOnlySpan<double> point, int group = Common) => _predictive.LogDensity(point);

    public override double LogMeanDensity(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, int group = Common) =>
        _predictive.LogMeanDensity(lower, upper);

    public override void Sample(Rng rng, Span<double> point, int group = Common) => _predictive.Sample(rng, point);

    public override double Cdf(double unit, int group = Common) => CdfByMeanDensity(unit, group);

    public override PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false) =>
        _lines[rng.Choose(Array.ConvertAll(_lines, line => line.Weight))].DrawCdf(rng, forBand);

    public static new HiddenMarkovDensity Read(ModelReader reader)
    {
        int dimensions = reader.ReadInt32(1, MostDimensions);
        int bins = reader.ReadInt32(2, ParticleSettings.MostBins);
        double logEvidence = reader.ReadDouble();
        var mixture = PartitionMixture.Read(reader, dimensions, bins);
        LinePartition[] lines = reader.ReadList(() => LinePartition.Read(reader, bins));
        ModelReader.Require(lines.Length > 0 == (dimensions == 1), "its trees do not match its columns");
        return new(dimensions, bins, logEvidence, mixture, lines);
    }

    protected override void WriteBody(ModelWriter writer)
    {
        writer.Write(Dimensions);
        writer.Write(_bins);
        writer.Write(LogEvidence);
        _mixture.Write(writer, _bins);
        writer.WriteList(_lines, line => line.Write(writer, _bins));
    }
}
