using System.Globalization;
using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

/// <summary>Dates, prices, categories and copied rows, as the tool meets them in files.</summary>
[Collection(nameof(Workspace))]
public sealed class MeaningTests(Workspace work)
{
    private static readonly string[] NewMembers = ["member,age", "yes,40", "Yes,40", "NO ,40", "gold,40"];

    [Fact]
    public void Score_reads_other_spellings_as_the_models_and_tells_of_new_values()
    {
        work.Write("members.csv", Members());
        work.Write("new-members.csv", NewMembers);
        work.Succeed("fit regression members.csv --label cost -o members.zip");

        AssertMembers(work.Succeed("score members.zip new-members.csv"));
    }

    [Fact]
    public void Score_does_the_same_for_a_model_that_encodes_its_text_first()
    {
        var ml = new MLContext(1);
        IDataView data = ml.Data.LoadFromEnumerable(Members().Skip(1).Select(line => line.Split(',')).Select(cells =>
            new Member(cells[0], float.Parse(cells[1], CultureInfo.InvariantCulture), double.Parse(cells[2], CultureInfo.InvariantCulture))));
        var pipeline = ml.Transforms.Categorical.OneHotEncoding("member")
            .Append(ml.Transforms.Concatenate("Features", "member", "age"))
            .Append(ml.Regression.Trainers.TreeFlow("cost"));
        ml.Model.Save(pipeline.Fit(data), data.Schema, work.PathOf("one-hot.zip"));
        work.Write("new-members.csv", NewMembers);

        AssertMembers(work.Succeed("score one-hot.zip new-members.csv"));
    }

    [Fact]
    public void A_regression_keeps_groups_together_and_scores_without_their_column()
    {
        var effects = new Random(2);
        (double X, double Effect)[] patients = [.. Enumerable.Range(0, 150).Select(_ => (effects.NextDouble(), effects.NextDouble()))];
        work.Write("visits.csv", Rows(900, "patient,x,cost", (i, random) =>
            Invariant($"p{i / 6},{patients[i / 6].X},{patients[i / 6].X + patients[i / 6].Effect + (0.01 * random.NextDouble())}")));
        work.Write("new-patient.csv", ["x", "0.5"]);

        Assert.Contains("--group", work.Succeed("fit regression visits.csv --label cost --ignore patient -o visits.zip").Error, StringComparison.Ordinal);
        Assert.Empty(work.Succeed("fit regression visits.csv --label cost --group patient -o visits.zip").Error);

        // The patients' effects are even from 0 to 1, so nine in ten lie within 0.9.
        string scored = work.Succeed("score visits.zip new-patient.csv --format csv").Output;
        double[] cells = [.. LastRow(scored)[..5].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
        Assert.Equal(0.9, cells[4] - cells[2], 0.2);
    }

    [Fact]
    public void Drift_fails_on_a_changed_type_and_if_asked_on_a_lost_column()
    {
        work.Write("prices.csv", Rows(200, "size,price", (_, random) => Invariant($"{random.Next(50)},{random.Next(90)}")));
        work.Write("dollars.csv", Rows(200, "size,price", (_, random) => Invariant($"{random.Next(50)},USD {random.Next(90)}")));
        work.Write("sizes.csv", Rows(200, "size", (_, random) => Invariant($"{random.Next(50)}")));

        Outcome changed = work.Run("drift prices.csv dollars.csv --fail-on-drift --format table");

        Assert.Equal(1, changed.Code);
        Assert.Contains("Not compared: 'price'", changed.Output + changed.Error, StringComparison.Ordinal);
        Assert.Equal(0, work.Run("drift prices.csv sizes.csv --fail-on-drift").Code);
        Assert.Equal(1, work.Run("drift prices.csv sizes.csv --fail-on-lost-column").Code);
    }

    [Theory]
    [InlineData("screen leak.csv --label kind")]
    [InlineData("fit classifier leak.csv --label kind -o leak.zip")]
    public void A_column_that_gives_the_label_away_and_a_lone_class_are_told_of(string line)
    {
        work.Write("leak.csv", [.. Rows(200, "age,refund,kind", (i, random) =>
            Invariant($"{random.Next(50)},{i % 2 * (1 + random.Next(90))},{(i % 2 == 0 ? "kept" : "returned")}")), "7,0,odd"]);

        string told = work.Succeed(line).Error;

        Assert.Contains("'refund' alone all but gives 'kind' away", told, StringComparison.Ordinal);
        Assert.Contains("only one row of 'odd'", told, StringComparison.Ordinal);
    }

    [Fact]
    public void A_regression_predicts_a_date_as_a_date()
    {
        var start = new DateTime(2024, 1, 1);
        work.Write("letters.csv", Rows(300, "sent,arrived", (i, random) =>
            Invariant($"{start.AddDays(i):yyyy-MM-dd},{start.AddDays(i + 3 + random.Next(3)):yyyy-MM-dd}")));
        work.Write("new-letter.csv", ["sent", "2026-05-01"]);
        work.Succeed("fit regression letters.csv --label arrived -o letters.zip --report letters.html");

        string[] cells = LastRow(work.Succeed("score letters.zip new-letter.csv --format csv").Output);

        Assert.Equal([4, 5, 6], cells[2..5].Select(cell => DateTime.Parse(cell, CultureInfo.InvariantCulture).Day));
    }

    [Fact]
    public void Spellings_that_differ_only_in_case_get_a_notice()
    {
        work.Write("cases.csv", Rows(90, "shop,price", (i, random) =>
            Invariant($"{(i % 3 == 0 ? "North" : i % 3 == 1 ? "north" : "south")},{random.Next(99)}")));

        Assert.Contains("'North' (30) and 'north' (30)", work.Succeed("screen cases.csv --label price").Error);
    }

    [Fact]
    public void Next_month_is_neither_odd_nor_drift()
    {
        foreach (int month in (int[])[1, 2])
            work.Write($"month{month}.csv", Rows(600, "day,shop,price", (i, random) =>
                Invariant($"2024-0{month}-{1 + (i % 28):00},s{random.Next(2)},{40 + (10 * random.NextDouble()) + (10 * random.NextDouble()):F2}"), month));
        work.Succeed("fit anomaly month1.csv -o month.zip");

        Assert.InRange(work.Succeed("score month.zip month2.csv").Csv.Count(row => row["PredictedLabel"] == "true"), 1, 14);
        Assert.Contains("day: the dates moved on", work.Succeed("drift month1.csv month2.csv --fail-on-drift").Error);
    }

    [Theory]
    [InlineData("yyyy-MM-dd HH:mm:ss")]
    [InlineData("HH:mm:ss")]
    [InlineData("H:mm")]
    [InlineData("h:mm tt")]
    public void Screen_ranks_a_time_first_when_its_hour_decides(string format)
    {
        work.Write("night.csv", Rows(400, "noise,time,night", (_, random) =>
        {
            DateTime time = new DateTime(2024, 1, 1).AddSeconds(random.Next(200 * 86_400));
            return Invariant($"{random.Next(9)},{time.ToString(format, CultureInfo.InvariantCulture)},{time.Hour < 6}");
        }));

        Outcome outcome = work.Succeed("screen night.csv --label night --format csv --report night.html");

        Assert.Equal("time", outcome.Csv[0]["Column"]);
        Assert.InRange(outcome.Numbers("Evidence")[0], 50, 1000);
    }

    [Fact]
    public void Sample_writes_plain_dates_clock_times_and_cents()
    {
        work.Write("daily.csv", Rows(500, "day,opens,price", (i, random) =>
            Invariant($"{new DateTime(2022, 1, 3).AddDays((7 * (i / 5)) + (i % 5)):yyyy-MM-dd},")
            + Invariant($"{(i % 9 == 0 ? "" : $"0{random.Next(6, 10)}:{random.Next(60):00}")},{99 * random.NextDouble():F2}")));
        work.Succeed("fit density daily.csv -o daily.zip");

        var rows = work.Succeed("sample daily.zip -n 500").Csv;

        Assert.All(rows, row => Assert.InRange((int)DateTime.ParseExact(row["day"], "yyyy-MM-dd", CultureInfo.InvariantCulture).DayOfWeek, 1, 5));
        Assert.All(rows, row => Assert.Matches(@"^(0[6-9]:\d\d:00)?,\d+(\.\d\d?)?$", $"{row["opens"]},{row["price"]}"));
        Assert.Contains(rows, row => row["opens"].Length == 0);
    }

    [Fact]
    public void Fit_does_not_measure_a_model_on_copies_of_its_training_rows()
    {
        string[] lines = Rows(300, "a,b,noise", (_, random) => Invariant($"{random.NextDouble():F5},{random.NextDouble():F5},{random.NextDouble():F5}"));
        work.Write("copied.csv", [.. lines, .. lines[1..], .. lines[1..]]);

        Outcome outcome = work.Succeed("fit regression copied.csv --label noise -o copied.zip --format json");

        Assert.Contains("warning: 600 of the 900 rows are exact copies", outcome.Error);
        Assert.Equal(0, outcome.Json.GetProperty("HeldOutRows").GetInt32() % 3);
        Assert.InRange(outcome.Json.GetProperty("RSquared").GetDouble(), -0.3, 0.1);
    }

    [Fact]
    public void Local_time_keeps_opening_hours_put_across_summer_time()
    {
        foreach (var (month, offset) in ((int, int)[])[(2, 1), (5, 2)])
            work.Write($"zone{offset}.csv", Rows(900, "time", (i, random) =>
                Invariant($"2024-0{month}-{1 + (i % 28):00}T{random.Next(9, 18):00}:{random.Next(60):00}:00+0{offset}:00"), month));

        Assert.Contains("give --local-time", work.Succeed("drift zone1.csv zone2.csv").Error);
        work.Succeed("drift zone1.csv zone2.csv --local-time --fail-on-drift");
    }

    [Fact]
    public void Memory_bounds_the_rows_that_are_learned_from()
    {
        Assert.Contains("a uniform sample of", work.Succeed("anomalies parcels.csv --memory 4KB").Error);
        Assert.Contains("--memory is 'lots'", work.Run("anomalies parcels.csv --memory lots").Error);
    }

    private static string[] Members() => Rows(200, "member,age,cost", (i, random) =>
        Invariant($"{(i % 2 == 0 ? "yes" : "no")},{random.Next(20, 60)},{(i % 2 == 0 ? 275 : 75) + (10 * random.NextDouble()):F2}"));

    private static string[] Rows(int count, string header, Func<int, Random, string> line, int seed = 1)
    {
        var random = new Random(seed);
        return [header, .. Enumerable.Range(0, count).Select(i => line(i, random))];
    }

    private static string[] LastRow(string csv) => csv.TrimEnd().Split('\n')[^1].Split(',');

    private static void AssertMembers(Outcome outcome)
    {
        Assert.Equal([280, 280, 80], outcome.Numbers("Score")[..3], (expected, actual) => Math.Abs(expected - actual) < 3);
        Assert.Contains("'Yes' as 'yes' (1)", outcome.Error);
        Assert.Matches("warning: Column 'member'.*never had.*'gold' \\(1\\)", outcome.Error);
    }

    private sealed record Member(
        [property: Microsoft.ML.Data.ColumnName("member")] string Kind,
        [property: Microsoft.ML.Data.ColumnName("age")] float Age,
        [property: Microsoft.ML.Data.ColumnName("cost")] double Cost);
}
