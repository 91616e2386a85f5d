namespace MLNet.TreeFlow.Core.Tests;

/// <summary>Rules that are written out and not found, so that each verdict, range and sentence is known.</summary>
public class RuleKindTests
{
    private const double Missing = double.NaN;
    private const double Endless = double.PositiveInfinity;

    /// <summary>Three amounts in cents.</summary>
    private static readonly RuleColumn[] Amounts = [Number("Total", 0.01), Number("Net", 0.01), Number("Tip", 0.01)];

    private static readonly RuleColumn[] Places = [Category("City", "Bath", "Perth", "Lyon", "Nice"), Category("Land", "UK", "AU", "FR")];

    /// <summary>Perth is in two lands, and Nice was never seen.</summary>
    private static readonly LookUpRule Lands = new(Places, 0, 1, keys: [0, 1, 1, 2], results: [0, 0, 1, 2]);

    private static readonly EquationRule Surcharged = new(Amounts, 0, new(IsProduct: false, 0, [new(1, 1), new(2, 2)]), new(0.01, false, [1, 3]));

    [Theory]
    [InlineData(14.98, false)]
    [InlineData(14.995, true)]
    [InlineData(15.005, true)]
    [InlineData(15.02, false)]
    [InlineData(16, false)]
    [InlineData(16.995, true)]
    [InlineData(17.02, false)]
    [InlineData(Missing, null)]
    public void A_sum_allows_its_extras_and_its_rounding_and_no_more(double total, bool? isKept) => Assert.Equal(isKept, Surcharged.IsKeptBy([total, 10, 2]));

    [Fact]
    public void An_equation_gives_each_column_the_range_that_keeps_it()
    {
        AssertRange(14.99, 17.01, Surcharged.RangeOf(0, [Missing, 10, 2]));
        AssertRange(12.99, 15.01, Surcharged.RangeOf(1, [20, Missing, 2]));
        AssertRange(3.495, 4.505, Surcharged.RangeOf(2, [20, 10, Missing]));
        Assert.Equal(ValueBounds.All, Surcharged.RangeOf(0, [20, Missing, 2]));
        Assert.Equal(ValueBounds.All, Surcharged.RangeOf(1, [20, 10, Missing]));
        Assert.Null(Surcharged.IsKeptBy([20, Missing, 2]));
    }

    [Fact]
    public void Rounded_factors_widen_a_product_by_their_share_of_error_and_whole_ones_do_not()
    {
        RuleColumn[] columns = [Number("Cost", 0.01), Number("Side", 0.1), Number("Count", 1)];
        var formula = new Formula(IsProduct: true, 1, [new(1, 2), new(2, 1)]);
        var rounded = new EquationRule(columns, 0, formula, new(0, RoundsFactors: true, [0]));
        var exact = new EquationRule(columns, 0, formula, Leeway.None);

        // A side of 4 ± 0.05 moves 4² × 3 by 2 × 48 × 0.05 / 4, and one of 2 moves 12 by half as much.
        AssertRange(46.8, 49.2, rounded.RangeOf(0, [Missing, 4, 3]));
        AssertRange(Math.Sqrt(11.4 / 3), Math.Sqrt(12.6 / 3), rounded.RangeOf(1, [12, Missing, 3]));
        AssertRange(48, 48, exact.RangeOf(0, [Missing, 4, 3]));
        Assert.True(rounded.IsKeptBy([0, 4, 0]));
    }

    [Fact]
    public void Floats_get_the_room_that_their_seven_digits_need()
    {
        RuleColumn[] floats = [.. Amounts.Select(column => column with { IsSingle = true })];
        var formula = new Formula(IsProduct: false, 0, [new(1, 1), new(2, -1)]);

        // The terms' errors add up, though the terms cancel.
        Assert.True(new EquationRule(floats, 0, formula, Leeway.None).IsKeptBy([1e6 + 1.4, 3e6, 2e6]));
        Assert.False(new EquationRule(floats, 0, formula, Leeway.None).IsKeptBy([1e6 + 1.6, 3e6, 2e6]));
        Assert.False(new EquationRule(Amounts, 0, formula, Leeway.None).IsKeptBy([1e6 + 0.01, 3e6, 2e6]));
    }

    [Fact]
    public void Equations_read_as_they_would_be_written()
    {
        static string Name(bool isProduct, double constant, double net, double tip) =>
            new EquationRule(Amounts, 0, new(isProduct, constant, [new(1, net), new(2, tip)]), Leeway.None).Name;

        Assert.Equal("Total = Net - 2 × Tip + 5.00", Name(false, 5, 1, -2));
        Assert.Equal("Total = -Net + Tip - 5.00", Name(false, -5, -1, 1));
        Assert.Equal("Total = Net / Tip^2", Name(true, 1, 1, -2));
        Assert.Equal("Total = 1 / Net × Tip", Name(true, 1, -1, 1));
        Assert.Equal("Total = 3 × Net × Tip", Name(true, 3, 1, 1));
        Assert.StartsWith("Total = Net + 2 × Tip + an extra, which is one of 2 amounts from 1.00 to 3.00", Surcharged.ToString());
        Assert.Equal("Total is 20.00, not Net + 2 × Tip + an extra (15.00 to 17.00, in a few set amounts)", Surcharged.DescribeBreak([20, 10, 2.001]));
    }

    [Fact]
    public void An_equation_with_no_extras_names_one_value_and_one_of_times_names_their_unit()
    {
        RuleColumn length = new(new("Length", ColumnKind.Continuous, 0, 1, []) { IsTime = true }, null, false);
        RuleColumn[] columns = [length, Number("Nights", null), length, Number("Cost", null)];
        var stay = new EquationRule(columns, 0, new(IsProduct: false, 7200, [new(1, 86_400), new(2, 1)]), Leeway.None);
        var cost = new EquationRule(columns, 3, new(IsProduct: true, 2, [new(1, 1)]), Leeway.None);

        Assert.Equal((RuleKind.Sum, RuleKind.Product), (stay.Kind, cost.Kind));
        Assert.Equal("Length = Nights × 1 day + Length + 02:00", stay.Name);
        Assert.StartsWith("Length is 01:00, not", stay.DescribeBreak([3600, 0, 0, 0]));
        Assert.StartsWith("Cost = 2 × Nights (all", cost.ToString());
        Assert.Equal("Cost is 9, not 2 × Nights (2.5)", cost.DescribeBreak([0, 1.25, 0, 9]));
    }

    [Fact]
    public void A_product_says_nothing_of_a_factor_that_it_cannot_settle()
    {
        var area = new EquationRule(Amounts, 0, new(IsProduct: true, 1, [new(1, 2), new(2, 1)]), new(0.01, false, [0]));

        Assert.Equal(ValueBounds.All, area.RangeOf(1, [5, Missing, 0]));
        Assert.Equal(ValueBounds.All, area.RangeOf(1, [0.001, Missing, 1]));
    }

    [Theory]
    [InlineData(0, 0, true)]
    [InlineData(0, 1, false)]
    [InlineData(1, 0, true)]
    [InlineData(1, 1, true)]
    [InlineData(1, 2, false)]
    [InlineData(2, 1, false)]
    [InlineData(3, 0, null)]
    [InlineData(0, Missing, null)]
    public void A_look_up_allows_the_pairs_that_it_saw_and_says_nothing_of_a_new_key(double city, double land, bool? isKept) =>
        Assert.Equal(isKept, Lands.IsKeptBy([city, land]));

    [Fact]
    public void A_look_up_of_floats_finds_their_doubles_and_bounds_only_what_it_fixes()
    {
        RuleColumn[] columns = [Number("Size", null) with { IsSingle = true }, Number("Fee", null) with { IsSingle = true }];
        var fees = new LookUpRule(columns, 0, 1, keys: [0.1f, 0.7f, 0.7f], results: [0, 0.1f, 0.7f]);

        Assert.True(fees.IsKeptBy([0.1, 0]));
        Assert.True(fees.IsKeptBy([0.7, 0.1]));
        Assert.True(fees.RangeOf(1, [0.7, Missing]).Contains(0.1) && fees.RangeOf(1, [0.7, Missing]).Contains(0.7));
        AssertRange(0.1, 0.7, fees.RangeOf(1, [0.7, Missing]));
        Assert.Equal(ValueBounds.All, fees.RangeOf(0, [0.7, 0.1]));
        Assert.Equal(ValueBounds.All, fees.RangeOf(1, [0.4, Missing]));
        Assert.Equal("Land is 'FR', not the 'UK' or 'AU' that goes with City 'Perth'", Lands.DescribeBreak([1, 2]));
    }

    [Fact]
    public void An_order_allows_equal_values_even_between_a_float_and_a_double()
    {
        var order = new OrderRule(Amounts, upper: 0, lower: 1);
        var mixed = new OrderRule([Amounts[0] with { IsSingle = true }, Amounts[1]], upper: 0, lower: 1);

        Assert.Equal(new(3, Endless), order.RangeOf(0, [Missing, 3]));
        Assert.Equal(new(-Endless, 5), order.RangeOf(1, [5, Missing]));
        Assert.Equal(ValueBounds.All, order.RangeOf(1, [Missing, 3]));
        Assert.Equal([true, false, null, null], new[] { order.IsKeptBy([3, 3]), order.IsKeptBy([2, 3]), order.IsKeptBy([Missing, 3]), order.IsKeptBy([3, Missing]) });
        Assert.True(mixed.IsKeptBy([0.7f, 0.7]));
        Assert.True(mixed.RangeOf(1, [0.7f, Missing]).Contains(0.7));
        Assert.False(mixed.IsKeptBy([0.69f, 0.7]));
        Assert.True(mixed.IsKeptBy([Endless, Endless]));
        Assert.True(new OrderRule([Amounts[0], Amounts[1] with { IsSingle = true }], upper: 0, lower: 1).IsKeptBy([0.1, 0.1f]));
        Assert.Equal("Total is below Net", order.DescribeBreak([2, 3]));
        Assert.Equal("Total is before Net", new OrderRule([Amounts[0] with { Time = new(false, 0) }, Amounts[1]], 0, 1).DescribeBreak([2, 3]));
    }

    [Theory]
    [InlineData(true, 1, "Net is -2.00, a negative value")]
    [InlineData(false, -1, "Net is 2.00, a positive value")]
    public void A_sign_allows_zero(bool isPositive, double side, string sentence)
    {
        var sign = new SignRule(Amounts, 1, isPositive);

        Assert.Equal([true, true, false, null], new[] { side, 0, -side, Missing }.Select(value => sign.IsKeptBy([0, value])));
        Assert.Equal(sentence, sign.DescribeBreak([0, -2 * side]));
    }

    [Fact]
    public void Values_that_never_go_together_count_an_amount_by_whether_it_is_zero()
    {
        NeverTogetherRule rule = Tips();
        var turned = new NeverTogetherRule([Amounts[0], Places[1]], [0, 1], areAmounts: [true, false], [(1, 0), (0, 1)]);

        Assert.Equal([true, false, false, true], new[] { rule.IsKeptBy([0, 0]), rule.IsKeptBy([0, 2.5]), rule.IsKeptBy([1, 0]), rule.IsKeptBy([1, -2.5]) });
        Assert.Null(rule.IsKeptBy([0, Missing]));
        Assert.Null(rule.IsKeptBy([Missing, 0]));
        Assert.Equal(new(0, 0), rule.RangeOf(1, [0, Missing]));
        Assert.Equal(ValueBounds.All, rule.RangeOf(1, [1, Missing]));
        Assert.Equal(ValueBounds.All, rule.RangeOf(0, [Missing, 0]));
        Assert.Contains(": 'cash' with anything but 0, 'card' with 0.00 and 1 more", rule.ToString());
        Assert.Equal(new(0, 0), turned.RangeOf(0, [Missing, 0]));
        Assert.Contains(": anything but 0 with 'UK', 0.00 with 'AU' (all", turned.ToString());
    }

    [Fact]
    public void Each_rule_forbids_just_the_levels_that_would_break_it_and_revives_none()
    {
        var levels = new Levels([Missing, 2, 0, 1, -1]);
        TableRule[] rules = [Lands, Tips(), new OrderRule(Amounts, 0, 1), new SignRule(Amounts, 1, isPositive: true)];
        var cases = from rule in rules
                    from column in rule.Indices
                    from other in new[] { 0, 1, 2, 3, Missing }
                    from closed in Enumerable.Range(-1, levels.Count + 1)
                    select (rule, column, other, closed);

        foreach (var (rule, column, other, closed) in cases)
        {
            bool[] allowed = [.. Enumerable.Range(0, levels.Count).Select(level => level != closed)];
            bool[] expected = [.. allowed.Select((isOpen, level) => isOpen && rule.IsKeptBy(column == 0 ? [levels[level], other] : [other, levels[level]]) != false)];

            rule.Forbid(column, [other, other], levels, allowed);

            Assert.Equal(expected, allowed);
        }
    }

    [Fact]
    public void The_first_broken_rule_is_named_and_one_that_does_not_apply_is_passed_over()
    {
        var set = new RuleSet(Amounts, [new SignRule(Amounts, 2, isPositive: true), new OrderRule(Amounts, 0, 1)]);

        Assert.Same(set.Rules[1], set.FirstBroken([1, 2, Missing]));
        Assert.Same(set.Rules[0], set.FirstBroken([1, 2, -1]));
        Assert.Null(set.FirstBroken([2, 1, 0]));
    }

    [Fact]
    public void A_value_is_told_as_its_column_holds_it()
    {
        RuleColumn due = Number("Due", 1) with { Time = new(IsDigits: true, Offset: 0) };

        Assert.Equal(86_400, due.FromSlot(19_700_102));
        Assert.Equal(19_700_102, due.ToSlot(86_400));
        Assert.Equal("1970-01-02", due.Text(86_400));
        Assert.Equal("1970-01-02", (due with { Time = new(IsDigits: false, Offset: 3600) }).Text(82_800));
        Assert.Equal(["a new category", "'UK'", "'FR'", "a new category"], new double[] { -1, 0, 2, 3 }.Select(Places[1].Text));
        Assert.Equal("7", Category("Code").Text(7));
        Assert.Equal((19_700_102, 19_700_102), (Amounts[0].FromSlot(19_700_102), Amounts[0].ToSlot(19_700_102)));
    }

    /// <summary>Cash has no tip, and a card or a voucher always has one.</summary>
    private static NeverTogetherRule Tips() =>
        new([Category("Paid", "cash", "card", "voucher"), Number("Tip", 0.01)], [0, 1], areAmounts: [false, true], [(0, 1), (1, 0), (2, 0)]);

    private static RuleColumn Number(string name, double? step) => new(new ColumnDescription(name, ColumnKind.Continuous, 0, 1, []).WithStep(step), null, false);

    private static RuleColumn Category(string name, params string[] categories) => new(new(name, ColumnKind.Categorical, 0, 1, categories), null, false);

    private static void AssertRange(double minimum, double maximum, ValueBounds range)
    {
        Assert.Equal(minimum, range.Minimum, 1e-6);
        Assert.Equal(maximum, range.Maximum, 1e-6);
    }
}
