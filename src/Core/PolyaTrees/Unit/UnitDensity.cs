namespace MLNet.TreeFlow;

/// <summary>
/// A fitted Bayesian density on the unit cube: the posterior predictive of one Pólya-tree model. It is immutable, and
/// scores without allocating. A model without groups ignores every group argument.
/// </summary>
internal abstract class UnitDensity
{
    /// <summary>The group code that asks for the density common to all groups.</summary>
    public const int Common = -1;

    public const int MostDimensions = 100;

    /// <summary>More points average a box better, and each costs one density. It is a power of two, which the strides rely on.</summary>
    private const int PointsPerBox = 64;

    /// <summary>Each side's stride is the last one's times this. An odd stride visits every slice of a side once.</summary>
    private const int StrideFactor = 19;

    /// <summary>The strides recur after so many sides, and each new cycle is shifted, so that no two sides are alike.</summary>
    private const int StridesInCycle = 16;
    private const int CycleShift = 7;

    public abstract int Dimensions { get; }

    /// <summary>The log marginal likelihood of the training rows, as a ratio to the uniform density.</summary>
    public abstract double LogEvidence { get; }

    /// <summary>For a tree centred on a parametric family, the log Bayes factor of the tree against the family.</summary>
    public virtual double? LogBayesFactor => null;

    /// <summary>Group codes run from <see cref="Common"/> to one below this.</summary>
    public virtual int GroupCount => 0;

    /// <summary>The finite log-density at a point of the closed cube.</summary>
    public abstract double LogDensity(ReadOnlySpan<double> point, int group = Common);

    /// <summary>
    /// The log of the mean density over a box, which is how a discrete value gets its probability. A side whose ends
    /// are equal is a point. This averages over a Latin hypercube; a model that can integrate exactly overrides it.
    /// </summary>
    public virtual double LogMeanDensity(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, int group = Common)
    {
        Span<double> point = stackalloc double[Dimensions];
        Span<double> logs = stackalloc double[PointsPerBox];
        for (int i = 0; i < logs.Length; i++)
        {
            int stride = 1;
            for (int j = 0; j < point.Length; j++)
            {
                int slice = ((i * stride) + (j / StridesInCycle * CycleShift)) % PointsPerBox;
                point[j] = lower[j] + ((upper[j] - lower[j]) * (slice + 0.5) / PointsPerBox);
                stride = stride * StrideFactor % PointsPerBox;
            }

            logs[i] = LogDensity(point, group);
        }

        return Softmax.LogMean(logs);
    }

    /// <summary>Draws one point from the predictive density.</summary>
    public abstract void Sample(Rng rng, Span<double> point, int group = Common);

    /// <summary>In one dimension, the predictive CDF.</summary>
    public abstract double Cdf(double unit, int group = Common);

    /// <summary>
    /// In one dimension, the CDF of one density drawn from the posterior.
    /// The draws average to <see cref="Cdf"/>, unless they are for a band, and so keep to <see cref="BandPrecision"/>.
    /// </summary>
    public abstract PiecewiseLinearMap DrawCdf(Rng rng, int group = Common, bool forBand = false);

    /// <summary>The coefficient of variation of the groups' densities at a point.</summary>
    public virtual double Dispersion(ReadOnlySpan<double> point) => 0;

    public void Write(ModelWriter writer)
    {
        writer.Write((int)Kind);
        WriteBody(writer);
    }

    /// <summary>Reads any kind of density. Each kind's reader rejects whatever no fit could have made.</summary>
    public static UnitDensity Read(ModelReader reader)
    {
        UnitDensity? density = reader.ReadEnum<UnitDensityKind>() switch
        {
            UnitDensityKind.Adaptive => ExactTreeDensity.Read(reader, midpoints: true),
            UnitDensityKind.Median => ExactTreeDensity.Read(reader, midpoints: false),
            UnitDensityKind.HiddenMarkov => HiddenMarkovDensity.Read(reader),
            UnitDensityKind.Hierarchical => HierarchicalDensity.Read(reader),
            UnitDensityKind.Centered => CenteredDensity.Read(reader),
            UnitDensityKind.Recursive => RecursiveDensity.Read(reader),
            UnitDensityKind.Bernstein => BernsteinDensity.Read(reader),
            _ => null,
        };
        ModelReader.Require(density is not null, "its kind of density is unknown");
        return density;
    }

    protected abstract UnitDensityKind Kind { get; }

    protected abstract void WriteBody(ModelWriter writer);

    /// <summary>The <see cref="Cdf"/> of a model whose <see cref="LogMeanDensity"/> is exact.</summary>
    protected double CdfByMeanDensity(double unit, int group) => Math.Clamp(unit * Math.Exp(LogMeanDensity([0], [unit], group)), 0, 1);
}
