namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>A comparison of clusters tells a segment that grew from one that moved.</summary>
public class ClusterTests
{
    private readonly MLContext _ml = new(1);

    [Fact]
    public void A_segment_that_grew_is_named_and_the_others_only_make_room()
    {
        ClusterComparison result = _ml.Data.CompareClusters(Customers(1), Customers(2, youngShare: 0.19));

        Assert.InRange(result.Probability, 0.99, 1);
        Assert.Equal([(true, false), (false, false), (false, false)], result.Clusters.Select(cluster => (cluster.HasResized, cluster.HasMoved)));
        Assert.Equal(0.1, result.Clusters[0].ReferenceShare, 0.015);
        Assert.Equal(0.19, result.Clusters[0].CurrentShare, 0.015);
        Assert.Matches(@"^the segment around Age 31(\.\d)?, Spend 4[12]\d grew from (9|10|11)% to (18|19|20)%$", result.ToString());
        Assert.Equal(["Age", "Spend"], result.ColumnNames);
    }

    [Theory]
    [InlineData(25)]
    [InlineData(100)]
    public void A_segment_that_moved_is_not_taken_for_one_that_grew(double shift)
    {
        ClusterComparison result = _ml.Data.CompareClusters(Customers(1), Customers(2, shift: shift));

        Assert.Equal([(false, true), (false, false), (false, false)], result.Clusters.Select(cluster => (cluster.HasResized, cluster.HasMoved)));
        Assert.Equal(shift, result.Clusters[0].Shift[1], 8.0);
        Assert.Contains(" moved to Spend ", result.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void A_segment_that_is_new_grew_from_nothing()
    {
        ClusterChange first = _ml.Data.CompareClusters(Customers(1, youngShare: 0), Customers(2)).Clusters[0];

        Assert.True(first.HasResized);
        Assert.InRange(first.ReferenceShare, 0, 0.003);
        Assert.Equal(420, first.Center[1] + first.Shift[1], 10.0);
    }

    [Fact]
    public void Samples_of_one_law_that_is_no_mixture_of_normals_seldom_differ()
    {
        static Frame Rows(int seed) => Frame.OfRows(Laws.Draw(300, random => (double[])[Math.Exp(random.Gaussian()), random.Next(4)], seed));

        Assert.InRange(Enumerable.Range(0, 40).Count(seed => _ml.Data.CompareClusters(Rows(2 * seed), Rows((2 * seed) + 1)).Probability > 0.5), 0, 4);
    }

    [Fact]
    public void Its_limits_are_told()
    {
        Frame wide = Frame.OfRows(Laws.Draw(50, random => Laws.Draw(13, _ => random.Gaussian())));
        Frame many = Frame.Of(Laws.Draw(10_500, random => random.Chance(0.01) ? double.NaN : random.Gaussian())).With("Name", Laws.Draw(10_500, random => $"{random.Next(3)}"));

        IReadOnlyList<string> warnings = _ml.Data.CompareClusters(many, many).Warnings;

        Assert.All((string[])["left out: 'Name'", "a random 10,000 of the", "missing or infinite"], part => Assert.Contains(warnings, warning => warning.Contains(part, StringComparison.Ordinal)));
        Fixtures.Refused(() => _ml.Data.CompareClusters(wide, wide), "13 columns", "1 to 12");
        Fixtures.Refused(() => _ml.Data.CompareClusters(many, many, ["X", "Name"]), "'Name' does not hold numbers");
        Fixtures.Refused(() => _ml.Data.CompareClusters(many, Frame.Of(1.0, 2)), "current data has 2 rows");
        Fixtures.Refused(() => _ml.Data.CompareClusters(Customers(1), Customers(2).With("Extra", new double[3000]), ["Age", "Extra"]), "'Extra'", "only in the current");
    }

    private static Frame Customers(int seed, double youngShare = 0.1, double shift = 0)
    {
        var rows = Laws.Draw(3000, random =>
        {
            var (age, spend) = random.Chance(youngShare) ? (31, 420 + shift) : random.Chance(0.6) ? (45, 150.0) : (66, 260);
            return (Age: Math.Round(age + (4 * random.Gaussian())), Spend: spend + (40 * random.Gaussian()));
        }, seed);
        return new Frame().With<double>("Age", [.. rows.Select(row => row.Age)]).With<double>("Spend", [.. rows.Select(row => row.Spend)]);
    }
}
