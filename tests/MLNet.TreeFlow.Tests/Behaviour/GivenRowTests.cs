using MathNet.Numerics.Statistics;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class GivenRowTests
{
    private static readonly Lazy<TreeFlowDensityTransformer> Invoices = new(() => Invoice.View(Invoice.Draw(3000)).FitDensity());

    /// <summary>A class of 3%, whose amount is normal about 2 and the others' about 0. The shop depends on the class.</summary>
    private static readonly Lazy<TreeFlowDensityTransformer> Payments = new(() =>
    {
        var rows = Draw(20_000, random => random.Chance(0.03)
            ? (Kind: "fraud", Shop: random.Chance(0.8) ? "web" : "store", Amount: 2 + random.Gaussian())
            : (Kind: "ok", Shop: random.Chance(0.2) ? "web" : "store", Amount: random.Gaussian()));
        return new Frame().With("Kind", [.. rows.Select(row => row.Kind)]).With("Channel", [.. rows.Select(row => row.Shop)]).With("Amount", [.. rows.Select(row => row.Amount)]).FitDensity();
    });

    [Theory]
    [InlineData("A", "B")]
    [InlineData("B", "A")]
    public void Either_of_two_normal_columns_gives_the_known_law_of_the_other(string given, string other)
    {
        double[][] pairs = Draw(10_000, random => random.Pair(0.8));
        var density = new Frame().With("A", [.. pairs.Select(pair => pair[0])]).With("B", [.. pairs.Select(pair => pair[1])]).FitDensity();

        IDataView drawn = density.Sample(Repeat(given, 1.5, 4000), seed: 1);

        Assert.All(drawn.Read<double>(given), value => Assert.Equal(1.5, value));
        Assert.Equal(0.8 * 1.5, drawn.Read<double>(other).Mean(), 0.06);
        Assert.Equal(0.6, drawn.Read<double>(other).StandardDeviation(), 0.06);
    }

    [Fact]
    public void A_rare_class_gives_its_own_rows_wherever_it_is_in_the_chain()
    {
        IDataView drawn = Payments.Value.Sample(Repeat("Kind", "fraud", 2000), seed: 1);

        Assert.All(drawn.Read<string>("Kind"), kind => Assert.Equal("fraud", kind));
        Assert.Equal(0.8, drawn.Read<string>("Channel").Share(shop => shop == "web"), 0.06);
        Assert.Equal(2, drawn.Read<double>("Amount").Mean(), 0.15);
        Assert.Equal(2000, drawn.Read<double>("Amount").Distinct().Count());
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-6)]
    public void The_last_column_gives_the_first_by_Bayes_rule_whether_conditions_recur_or_not(double spacing)
    {
        double odds = 0.03 / 0.97 * Math.Exp((2 * 2.0) - 2);

        IDataView drawn = Payments.Value.Sample(new Frame().With("Amount", [.. Enumerable.Range(0, 4000).Select(i => 2 + (i * spacing))]), seed: 1);

        Assert.Equal(odds / (1 + odds), drawn.Read<string>("Kind").Share(kind => kind == "fraud"), 0.05);
    }

    [Theory]
    [InlineData("Total")]
    [InlineData("State")]
    [InlineData("Paid")]
    [InlineData("Tip", "Net")]
    [InlineData("City", "Sent", "Total")]
    public void Any_columns_are_held_and_the_rules_are_kept(params string[] columns)
    {
        var ml = new MLContext();
        IDataView real = Invoice.View(Invoice.Draw(200, seed: 2));
        IDataView given = ml.Transforms.SelectColumns(columns).Fit(real).Transform(real);

        IDataView drawn = Invoices.Value.Sample(given, seed: 1);

        Assert.Equal(Cells.Rows(given, columns), Cells.Rows(drawn, columns));
        Assert.All(Invoice.Read(drawn), row => row.AssertSound());
        Assert.Equal(Cells.Rows(drawn), Cells.Rows(Invoices.Value.Sample(given, seed: 1)));
    }

    [Fact]
    public void One_slot_of_a_vector_can_be_given()
    {
        var density = new Frame().WithVector("X", Draw(3000, random => random.Pair(0.9)), slotNames: ["Height", "Mass"]).FitDensity();

        double[][] drawn = density.Sample(Repeat("Mass", -1.0, 500)).Read<double[]>();

        Assert.All(drawn, row => Assert.Equal(-1, row[1]));
        Assert.Equal(-0.9, drawn.Average(row => row[0]), 0.1);
    }

    [Fact]
    public void An_impossible_condition_is_refused_with_its_row_and_reason()
    {
        static string Refusal(Frame given) => Assert.Throws<ArgumentException>(() => Invoices.Value.Sample(given)).Message;

        Assert.Contains("Row 2 of the given rows is impossible: 'City' is 'Atlantis', which training never had", Refusal(new Frame().With<string>("City", ["city 1", "Atlantis"])));
        Assert.Contains("\"City fixes State\"", Refusal(Repeat("City", "city 1", 1).With<string>("State", ["state 2"])));
        Assert.Contains("\"Tip is never negative\"", Refusal(Repeat("Tip", -3.0, 1)));
        Assert.Contains("'Price' is missing", Refusal(Repeat("Price", double.NaN, 1)));
        Assert.Contains("far beyond", Refusal(Repeat("Noise", 1e6, 1)));
        Assert.Contains("no row with its values of 'Net', 'Total'", Refusal(Repeat("Net", 50.0, 1).With<double>("Total", [20])));
        Assert.Contains("'Town', which the model does not", Refusal(Repeat("Town", "city 1", 1)));
    }

    private static Frame Repeat<T>(string column, T value, int count) => new Frame().With(column, [.. Enumerable.Repeat(value, count)]);
}
