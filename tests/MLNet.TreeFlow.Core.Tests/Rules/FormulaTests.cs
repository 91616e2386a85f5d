namespace MLNet.TreeFlow.Core.Tests;

public class FormulaTests
{
    private static readonly Formula Sum = new(IsProduct: false, 7, [new(0, 2), new(1, -3), new(2, 1)]);
    private static readonly Formula Product = new(IsProduct: true, 5, [new(0, 1), new(1, -1), new(2, 2)]);

    [Fact]
    public void A_sum_and_a_product_give_their_worked_values()
    {
        Assert.Equal(7 + 12 - 12 + 3, Sum.Evaluate([6, 4, 3]));
        Assert.Equal(5 * 6 / 4.0 * 9, Product.Evaluate([6, 4, 3]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void Solving_for_a_column_gives_its_value_back(int column)
    {
        const int Target = 3;
        foreach (Formula formula in new[] { Sum, Product })
        {
            double[] row = [6, 4, 3, formula.Evaluate([6, 4, 3])];
            double[] lacking = [.. row];
            lacking[column] = double.NaN;

            Assert.Equal(row[column], formula.Solve(column, row[Target], lacking), 1e-12);
            Assert.Equal(row[column], formula.SolvedFor(column, Target).Evaluate(lacking), 1e-12);
        }
    }

    [Fact]
    public void A_column_of_no_weight_is_left_out() => Assert.Equal([new(4, 2), new(6, -1)], Term.Weighted([4, 5, 6], [2, 0, -1]));
}
