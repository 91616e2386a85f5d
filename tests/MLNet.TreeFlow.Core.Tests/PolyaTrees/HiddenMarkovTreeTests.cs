namespace MLNet.TreeFlow.Core.Tests;

public class HiddenMarkovTreeTests
{
    private static readonly ParticleSettings OneMidpointTree = new() { Particles = 1, Depth = 2, Bins = 2, FewestRows = 1 };

    // Every box of every tree in the enumeration has rows, and most rows crowd into two corners, so that siblings inform each other.
    private static readonly double[][] Crowded =
    [
        .. Synthetic.Draw(24, rng => rng.Next(2) is var group && rng.NextDouble() < 0.6
            ? [0.2 * rng.NextDouble(), 0.6 * rng.NextDouble(), group]
            : [0.8 + (0.2 * rng.NextDouble()), (0.4 * group) + (0.6 * rng.NextDouble()), group]),
        [0.4, 0.9, 0], [0.6, 0.1, 1],
    ];

    [Fact]
    public void The_weight_is_the_exact_evidence_where_ancestors_alone_would_give_2_702057()
    {
        var sample = new UnitSample([[.. Enumerable.Repeat(0.1, 10), .. Enumerable.Repeat(0.9, 10)]]);
        Assert.Equal(4.953142, HiddenMarkovDensity.Fit(sample, OneMidpointTree, 1, Context()).LogEvidence, 1e-6);
    }

    [Fact]
    public void One_column_with_midpoint_cuts_is_the_exact_adaptive_tree()
    {
        // Enough rows to pass every table of counts.
        var sample = UnitSamples.Of(Synthetic.Draw(5000, rng => [Math.Pow(rng.NextDouble(), 3)]));
        UnitDensity exact = new AdaptivePolyaTree { MaximumDepth = 8, NumberOfStates = 5, Stickiness = 0.1 }.Fit(sample, Context());
        var sampled = HiddenMarkovDensity.Fit(sample, OneMidpointTree with { Depth = 8, Particles = 3 }, 3, Context());

        Assert.Equal(exact.LogEvidence, sampled.LogEvidence, 1e-7);
        Assert.All(Enumerable.Range(0, 101).Select(i => i / 100.0), x =>
        {
            Assert.Equal(exact.LogDensity([x]), sampled.LogDensity([x]), 1e-6);
            Assert.Equal(exact.Cdf(x), sampled.Cdf(x), 1e-6);
        });
    }

    [Fact]
    public void A_deep_particle_carries_the_evidence_of_the_upward_pass()
    {
        // Without a pull every cut on offer is as likely: 31 on each of the 3 axes, or below a midpoint cut only the midpoints.
        static double LogPrior(CountTree tree, int box, bool midpointsOnly)
        {
            if (box == CountTree.Leaf)
                return 0;
            BoxSplit split = tree.Splits[box];
            bool isMidpoint = split.Share == 0.5;
            Assert.True(isMidpoint || !midpointsOnly);
            return LogPrior(tree, split.Left, isMidpoint) + LogPrior(tree, split.Right, isMidpoint) - Math.Log(midpointsOnly ? 3 : 3 * 31);
        }

        var settings = new ParticleSettings { Particles = 4, MidpointPull = 0 };
        var sample = UnitSamples.Of(Curved(3000, 3));
        Assert.All(PartitionSampler.Run(sample, new DensityPartitionModel(32, 3000), settings, new(1), Context()).Trees, sampled =>
        {
            var posterior = new TreePosterior(sampled.Tree, DensityPartitionModel.Prior, DensityPartitionModel.States.Score(sampled.Tree).LogScores);
            Assert.InRange(sampled.Tree.Splits.ToArray().Count(split => split.Share != 0.5), 100, sampled.Tree.BoxCount - 1);
            Assert.Equal(posterior.LogEvidence + LogPrior(sampled.Tree, sampled.Tree.Root, midpointsOnly: false), sampled.LogJoint, 1e-6);
        });
    }

    [Fact]
    public void Trees_evidence_and_density_converge_to_the_enumeration()
    {
        var trees = PartitionEnumeration.Density.Trees(Crowded);
        double evidence = PartitionEnumeration.Density.Evidence(Crowded);
        var (sampled, logEvidence) = PartitionSampler.Run(Sample(Crowded), new DensityPartitionModel(4, Crowded.Length), PartitionEnumeration.Settings, new(1), Context());

        Assert.Equal(Math.Log(evidence), logEvidence, 0.06);
        Assert.All(sampled, one =>
        {
            BoxSplit root = one.Tree.Splits[one.Tree.Root];
            var (prior, own) = trees[(Split.Of(root, 4), Split.Of(one.Tree.Splits[root.Left], 4), Split.Of(one.Tree.Splits[root.Right], 4))];
            Assert.Equal(Math.Log(prior * own), one.LogJoint, 1e-8);
            Assert.Equal(prior * own / evidence, one.Weight, 0.02);
        });

        var density = HiddenMarkovDensity.Fit(Sample(Crowded), PartitionEnumeration.Settings, int.MaxValue, Context(), tolerance: 0);
        Assert.All<double[]>([[0.1, 0.1], [0.9, 0.6], [0.45, 0.8]], point =>
        {
            var added = PartitionEnumeration.Density.Trees([.. Crowded, point]);
            Assert.Equal(Math.Log(trees.Sum(tree => tree.Value.Prior * added[tree.Key].Evidence) / evidence), density.LogDensity(point), 0.03);
        });
    }

    [Fact]
    public void Resampling_keeps_each_particles_expected_weight()
    {
        double[] logs = [0, -1, -3, -6, 2];
        var rng = new Rng(1);
        var draws = Enumerable.Range(0, 20_000).Select(_ => PartitionSampler.Resample(logs, rng)).SelectMany(copies => copies).ToLookup(copy => copy.Ancestor);
        Assert.All(logs.Index(), one => Assert.Equal(1, draws[one.Index].Sum(copy => Math.Exp(copy.LogWeight - one.Item)) / 20_000, 0.08));
    }

    [Fact]
    public void Two_samples_give_the_worked_values()
    {
        int[][] quarters = [[6, 2, 1, 1], [1, 1, 2, 6]];
        double[][] rows = [.. from g in Enumerable.Range(0, 2) from q in Enumerable.Range(0, 4) from _ in Enumerable.Range(0, quarters[g][q]) select new[] { (q + 0.5) / 4, g }];
        TwoSampleBox[] boxes = HiddenMarkovTwoSample.Fit(Sample(rows), OneMidpointTree, new(1), Context());

        Assert.Equal(-1.595927, PartitionSampler.Run(Sample(rows), new TwoSamplePartitionModel(OneMidpointTree, 20), OneMidpointTree, new(1), Context()).LogEvidence, 1e-6);
        Assert.Equal(0.187808, NullProbability(rows, OneMidpointTree), 1e-6);
        Assert.Equal(0.794198, boxes[0].Probability, 1e-6);
        Assert.Equal([(0, 0.5, 1), (0, 0.25, 0.5), (0.5, 0.75, 1.0)], boxes.Select(box => (box.Lower[0], box.Cut, box.Upper[0])));
    }

    [Fact]
    public void The_null_probability_converges_to_the_enumeration_and_ignores_the_labels()
    {
        double expected = PartitionEnumeration.TwoSample(mayDiffer: false).Evidence(Crowded) / PartitionEnumeration.TwoSample(mayDiffer: true).Evidence(Crowded);
        double Fit(double[][] rows) => NullProbability(rows, PartitionEnumeration.Settings);

        Assert.InRange(expected, 0.05, 0.95);
        Assert.Equal(expected, Fit(Crowded), 0.01);
        Assert.Equal(Fit(Crowded), Fit([.. Crowded.Select(row => new[] { row[0], row[1], 1 - row[2] })]), 1e-9);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_change_of_dependence_between_two_of_a_dozen_columns_is_found(bool changed)
    {
        double[][] rows = Synthetic.Draw(2000, rng =>
        {
            double[] row = [.. Enumerable.Range(0, 12).Select(_ => rng.NextDouble()), rng.Next(2)];
            row[7] = changed && row[12] == 1 && rng.NextDouble() < 0.6 ? (row[3] + (0.1 * row[7])) % 1 : row[7];
            return row;
        });
        ParticleSettings settings = OneMidpointTree with { Particles = 100, Depth = 5, Bins = 32, FewestRows = 5 };

        Assert.InRange(NullProbability(rows, settings), changed ? 0 : 0.5, changed ? 1e-6 : 1);
        if (changed)
            Assert.Contains(HiddenMarkovTwoSample.Fit(Sample(rows), settings, new(1), Context()).MaxBy(box => box.Probability).Axis, new[] { 3, 7 });
    }

    [Fact]
    public void The_density_integrates_to_one_and_its_draws_follow_it()
    {
        UnitDensity density = new HiddenMarkovPolyaTree { NumberOfParticles = 20, NumberOfBins = 4, MaximumDepth = 3, NumberOfTrees = 8 }.Fit(UnitSamples.Of(Curved(60, 2)), Context());

        // No cut is finer than this grid.
        double[] grid = [.. Enumerable.Range(0, 64).Select(i => (i + 0.5) / 64)];
        double Mass(int columns, int rows) => grid[..columns].Sum(x => grid[..rows].Sum(y => Math.Exp(density.LogDensity([x, y])))) / (64 * 64);
        Assert.Equal(1, Mass(64, 64), 1e-9);
        Assert.Equal(Math.Log(Mass(24, 16) / (0.375 * 0.25)), density.LogMeanDensity([0, 0], [0.375, 0.25]), 1e-9);

        var (rng, point) = (new Rng(1), new double[2]);
        Assert.Equal(Mass(24, 16), Enumerable.Range(0, 20_000).Average(_ =>
        {
            density.Sample(rng, point);
            return point[0] < 0.375 && point[1] < 0.25 ? 1.0 : 0;
        }), 0.012);
    }

    [Fact]
    public void Posterior_draws_average_to_the_cdf()
    {
        UnitDensity density = new HiddenMarkovPolyaTree { NumberOfParticles = 20 }.Fit(UnitSamples.Of(Curved(80, 1)), Context());
        var rng = new Rng(1);
        PiecewiseLinearMap[] draws = [.. Enumerable.Range(0, 1000).Select(_ => density.DrawCdf(rng))];
        Assert.All([0.05, 0.3, 0.8], x => Assert.Equal(density.Cdf(x), draws.Average(draw => draw.Apply(x, out _)), 0.007));
    }

    [Fact]
    public void A_hundred_columns_give_up_the_two_that_matter()
    {
        UnitDensity density = new HiddenMarkovPolyaTree { NumberOfParticles = 10, MaximumDepth = 6 }.Fit(UnitSamples.Of(Curved(1000, 100)), Context());

        // The true density's mean log is the upper end, and the first column alone gives 0.31.
        Assert.InRange(Curved(1000, 100, seed: 2).Average(row => density.LogDensity(row)), 1, 1 - Math.Log(2) + Math.Log(10));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    [InlineData(500)]
    public void Few_or_equal_rows_give_a_finite_density(int rows)
    {
        UnitDensity density = new HiddenMarkovPolyaTree { NumberOfParticles = 5, MaximumDepth = 30 }.Fit(new([[.. Enumerable.Repeat(0.3, rows)], [.. Enumerable.Repeat(0.5, rows)]]), Context());
        density = ModelFile.Read(ModelFile.Write(density.Write), UnitDensity.Read);

        Assert.Equal(0, density.LogMeanDensity([0, 0], [1, 1]), 1e-6);
        Assert.All<double[]>([[0.3, 0.5], [0, 0], [1, 1]], point => Assert.True(double.IsFinite(density.LogDensity(point))));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_model_is_the_same_on_any_threads_and_after_saving(int columns) =>
        DensityContract.Check(new HiddenMarkovPolyaTree { NumberOfParticles = 30, NumberOfTrees = 3, MaximumDepth = 5 }, UnitSamples.Of(Curved(600, columns)));

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        (HiddenMarkovPolyaTree Method, string Name)[] settings =
        [
            (new() { NumberOfParticles = 0 }, "NumberOfParticles"), (new() { NumberOfTrees = 0 }, "NumberOfTrees"), (new() { MaximumDepth = 31 }, "MaximumDepth"), (new() { NumberOfBins = 7 }, "NumberOfBins"),
            (new() { MinimumExampleCountPerLeaf = 0 }, "MinimumExampleCountPerLeaf"), (new() { MidpointPreference = double.NaN }, "MidpointPreference"),
        ];
        Assert.All(settings, setting => Assert.Throws<ArgumentOutOfRangeException>(setting.Name, setting.Method.Validate));
    }

    private static TrainingContext Context() => Synthetic.Context(new TreeFlowOptions { NumberOfThreads = 1 });

    /// <summary>Rows whose last value is their group.</summary>
    private static UnitSample Sample(double[][] rows) => new(UnitSamples.Of(rows).Columns[..^1], [.. rows.Select(row => (int)row[^1])], 2);

    /// <summary>A skewed first column, a second that follows it, and noise.</summary>
    private static double[][] Curved(int rows, int columns, int seed = 1) => Synthetic.Draw(rows, rng =>
    {
        double[] row = [Math.Pow(rng.NextDouble(), 2), .. Enumerable.Range(1, columns - 1).Select(_ => rng.NextDouble())];
        if (columns > 1)
            row[1] = (0.9 * row[0]) + (0.1 * row[1]);
        return row;
    }, seed);

    /// <summary>The posterior probability that the two groups differ in no box, over the sampled trees.</summary>
    private static double NullProbability(double[][] rows, ParticleSettings settings)
    {
        var model = new TwoSamplePartitionModel(settings, rows.Length);
        return Math.Min(1, PartitionSampler.Run(Sample(rows), model, settings, new(1), Context()).Trees.Sum(sampled =>
        {
            double LogEvidence(double[] logs) => new TreePosterior(sampled.Tree, model.Chain, logs).LogEvidence;
            double[] scores = HiddenMarkovTwoSample.Scores(sampled.Tree, model, settings.Bins);
            double[] alike = [.. scores.Select((score, at) => at % model.Chain.States == TwoSamplePartitionModel.Differ ? double.NegativeInfinity : score)];
            return sampled.Weight * Math.Exp(LogEvidence(alike) - LogEvidence(scores));
        }));
    }
}
