namespace MLNet.TreeFlow.Core.Tests;

public class PValueTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 1)]
    [InlineData(1.5, 0.8)]
    [InlineData(2, 0.8)]
    [InlineData(2.5, 0.4)]
    [InlineData(3, 0.4)]
    [InlineData(9, 0.2)]
    public void A_p_value_is_the_share_of_rows_that_score_as_high_counting_the_new_one(double score, double pValue) =>
        Assert.Equal(pValue, Calibration.Of([2, 3, 1, 2], [1, 1, 1, 1]).PValue(score), 1e-12);

    [Fact]
    public void Rows_count_by_their_weights_and_the_new_one_by_that_of_a_row_drawn_by_weight()
    {
        // A row drawn by weight has (25 + 1 + 4) / 8 on average.
        const double NewRow = 3.75;
        var calibration = Calibration.Of([30, 10, 20], [5, 1, 2]);

        Assert.Equal((5 + NewRow) / (8 + NewRow), calibration.PValue(25), 1e-12);
        Assert.Equal(NewRow / (8 + NewRow), calibration.SmallestPValue, 1e-12);
        Assert.Equal(30, calibration.Highest);
    }
}
