namespace MLNet.TreeFlow;

/// <summary>The prior of an exact density tree, as the few numbers that are saved.</summary>
internal abstract record TreePrior
{
    public const int MostStates = 16;
    public const double MostStickiness = 20;
    public const double LeastConcentration = 1e-3;
    public const double MostConcentration = 1e6;

    // The tags of saved priors. A number never changes its meaning.
    private const int AdaptiveTag = 1;
    private const int StoppingTag = 2;
    private const int ClassicalTag = 3;

    public abstract AdaptiveStates States();

    public abstract StateChain Chain();

    public abstract void Write(ModelWriter writer);

    public static TreePrior Read(ModelReader reader) => reader.ReadInt32(AdaptiveTag, ClassicalTag) switch
    {
        AdaptiveTag => new Adaptive(reader.ReadInt32(2, MostStates), reader.ReadDouble(0, MostStickiness)),
        StoppingTag => new Stopping(reader.ReadDouble(LeastConcentration, MostConcentration), reader.ReadDouble(0, 1)),
        _ => new Classical(reader.ReadDouble(LeastConcentration, MostConcentration)),
    };

    /// <summary>Returns the prior with the most evidence, the earliest on a tie.</summary>
    /// <param name="tree">The counts.</param>
    /// <param name="families">The candidates. Those of one family differ only in their chain, and so share their node scores.</param>
    /// <param name="context">The threads.</param>
    public static TreePrior Best(CountTree tree, TreePrior[][] families, TrainingContext context)
    {
        if (families is [[var only]])
            return only;
        Action step = context.StartStage("Tuning the smoothness", families.Sum(family => family.Length));
        return context.Map(families.Length, index =>
        {
            double[] logScores = families[index][0].States().Score(tree, meanShares: false).LogScores;
            return Array.ConvertAll(families[index], prior =>
            {
                context.ThrowIfCancelled();
                double logEvidence = new TreePosterior(tree, prior.Chain(), logScores).LogEvidence;
                step();
                return (Prior: prior, LogEvidence: logEvidence);
            });
        }).SelectMany(family => family).MaxBy(tried => tried.LogEvidence).Prior;
    }

    /// <summary>The Markov adaptive tree of Ma (2017), with I states and stickiness β.</summary>
    public sealed record Adaptive(int StateCount, double Stickiness) : TreePrior
    {
        public override AdaptiveStates States() => AdaptiveStates.Sliced(StateCount);

        public override StateChain Chain() => StateChain.Increasing(StateCount, Stickiness);

        public override void Write(ModelWriter writer)
        {
            writer.Write(AdaptiveTag);
            writer.Write(StateCount);
            writer.Write(Stickiness);
        }
    }

    /// <summary>The optional tree: one precision, and a probability ρ of stopping in each box.</summary>
    public sealed record Stopping(double Precision, double Probability) : TreePrior
    {
        public override AdaptiveStates States() => new([[Precision], []]);

        public override StateChain Chain() => StateChain.Stopping(Probability);

        public override void Write(ModelWriter writer)
        {
            writer.Write(StoppingTag);
            writer.Write(Precision);
            writer.Write(Probability);
        }
    }

    /// <summary>The classical tree: Beta(ck², ck²) at level k = 1, 2 and so on.</summary>
    public sealed record Classical(double Concentration) : TreePrior
    {
        public override AdaptiveStates States() => new([[2 * Concentration]], growth: 2);

        public override StateChain Chain() => new([1], [1]);

        public override void Write(ModelWriter writer)
        {
            writer.Write(ClassicalTag);
            writer.Write(Concentration);
        }
    }
}
