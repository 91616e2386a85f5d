namespace MLNet.TreeFlow.Core.Tests;

public class LabelClassesTests
{
    private static LabelClasses Of(IEnumerable<double> labels, bool quantiles, double[] weights = null) =>
        LabelClasses.Of(Table.FromRows([.. labels.Select(label => new[] { label })], weights), quantiles, Synthetic.Context(new ScreeningOptions()));

    [Fact]
    public void Whole_numbers_are_classes_in_order_and_weights_add_up_to_the_effective_rows()
    {
        LabelClasses classes = Of([7, -2, 0, 7, 0, -2], quantiles: true, [300, 100, 100, 300, 100, 100]);

        Assert.Equal([-2, 0, 7], classes.Values);
        Assert.Equal([2, 0, 1, 2, 1, 0], classes.Labels.Classes);
        Assert.Equal(100.0 / 22, classes.Labels.Totals.Sum(), 1e-5);
    }

    [Fact]
    public void A_quantity_is_cut_at_its_quantiles_with_ties_kept_whole()
    {
        Assert.Equal([80, 80, 80, 80, 80], Of(Enumerable.Range(0, 400).Select(i => Math.Exp(i / 7.0)), quantiles: true).Labels.RowCounts);
        Assert.Equal([380, 10, 10], Of(Enumerable.Range(0, 400).Select(i => Math.Max(0, i - 379.0)), quantiles: true).Labels.RowCounts);
        Assert.Equal([3, 3], Of([1, 1, 1, 2, 2, 9], quantiles: true).Labels.RowCounts);
    }

    [Theory]
    [InlineData(new double[] { 3, 3, 3, 3 }, "only one class, '3'")]
    [InlineData(new double[] { 0, 0, 0, 1 }, "Class '1' of label column 'x0' has only one row")]
    [InlineData(new double[] { 0, 0, 0.5, 0.5 }, "holds 0.5")]
    [InlineData(new double[] { 0, 1 }, "has 2 rows")]
    public void Labels_that_are_not_usable_classes_are_refused(double[] labels, string part) =>
        Assert.Contains(part, Assert.Throws<ArgumentException>(() => Of(labels, quantiles: false)).Message, StringComparison.Ordinal);

    [Fact]
    public void Too_many_classes_are_refused() =>
        Assert.Contains("1,001 classes", Assert.Throws<ArgumentException>(() => Of(Enumerable.Range(0, 2002).Select(i => i % 1001.0), quantiles: false)).Message, StringComparison.Ordinal);
}
