namespace MLNet.TreeFlow;

/// <summary>
/// The hidden Markov Pólya tree (Awaya and Ma 2024). It learns which column to cut and where, by sampling partitions,
/// and so takes up to 100 columns. The fit depends on the seed, and its time is linear in the rows, columns and particles.
/// </summary>
public sealed record HiddenMarkovPolyaTree : PolyaTreeMethod
{
    private static readonly ParticleSettings Defaults = new();

    /// <summary>The partitions that are grown side by side (M), from 1 to 100,000; 100 by default. More find better partitions.</summary>
    public int NumberOfParticles { get; init; } = Defaults.Particles;

    /// <summary>The most partitions that the model keeps, 32 by default. More give a smoother density, and a larger and slower model.</summary>
    public int NumberOfTrees { get; init; } = 32;

    /// <summary>The most times that a box is cut (K), from 1 to 30; 15 by default.</summary>
    public int MaximumDepth { get; init; } = Defaults.Depth;

    /// <summary>
    /// A box is cut only if it holds twice this many rows.
    /// By default it must hold a tenth of the square root of the number of rows, and at least 5.
    /// </summary>
    public int? MinimumExampleCountPerLeaf { get; init; }

    /// <summary>Cuts fall between this many equal slices of a box's side (N_L): an even number from 2 to 64, and 32 by default.</summary>
    public int NumberOfBins { get; init; } = Defaults.Bins;

    /// <summary>How strongly boxes with many rows prefer to be cut in the middle (η), from 0 to 1; 0.01 by default.</summary>
    public double MidpointPreference { get; init; } = Defaults.MidpointPull;

    internal override void Validate()
    {
        Check.Between(NumberOfParticles, 1, 100_000, nameof(NumberOfParticles));
        Check.AtLeast(NumberOfTrees, 1, nameof(NumberOfTrees));
        Check.Between(MaximumDepth, 1, ParticleSettings.MostDepth, nameof(MaximumDepth));
        Check.Between(MinimumExampleCountPerLeaf ?? 1, 1, int.MaxValue / 2, nameof(MinimumExampleCountPerLeaf));
        bool areBinsAllowed = NumberOfBins is >= 2 and <= ParticleSettings.MostBins && NumberOfBins % 2 == 0;
        Check.That(areBinsAllowed, NumberOfBins, nameof(NumberOfBins), $"an even number from 2 to {ParticleSettings.MostBins}");
        Check.Between(MidpointPreference, 0, 1, nameof(MidpointPreference));
    }

    internal override UnitDensity Fit(UnitSample sample, TrainingContext context)
    {
        // The smallest boxes take most of the time, and matter less the more rows there are.
        int fewestRows = (2 * MinimumExampleCountPerLeaf) ?? Math.Max(Defaults.FewestRows, (int)Math.Sqrt(sample.RowCount) / 10);
        var settings = new ParticleSettings
        {
            Particles = NumberOfParticles,
            Depth = MaximumDepth,
            FewestRows = fewestRows,
            Bins = NumberOfBins,
            MidpointPull = MidpointPreference,
        };
        return HiddenMarkovDensity.Fit(sample, settings, NumberOfTrees, context);
    }
}
