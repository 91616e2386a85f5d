using MathNet.Numerics;

namespace MLNet.TreeFlow.Core.Tests;

public class ExactTreeTests
{
    private static readonly AdaptivePolyaTree Fixed = new() { MaximumDepth = 3, NumberOfStates = 5, Stickiness = 0.1 };

    public static TheoryData<string, int> Cases => new()
    {
        { "adaptive", 1 }, { "adaptive", 2 }, { "adaptive", 3 }, { "optional", 1 }, { "classical", 1 }, { "classical", 2 }, { "median", 1 }, { "median", 2 },
    };

    [Fact]
    public void The_adaptive_tree_gives_the_worked_values()
    {
        ExactTreeDensity density = Fit(Fixed, Line(.05, .1, .12, .2, .3, .8));
        double[] cells = [1.266757, 1.230144, 1.125587, 1.106421, 0.796742, 0.796742, 0.847646, 0.829961];

        Assert.Equal(0.054609, density.LogEvidence, 1e-6);
        Assert.All(cells.Index(), cell => Assert.Equal(cell.Item, At(density, (cell.Index + 0.5) / 8), 1e-6));
    }

    [Fact]
    public void The_median_tree_gives_the_worked_values()
    {
        ExactTreeDensity density = Fit(new MedianPolyaTree { MaximumDepth = 2 }, Line(.05, .1, .12, .2, .3, .45, .8));
        (double X, double Density)[] cells = [(0.099, 1.454193), (0.199, 1.454193), (0.2, 0.921273), (0.449, 0.921273), (0.45, 0.870624), (1, 0.870624)];

        Assert.Equal(-0.176091, density.LogEvidence, 1e-6);
        Assert.All(cells, cell => Assert.Equal(cell.Density, At(density, cell.X), 1e-6));
    }

    [Theory]
    [InlineData(false, 1, 3)]
    [InlineData(false, 2, 3)]
    [InlineData(false, 3, 2)]
    [InlineData(true, 1, 3)]
    [InlineData(true, 2, 3)]
    public void The_recursion_equals_the_sum_over_every_tree(bool medians, int axes, int depth)
    {
        double[][] rows = Skewed(15, axes);
        ExactTreeDensity density = Fit(medians ? new MedianPolyaTree { MaximumDepth = depth, StopProbability = 0.3 } : Fixed with { MaximumDepth = depth, NumberOfStates = 3 }, rows);
        TreeEnumeration oracle = medians ? TreeEnumeration.Median(0.3, depth) : TreeEnumeration.Adaptive(3, 0.1, depth);
        foreach (double[] point in Skewed(4, axes, seed: 2))
        {
            var (evidence, expected) = oracle.Sum(rows, point);
            Assert.Equal(Math.Log(evidence), density.LogEvidence, 1e-8);
            Assert.Equal(expected, At(density, point), 1e-8);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_evidence_is_the_product_of_predictives_in_any_order(int axes)
    {
        double[][] rows = Skewed(12, axes);
        AdaptivePolyaTree method = Fixed with { MaximumDepth = 6 };
        double Product(double[][] order) => Enumerable.Range(1, order.Length - 1).Sum(n => Fit(method, order[..n]).LogDensity(order[n]));

        Assert.Equal(0, Fit(method, rows[..1]).LogEvidence, 1e-10);
        Assert.Equal(Fit(method, rows).LogEvidence, Product(rows), 1e-9);
        Assert.Equal(Fit(method, rows).LogEvidence, Product([.. rows.OrderBy(row => row[0])]), 1e-9);
    }

    [Fact]
    public void The_classical_and_optional_trees_have_their_closed_forms()
    {
        double[][] rows = Line(.05, .1, .12, .2, .3, .8);
        static double Ratio(double a, int left, int right) => SpecialFunctions.Beta(a + left, a + right) / SpecialFunctions.Beta(a, a) * Math.Pow(2, left + right);

        Assert.Equal(Math.Log(Ratio(0.7, 5, 1) * Ratio(2.8, 4, 1)), Fit(new ClassicalPolyaTree { MaximumDepth = 2, Concentration = 0.7 }, rows).LogEvidence, 1e-9);
        Assert.Equal(Math.Log(0.3 + (0.7 * Ratio(0.5, 5, 1) * (0.3 + (0.7 * Ratio(0.5, 4, 1))))), Fit(new OptionalPolyaTree { MaximumDepth = 2, StopProbability = 0.3 }, rows).LogEvidence, 1e-9);
    }

    [Fact]
    public void No_rows_or_certain_stopping_leave_the_density_flat()
    {
        Assert.Equal(1, At(Fixed.Fit(new([[]]), Context()), 0.3));
        Assert.Equal(1, At(Fit(new MedianPolyaTree(), Line(0.2)), 0.3));
        Assert.Equal(1, At(Fit(new MedianPolyaTree { StopProbability = 1 }, Skewed(50, 1)), 0.3), 1e-12);
    }

    [Fact]
    public void A_median_tree_loses_one_row_to_each_cut_and_every_copy_of_a_tie()
    {
        CountTree tree = MedianTree.Build(UnitSamples.Of(Skewed(101, 1)).Columns, 4, Context());
        double inLeaves = Enumerable.Range(0, 2 * tree.SplitCount).Where(at => tree.Splits[at / 2].Child(at % 2) == CountTree.Leaf).Sum(at => tree.Total(at / 2, at % 2));
        CountTree tied = MedianTree.Build([[.1, .4, .4, .4, .7, .9]], 1, Context());

        Assert.Equal(101, inLeaves + tree.BoxCount);
        Assert.Equal((1, 2), (tied.Total(0, 0), tied.Total(0, 1)));
    }

    [Fact]
    public void Median_cuts_depend_only_on_the_rows_places_under_the_base_law()
    {
        // An odd count at every depth makes the mirror image cut at the same rows.
        double[][] rows = Skewed(31, 1);
        ExactTreeDensity density = Fit(new MedianPolyaTree(), rows), mirrored = Fit(new MedianPolyaTree(), [.. rows.Select(row => new[] { 1 - row[0] })]);

        Assert.Equal(density.LogEvidence, mirrored.LogEvidence, 1e-8);
        Assert.Equal(density.Cdf(0.3), 1 - mirrored.Cdf(0.7), 1e-8);
    }

    [Fact]
    public void Tuning_takes_the_prior_with_the_most_evidence()
    {
        double[][] rows = Skewed(200, 1);
        double tuned = Fit(new AdaptivePolyaTree { MaximumDepth = 6 }, rows).LogEvidence;
        for (int states = 2; states <= 11; states += 3)
            Assert.All([0, 0.5, 2], stickiness => Assert.True(tuned >= Fit(new AdaptivePolyaTree { MaximumDepth = 6, NumberOfStates = states, Stickiness = stickiness }, rows).LogEvidence));
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_density_integrates_to_one_and_agrees_with_its_boxes_and_draws(string name, int axes)
    {
        ExactTreeDensity density = Fit(Named(name), Skewed(80, axes));
        double[] lower = new double[axes], upper = [.. lower.Select(_ => 0.375)], point = new double[axes];
        double corner = Math.Exp(density.LogMeanDensity(lower, upper)) * Math.Pow(0.375, axes);
        Assert.Equal(0, density.LogMeanDensity(lower, [.. lower.Select(_ => 1.0)]), 1e-10);
        Assert.Equal(density.LogDensity(upper), density.LogMeanDensity(upper, upper), 1e-12);

        // The midpoint rule is exact on dyadic cells; median cuts fall inside its cells.
        int side = axes == 1 ? 1 << 16 : axes == 2 ? 256 : 16, cells = (int)Math.Pow(side, axes);
        double whole = 0, part = 0;
        for (int cell = 0; cell < cells; cell++)
        {
            for (int axis = 0, rest = cell; axis < axes; axis++, rest /= side)
                point[axis] = ((rest % side) + 0.5) / side;
            double mass = At(density, point) / cells;
            (whole, part) = (whole + mass, part + (point.Max() < 0.375 ? mass : 0));
        }

        Assert.Equal(1, whole, name == "median" ? 0.01 : 1e-10);
        Assert.Equal(corner, part, name == "median" ? 0.01 : 1e-10);

        // Both averages are of values from 0 to 1, so four standard deviations come to at most 0.02.
        const int Draws = 10_000;
        var rng = new Rng(3);
        double inPoints = 0, inDensities = 0;
        for (int i = 0; i < Draws; i++)
        {
            density.Sample(rng, point);
            inPoints += point.Max() < 0.375 ? 1 : 0;
        }

        // The corner's mass has a posterior standard deviation under 0.06, which makes 0.02 four of them over 150 draws.
        for (int i = 0; i < 150; i++)
            density.DrawCells(rng, (box, mass) => inDensities += Enumerable.Range(0, axes).Aggregate(mass, (kept, axis) => kept * Math.Clamp(box.Share(axis, 0.375), 0, 1)));
        Assert.Equal(corner, inPoints / Draws, 0.02);
        Assert.Equal(corner, inDensities / 150, 0.02);
    }

    [Theory]
    [InlineData("adaptive")]
    [InlineData("median")]
    public void The_cdf_is_the_integral_of_the_density_and_the_mean_of_its_draws(string name)
    {
        ExactTreeDensity density = Fit(Named(name), Skewed(400, 1));
        var rng = new Rng(1);
        PiecewiseLinearMap[] draws = [.. Enumerable.Range(0, 400).Select(_ => density.DrawCdf(rng))];
        foreach (double x in new[] { 0.01, 0.3, 0.77, 1 })
        {
            Assert.Equal(x * Math.Exp(density.LogMeanDensity([0], [x])), density.Cdf(x), 1e-12);
            Assert.Equal(density.Cdf(x), draws.Average(draw => draw.Apply(x, out _)), 0.005);
        }

        // With this many rows the spread is near the binomial one.
        double p = density.Cdf(0.25);
        Assert.InRange(Math.Sqrt(draws.Average(draw => Math.Pow(draw.Apply(0.25, out _) - p, 2)) * 400 / (p * (1 - p))), 0.8, 1.2);
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_saved_tree_scores_the_same_and_a_damaged_one_is_rejected_or_still_a_density(string name, int axes)
    {
        double[][] rows = Skewed(12, axes);
        ExactTreeDensity density = Fit(Named(name), rows);
        byte[] file = ModelFile.Write(density.Write);
        UnitDensity loaded = ModelFile.Read(file, UnitDensity.Read);
        Assert.Equal(file, ModelFile.Write(Named(name).Fit(UnitSamples.Of(rows), Context(threads: 3)).Write));
        Assert.Equal(density.LogEvidence, loaded.LogEvidence);
        Assert.All(rows, row => Assert.Equal(density.LogDensity(row), loaded.LogDensity(row)));

        var rng = new Rng(1);
        for (int trial = 0; trial < 150; trial++)
        {
            byte[] payload = file[ModelFile.HeaderLength..^ModelFile.ChecksumLength];
            payload[rng.Next(trial < 50 ? 32 : payload.Length)] ^= (byte)(1 << rng.Next(8));
            if (Record.Exception(() => loaded = ModelFile.Read(ModelFile.Seal(payload), UnitDensity.Read)) is { } error)
                Assert.IsType<InvalidDataException>(error);
            else
                Assert.Equal(0, loaded.LogMeanDensity(new double[loaded.Dimensions], [.. Enumerable.Repeat(1.0, loaded.Dimensions)]), 1e-4);
        }
    }

    [Fact]
    public void Scoring_allocates_nothing()
    {
        ExactTreeDensity density = Fit(Fixed, Skewed(50, 2));
        double[] lower = [0.1, 0.2], upper = [0.1, 0.7];
        double first = density.LogDensity(lower) + density.LogMeanDensity(lower, upper);
        long before = GC.GetAllocatedBytesForCurrentThread();
        double second = density.LogDensity(lower) + density.LogMeanDensity(lower, upper);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Equal(first, second);
    }

    [Fact]
    public void Too_many_boxes_are_refused_with_the_model_to_use()
    {
        (PolyaTreeMethod Method, int Axes)[] requests = [(new AdaptivePolyaTree(), 10), (new AdaptivePolyaTree { MaximumDepth = 20 }, 4), (new MedianPolyaTree(), 8), (new OptionalPolyaTree(), 100)];
        Assert.All(requests, request => Assert.Contains("HiddenMarkovPolyaTree", Assert.Throws<ArgumentException>(() => Fit(request.Method, Skewed(2000, request.Axes))).Message));
    }

    [Fact]
    public void A_setting_out_of_range_is_named()
    {
        (PolyaTreeMethod Method, string Name)[] settings =
        [
            (new AdaptivePolyaTree { MaximumDepth = 21 }, "MaximumDepth"), (new AdaptivePolyaTree { NumberOfStates = 1 }, "NumberOfStates"), (new AdaptivePolyaTree { Stickiness = double.NaN }, "Stickiness"),
            (new OptionalPolyaTree { StopProbability = 2 }, "StopProbability"), (new ClassicalPolyaTree { Concentration = 0 }, "Concentration"), (new MedianPolyaTree { MaximumDepth = 0 }, "MaximumDepth"),
        ];
        Assert.All(settings, setting => Assert.Throws<ArgumentOutOfRangeException>(setting.Name, setting.Method.Validate));
    }

    private static PolyaTreeMethod Named(string name) => name switch
    {
        "adaptive" => new AdaptivePolyaTree { MaximumDepth = 4 },
        "optional" => new OptionalPolyaTree { MaximumDepth = 4 },
        "classical" => new ClassicalPolyaTree { MaximumDepth = 4 },
        _ => new MedianPolyaTree { MaximumDepth = 3 },
    };

    private static double[][] Line(params double[] values) => [.. values.Select(value => new[] { value })];

    private static double[][] Skewed(int rows, int axes, int seed = 1) =>
        Synthetic.Draw(rows, rng => [.. Enumerable.Range(0, axes).Select(_ => Math.Pow(rng.NextDouble(), 2))], seed);

    private static TrainingContext Context(int threads = 1) => Synthetic.Context(new TreeFlowOptions { NumberOfThreads = threads });

    private static ExactTreeDensity Fit(PolyaTreeMethod method, double[][] rows) => (ExactTreeDensity)method.Fit(UnitSamples.Of(rows), Context());

    private static double At(UnitDensity density, params double[] point) => Math.Exp(density.LogDensity(point));
}
