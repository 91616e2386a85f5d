namespace MLNet.TreeFlow.Core.Tests;

/// <summary>
/// A link that is written out, for a whole payment after a bill and a cap. It is 0 or 500, or equal to the bill or the cap, with
/// shares of its own; any other amount below 1,000 has an even share, and each tail has a twentieth.
/// </summary>
public class ChainLinkTests
{
    private const int Paid = 2;
    private const int Amounts = 1000;
    private const double Tail = 0.05;

    private static readonly ColumnCoder Coder = CoderOf(rng => rng.Next(4) switch { 0 => 0, 1 => 500, _ => rng.Next(Amounts) });

    public static TheoryData<double, double> Bills => new() { { 700, 200 }, { 300, 800 }, { 700, 700 }, { 500, 0 }, { 300.5, 100 }, { double.NaN, 100 } };

    [Theory]
    [MemberData(nameof(Bills))]
    public void Each_amount_has_one_share_and_a_rule_hands_nearly_all_to_those_that_keep_it(double bill, double cap)
    {
        ChainLink free = Link(hasRule: false);
        ChainLink ruled = Link(hasRule: true);
        double breakChance = ruled.Rooms.Rules[0].BreakChance;
        double Share(int amount) => amount == 0 ? 0.1 : amount == 500 ? 0.05 : amount == bill ? 0.15 : amount == cap ? 0.1 : 0.5 / Amounts;
        double Kept(int amount) => amount > bill ? 0 : Share(amount);
        double total = Enumerable.Range(0, Amounts).Sum(Share) + (2 * Tail);
        double keptTotal = Enumerable.Range(0, Amounts).Sum(Kept) + (double.IsNaN(bill) ? 2 * Tail : Tail);

        for (int amount = 0; amount < Amounts; amount++)
        {
            using ChainRow row = Row(ruled, bill, cap);
            var (logDensity, below) = ruled.Score(amount, 0, row);
            Assert.Equal(((1 - breakChance) * Kept(amount) / keptTotal) + (breakChance * Share(amount) / total), Math.Exp(logDensity), 1e-12);
            Assert.Equal(amount, ruled.Quantile(below, null, 0, row));
            Assert.Equal(Share(amount) / total, Math.Exp(free.Score(amount, 0, row).LogDensity), 1e-12);
        }
    }

    [Theory]
    [InlineData(700, 200, -1e9, 1e9)]
    [InlineData(2000, 200, 100, 1e9)]
    [InlineData(700, 50, 100, 600)]
    [InlineData(700, 200, 800, 900)]
    public void Draws_keep_the_rule_and_then_the_limits_and_stay_out_of_the_tails(double bill, double cap, double least, double most)
    {
        ChainLink link = Link(hasRule: true);
        using ChainRow row = Row(link, bill, cap);
        var draws = new SortedSet<double>();
        for (int i = 0; i < 10 * Amounts; i++)
            draws.Add(link.Quantile((i + 0.5) / (10 * Amounts), new(least, most), 0, row));

        // Limits bear on amounts and echoes. A level that keeps the rule is drawn whatever they are.
        IEnumerable<double> kept = Enumerable.Range(0, Amounts).Select(amount => (double)amount).Append(bill).Where(amount => amount <= bill);
        Assert.Equal(kept.Where(amount => amount is 0 or 500 || (amount >= least && amount <= most)).ToHashSet(), [.. draws]);
    }

    [Fact]
    public void A_draw_gives_up_only_what_leaves_it_no_room()
    {
        ChainLink link = Link(hasRule: true);
        RuleColumn[] columns = [.. Enumerable.Repeat(link.Layout.Column, 3)];
        ChainLink torn = link with { Rooms = new(link.Layout, Paid, [.. link.Rooms.Rules, new OrderRule(columns, upper: Paid, lower: 1)]) };
        static double Draw(ChainLink link, double probability, double bill, ValueBounds limits)
        {
            using ChainRow row = Row(link, bill, cap: 200);
            return link.Quantile(probability, limits, 0, row);
        }

        // A negative bill leaves its echo, whatever the limits. One off the step leaves only the tail. No amount is both at most 100 and at least 200.
        Assert.Equal(-5, Draw(link, 0.5, bill: -5, ValueBounds.All));
        Assert.Equal(-5, Draw(link, 0.5, bill: -5, new(0, 10)));
        Assert.InRange(Draw(link, 0.5, bill: -5.5, ValueBounds.All), -1e6, -6);
        Assert.InRange(Draw(torn, 0.99, bill: 100, ValueBounds.All), 900, Amounts);
    }

    [Theory]
    [InlineData(123.3, 123)]
    [InlineData(700.3, 700)]
    [InlineData(500.3, 500)]
    public void A_fraction_is_charged_as_unseen_beside_its_whole_number(double fraction, double whole)
    {
        ChainLink link = Link(hasRule: false);
        using ChainRow row = Row(link, bill: 700, cap: 200);

        Assert.Equal(link.Score(whole, 0, row).LogDensity + Coder.LogUnseen, link.Score(fraction, 0, row).LogDensity, 1e-9);
    }

    [Fact]
    public void A_first_missing_value_is_charged_as_unseen()
    {
        ChainLink link = Link(hasRule: false);
        using ChainRow row = Row(link, bill: 700, cap: 200);

        Assert.InRange(link.Score(double.NaN, 0, row).LogDensity, Coder.LogUnseen + Math.Log(0.5 / Amounts), Coder.LogUnseen);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void An_unrounded_sum_is_drawn_exactly_unless_its_rule_leaves_real_room(double leeway)
    {
        ColumnCoder coder = CoderOf(rng => 100 * rng.NextDouble());
        RuleColumn[] columns = [.. Enumerable.Repeat(new RuleColumn(coder.Description, null, IsSingle: true), 3)];
        var shape = new AxisShape([coder.Standardize(0), coder.Standardize(100)], [0.1, 0.9], new(0, 1), (1, 1));
        var layout = new ColumnLayout(coder, columns[Paid], [], [], (new OwnAxis(coder, columns[Paid]), shape));
        var sum = new EquationRule(columns, Paid, new(IsProduct: false, 0, [new(0, 1), new(1, 1)]), new(leeway, false, [0]));
        var link = new ChainLink(Paid, layout, new(layout, Paid, [sum]), null, null);
        using ChainRow row = Row(link, 30.25, 12.5);

        Assert.Equal(42.75 + (0.8 * leeway), link.Quantile(0.9, ValueBounds.All, 0, row), leeway == 0 ? 1e-12 : 1e-4);
    }

    private static ChainLink Link(bool hasRule)
    {
        RuleColumn[] columns = [.. Enumerable.Repeat(new RuleColumn(Coder.Description, null, false), 3)];
        int CellOf(double value) => Enumerable.Range(0, Coder.CellCount).Single(cell => cell != Coder.BodyCell && Coder.Value(cell) == value);
        Place[] levels = [new(CellOf(0), 0, 0.1), new(CellOf(500), 0.25, 0.3)];
        Place[] echoes = [new(0, 0.1, 0.25), new(1, 0.3, 0.4)];
        var shape = new AxisShape([Coder.Standardize(-0.5), Coder.Standardize(Amounts - 0.5)], [0.4 + Tail, 1 - Tail], new(0.4, 1), (1, 1));
        var layout = new ColumnLayout(Coder, columns[Paid], levels, echoes, (new OwnAxis(Coder, columns[Paid]), shape));
        return new(Paid, layout, new(layout, Paid, hasRule ? [new OrderRule(columns, upper: 0, lower: Paid)] : []), null, null);
    }

    private static ChainRow Row(ChainLink link, double bill, double cap)
    {
        var row = new ChainRow(columns: 3, features: 0, link.Rooms.MemoryLength);
        row.Values[0] = bill;
        row.Values[1] = cap;
        return row;
    }

    private static ColumnCoder CoderOf(Func<Rng, double> draw)
    {
        var options = new TreeFlowOptions();
        return EncodedTable.Of(Table.FromRows(Synthetic.Draw(600, rng => [draw(rng)])), options, Synthetic.Context(options)).Encoding.Coders[0];
    }
}
