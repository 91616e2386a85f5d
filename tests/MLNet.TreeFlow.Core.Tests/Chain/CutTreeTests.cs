namespace MLNet.TreeFlow.Core.Tests;

public class CutTreeTests
{
    /// <summary>Every cut and every end of a set lies on an edge of so many equal bins, so a sum over the bins is exact.</summary>
    private const int Bins = 40;
    private const float Index = 0.5f;

    private static readonly CutTree Tree = new(
        0.5,
        Classifier(0.3f, 1.2f),
        new(0.2, Classifier(-1, 0.4f), null, new(0.35, Classifier(2, -1), null, null)),
        new(0.75, null, new(0.6, Classifier(-0.5f, -1), null, null), null));

    public static TheoryData<double[], double[], double> Rooms => new()
    {
        { [0, 1], [0, 1], 0 },
        { [0, 1], [0.1, 0.3, 0.55, 0.9], 0.2 },
        { [0.05, 0.7, 0.8, 0.95], [0.25, 0.3], 0.1 },
        { [0, 1], [0.65, 0.7, 0.85, 1], 0 },
        { [0, 1], [0.1, 0.15, 0.25, 0.45], 0 },
    };

    [Theory]
    [MemberData(nameof(Rooms))]
    public void The_density_and_its_integral_are_those_of_shares_handed_down_the_tree(double[] possible, double[] allowed, double breakChance)
    {
        var room = new Room(possible, allowed, breakChance);
        double[] kept = Masses(allowed, 1 - breakChance);
        double[] free = Masses(possible, breakChance);
        double below = 0;
        for (int bin = 0; bin < Bins; bin++)
        {
            double mass = kept[bin] + free[bin];
            if (mass == 0)
                continue;
            double middle = (bin + 0.5) / Bins;
            var found = CutTree.Evaluate(Tree, middle, new([], Index), room, keepsRules: true);

            Assert.Equal(mass * Bins, found.Density, 1e-5);
            Assert.Equal(below + (mass / 2), found.Below, 1e-6);
            Assert.Equal(free[bin] * Bins, CutTree.Evaluate(Tree, middle, new([], Index), room, keepsRules: false).Density, 1e-5);
            Assert.Equal(middle, CutTree.Quantile(Tree, found.Below, new([], Index), room), 1e-9);
            below += mass;
        }

        Assert.Equal(1, below, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Rooms))]
    public void The_most_extreme_draws_stay_in_the_room(double[] possible, double[] allowed, double breakChance)
    {
        double[] open = breakChance > 0 ? possible : allowed;
        double Quantile(double probability) => CutTree.Quantile(Tree, probability, new([], Index), new(possible, allowed, breakChance));

        Assert.Equal(open[0], Quantile(0), 1e-9);
        Assert.Equal(open[^1], Quantile(1), 1e-9);
        Assert.True(UnitSet.Contains(open, Quantile(1)));
    }

    [Fact]
    public void A_point_on_a_cut_belongs_to_its_upper_side()
    {
        static double Density(double unit) => CutTree.Evaluate(Tree, unit, new([], Index), new([0, 1], [0, 1], 0), keepsRules: true).Density;

        Assert.Equal(Density(0.51), Density(0.5));
    }

    [Fact]
    public void A_classifiers_trees_add_to_its_line()
    {
        var classifier = new CutClassifier(Intercept: 1, Slope: 2, new([[BinNode.Leaf(0.25f)], [BinNode.Leaf(0.5f)]]));

        Assert.Equal(2.75, Math.Log(classifier.OddsFactor(new([0], Index))), 1e-6);
    }

    [Fact]
    public void Stretches_leave_a_set_as_their_bins_would()
    {
        const int Removals = 6;
        var rng = new Rng(1);
        for (int repeat = 0; repeat < 200; repeat++)
        {
            var set = new UnitSet(new double[2 * (Removals + 1)], [0, 1]);
            HashSet<int> open = [.. Enumerable.Range(0, Bins)];
            for (int i = 0; i < Removals; i++)
            {
                int first = rng.Next(Bins);
                int end = Math.Clamp(first + rng.Next(12) - 2, 0, Bins);
                set.Remove((double)first / Bins, (double)end / Bins);
                open.RemoveWhere(bin => bin >= first && bin < end);
            }

            IEnumerable<int> ends = Enumerable.Range(0, Bins + 1).Where(edge => open.Contains(edge - 1) != open.Contains(edge));
            Assert.Equal(ends.Select(edge => (double)edge / Bins), set.Ends.ToArray());
        }
    }

    [Theory]
    [InlineData(100)]
    [InlineData(-100)]
    public void No_classifier_closes_a_side(float intercept) =>
        Assert.Equal(Math.Sign(intercept) * CutClassifier.LargestScore, Math.Log(Classifier(intercept, 0).OddsFactor(new([], Index))), 1e-5);

    private static CutClassifier Classifier(float intercept, float slope) => new(intercept, slope, BinEnsemble.Empty);

    /// <summary>Each bin's probability. A cut's sides share it by their open bins, the upper's times its odds factor.</summary>
    private static double[] Masses(double[] ends, double total)
    {
        var masses = new double[Bins];
        void Share(CutTree cut, int[] open, double mass)
        {
            if (cut is null || open.Length == 0)
            {
                Array.ForEach(open, bin => masses[bin] = mass / open.Length);
                return;
            }

            int[] lower = Array.FindAll(open, bin => bin + 0.5 < cut.Point * Bins);
            int[] upper = [.. open.Except(lower)];
            double factor = cut.Classifier is { } classifier ? Math.Exp(classifier.Intercept + (classifier.Slope * Index)) : 1;
            double lowerShare = lower.Length / (lower.Length + (factor * upper.Length));
            Share(cut.Left, lower, mass * lowerShare);
            Share(cut.Right, upper, mass * (1 - lowerShare));
        }

        Share(Tree, [.. Enumerable.Range(0, Bins).Where(bin => ends.Count(end => end * Bins < bin + 0.5) % 2 == 1)], total);
        return masses;
    }
}
