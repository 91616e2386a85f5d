using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Behaviour;

public class RuleTests
{
    [Fact]
    public void Each_kind_is_found_and_printed_in_words()
    {
        string[] printed = [.. Fit(Invoice.View(Invoice.Draw(800))).Rules.Select(rule => rule.ToString())];

        Assert.Contains("Total = Net + Tip (all 800 rows)", printed);
        Assert.Contains("Net = Price × Count (all 800 rows)", printed);
        Assert.Contains("City fixes State (all 800 rows)", printed);
        Assert.Contains("Paid is never before Sent (all 800 rows)", printed);
        Assert.Contains("Tip is never negative (all 800 rows)", printed);
        Assert.Contains(printed, rule => rule.Contains("'cash' with anything but 0"));
        Assert.DoesNotContain(printed, rule => rule.Contains("Noise"));
    }

    [Fact]
    public void A_broken_rule_is_named_and_a_sound_row_is_empty()
    {
        RuleCheckTransformer stage = Fit(Invoice.View(Invoice.Draw(2000)));
        Invoice[] fresh = Invoice.Draw(500, seed: 2);

        Assert.InRange(Check(stage, fresh).Count(text => text.Length > 0), 0, 2);
        Assert.All(fresh[0].Broken(), broken => Assert.Contains(broken.Rule, Check(stage, broken.Row)[0]));
    }

    [Fact]
    public void A_new_category_and_a_first_missing_value_are_named()
    {
        Invoice[] rows = Invoice.Draw(300);

        string[] texts = Check(Fit(Invoice.View(rows)), rows[0] with { City = "Atlantis" }, rows[0] with { Noise = double.NaN });

        Assert.Equal(["City is 'Atlantis', which training never had", "Noise is missing, as it never was in training"], texts);
    }

    [Fact]
    public void Rules_survive_wrong_rows_missing_values_and_the_order_of_columns()
    {
        Invoice[] rows = Invoice.Draw(2000);
        (Invoice Row, string Rule)[] broken = rows[0].Broken();
        for (int i = 0; i < broken.Length; i++)
            rows[100 + i] = rows[100 + i].Broken()[i].Row;
        for (int i = 500; i < 700; i++)
            rows[i] = i % 2 == 0 ? rows[i] with { Net = double.NaN } : rows[i] with { State = "" };
        IDataView view = Invoice.View(rows);

        RuleCheckTransformer stage = Fit(view);
        RuleCheckTransformer reversed = new MLContext(1).Transforms.CheckRules("BrokenRules", [.. view.Schema.Select(column => column.Name).Reverse()]).Fit(view);

        Assert.All(broken, wrong => Assert.InRange(stage.Rules.Single(rule => rule.Name == wrong.Rule).ShareKept, 0.998, 0.9999));
        Assert.Equal(stage.Rules.Select(rule => rule.ToString()), reversed.Rules.Select(rule => rule.ToString()));
        Assert.All(Check(stage, rows[100..106]), text => Assert.NotEmpty(text));
    }

    [Fact]
    public void A_difference_and_a_rate_are_found_in_rounded_floats()
    {
        double[] gross = Draw(1000, random => Math.Exp(7 + random.Gaussian()));
        double[] costs = Draw(1000, random => Math.Exp(6 + random.Gaussian()), seed: 2);
        static float[] Cents(IEnumerable<double> values) => [.. values.Select(value => (float)Math.Round(value, 2))];
        Frame data = new Frame().With("Gross", Cents(gross)).With("Costs", Cents(costs)).With("Profit", Cents(gross.Zip(costs, (a, b) => a - b)))
            .With("Vat", Cents(gross.Select(value => 0.19 * value)));

        IReadOnlyList<TableRule> rules = Fit(data).Rules;

        Assert.Contains(rules, rule => rule is { Kind: RuleKind.Sum, ShareKept: 1 } && rule.Columns.Order().SequenceEqual(["Costs", "Gross", "Profit"]));
        Assert.Contains(rules, rule => rule is { Name: "Vat = 0.19 × Gross", ShareKept: 1 });
    }

    [Theory]
    [InlineData(40)]
    [InlineData(300)]
    [InlineData(5000)]
    public void Independent_columns_have_no_rule_between_them(int rows)
    {
        var data = new Frame();
        for (int j = 0; j < 8; j++)
        {
            data = data.With($"Bell{j}", Draw(rows, random => j + random.Gaussian(), seed: j))
                .With($"Price{j}", Draw(rows, random => Math.Round(Math.Exp(j + random.Gaussian()), 2), seed: 100 + (7 * j)))
                .With($"Count{j}", Draw(rows, random => random.Chance(0.5) ? 0 : random.Next(3 + (10 * j)), seed: 1000 + (13 * j)))
                .With($"Kind{j}", Draw(rows, random => $"k{(int)(Math.Pow(random.NextDouble(), 2) * (2 + (2 * j)))}", seed: 9000 + (31 * j)));
        }

        Assert.DoesNotContain(Fit(data).Rules, rule => rule.Columns.Count > 1);
    }

    [Fact]
    public void A_rule_can_be_switched_off_and_a_name_that_fits_none_is_warned_of()
    {
        IDataView view = Invoice.View(Invoice.Draw(500));

        RuleCheckTransformer stage = Fit(view, new() { IgnoredRules = ["City fixes State", "Tip is always 5"] });
        TreeFlowDensityTransformer density = view.FitDensity(new() { IgnoredRules = ["City fixes State"] });

        Assert.DoesNotContain(stage.Rules.Concat(density.Model.Rules), rule => rule.Name == "City fixes State");
        Assert.Contains("\"Tip is always 5\"", Assert.Single(stage.Warnings));
    }

    [Fact]
    public void A_table_too_wide_to_search_says_so_and_searches_its_typed_columns()
    {
        Invoice[] rows = Invoice.Draw(200);
        Frame data = Frame.OfRows(Draw(200, random => Enumerable.Range(0, 300).Select(_ => (float)random.Gaussian()).ToArray()))
            .With("Net", [.. rows.Select(row => row.Net)]).With("Tip", [.. rows.Select(row => row.Tip)]).With("Total", [.. rows.Select(row => row.Total)]);

        RuleCheckTransformer stage = Fit(data);

        Assert.Contains("among 256 of the 303 columns", Assert.Single(stage.Warnings));
        Assert.Contains(stage.Rules, rule => rule.Name == "Total = Net + Tip");
    }

    private static RuleCheckTransformer Fit(IDataView data, RuleOptions options = null) =>
        new MLContext(1).Transforms.CheckRules("BrokenRules", [.. data.Schema.Select(column => column.Name)], options).Fit(data);

    private static string[] Check(RuleCheckTransformer stage, params Invoice[] rows) => stage.Transform(Invoice.View(rows)).Read<string>("BrokenRules");
}
