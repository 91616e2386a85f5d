using System.Globalization;
using Microsoft.ML;
using Microsoft.ML.Data;
using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

[Collection(nameof(Workspace))]
public sealed class ModelTests(Workspace work)
{
    [Theory]
    [InlineData("density", "LogLikelihood", -30, 0, "LogDensity")]
    [InlineData("anomaly", "FlaggedShare", 0, 0.1, "Score PredictedLabel PValue")]
    [InlineData("regression", "RSquared", 0.95, 1, "Score Quantiles.0.1 Quantiles.0.9 LogDensity Cdf")]
    [InlineData("classifier", "Accuracy", 0.9, 1, "Score.air Score.road Score.sea PredictedLabel")]
    [InlineData("binary", "AreaUnderRocCurve", 0.95, 1, "Score Probability PredictedLabel")]
    public void Each_kind_is_fitted_measured_and_scored(string kind, string measure, double least, double most, string added)
    {
        var quality = work.Fit(kind);
        Outcome scored = work.Succeed($"score {kind}.zip parcels.csv --report scored.html");

        Assert.InRange(quality.GetProperty(measure).GetDouble(), least, most);
        Assert.Equal(Workspace.RowCount, quality.GetProperty("TrainingRows").GetInt32());
        Assert.InRange(quality.GetProperty("HeldOutRows").GetInt32(), 38, 40);
        Assert.Equal(added.Split(' ').Order(), scored.Csv[0].Keys.Except(Workspace.Header.Split(',')).Order());
        Assert.Equal(Workspace.Parcels(1), scored.Output.TrimEnd().Split('\n').Select(line => string.Join(',', line.Split(',')[..7])));
        Assert.All([$"{kind}.html", "scored.html"], page => Assert.Contains("<svg", File.ReadAllText(work.PathOf(page))));
    }

    [Theory]
    [InlineData("regression", 2, "Score")]
    [InlineData("classifier", 4, "PredictedLabel")]
    [InlineData("binary", 5, "Probability")]
    public void Score_matches_columns_in_any_case_and_order_and_needs_no_label(string kind, int label, string output)
    {
        work.Fit(kind);
        work.Write("turned.csv", Workspace.Parcels(1).Select((line, row) =>
            string.Join(',', (row == 0 ? line.ToLowerInvariant() : line).Split(',').Where((_, i) => i != label).Reverse())));

        Assert.Equal(
            work.Succeed($"score {kind}.zip parcels.csv").Csv.Select(row => row[output]),
            work.Succeed($"score {kind}.zip turned.csv").Csv.Select(row => row[output]));
    }

    [Theory]
    [InlineData("density", "LogDensity")]
    [InlineData("anomaly", "Score")]
    [InlineData("regression", "Score")]
    [InlineData("classifier", "Score.air")]
    public void A_true_or_false_feature_may_have_its_first_gap_when_scoring(string kind, string output)
    {
        work.Fit(kind);
        double[] Score(params string[] flags)
        {
            work.Write("flags.csv", [Workspace.Header, .. flags.Select(flag => $"P-x,2.5,8.1,0.1,air,{flag},2024-05-06")]);
            return work.Succeed($"score {kind}.zip flags.csv").Numbers(output);
        }

        double[] whole = Score("true", "false"), gapped = Score("yes", "no", "");

        Assert.Equal(whole, gapped[..2]);
        Assert.True(double.IsFinite(gapped[2]));
        if (kind is "density" or "anomaly")
            Assert.DoesNotContain(gapped[2], whole);

        work.Write("flags.csv", [Workspace.Header, "P-x,2.5,8.1,0.1,air,,2024-05-06", "P-y,2.5,8.1,0.1,air,7,2024-05-06"]);
        Assert.Contains("'7' is not true or false", work.Run($"score {kind}.zip flags.csv").Error);
    }

    [Fact]
    public void A_true_or_false_column_with_gaps_is_drawn_as_it_was_written()
    {
        work.Write("answers.csv", ["N,Agreed", .. Enumerable.Range(0, 30).Select(i => Invariant($"{i % 4},{(i % 3 == 0 ? "" : i % 3 == 1)}"))]);

        work.Succeed("fit density answers.csv -o answers.zip");

        Assert.Equal(["", "false", "true"], work.Succeed("sample answers.zip -n 100").Csv.Select(row => row["Agreed"]).Distinct().Order());
    }

    [Fact]
    public void The_page_of_a_fitted_detector_is_of_the_saved_one()
    {
        work.Fit("anomaly");

        var (place, oddest) = work.Succeed("score anomaly.zip parcels.csv").Numbers("Score").Index().MaxBy(row => row.Item);

        Assert.Contains(Invariant($"Line {place + 2}: score {ReportText.Number(Math.Round(oddest, 1))},"), File.ReadAllText(work.PathOf("anomaly.html")));
    }

    [Fact]
    public void A_fitted_model_gives_the_same_prediction_from_CSharp()
    {
        work.Fit("regression");
        work.Write("one.csv", ["Weight,Noise,Service,Express,Sent", "5.5,0.1,road,false,2024-05-06"]);
        var ml = new MLContext();
        using var engine = ml.Model.CreatePredictionEngine<Parcel, Estimate>(ml.Model.Load(work.PathOf("regression.zip"), out _));

        float price = engine.Predict(new() { Weight = 5.5, Noise = 0.1, Service = "road", Sent = new(2024, 5, 6) }).Score;

        Assert.InRange(price, 16, 18);
        Assert.Equal(price, (float)work.Succeed("score regression.zip one.csv").Numbers("Score").Single());
    }

    [Fact]
    public void A_model_saved_from_CSharp_is_scored()
    {
        var ml = new MLContext(1);
        IDataView data = ml.Data.LoadFromEnumerable(Enumerable.Range(0, 100).Select(i => new Parcel { Weight = 1 + (i / 11.0) }));
        var model = ml.Transforms.Concatenate("Features", "Weight").Append(ml.AnomalyDetection.Trainers.TreeFlow()).Fit(data);
        ml.Model.Save(model, data.Schema, work.PathOf("own.zip"));
        work.Write("weights.csv", ["weight", "5.5", "500.5"]);

        Assert.Equal(["false", "true"], work.Succeed("score own.zip weights.csv").Csv.Select(row => row["PredictedLabel"]));
    }

    [Fact]
    public void Columns_named_like_the_models_own_are_kept_apart()
    {
        work.Write("clash.csv", ["Id,Features,Score,Label,Service,Express,Sent", .. Workspace.Parcels(1)[1..61], "P-x,2.5,,0.1,air,True,"]);

        Outcome fitted = work.Succeed("fit regression clash.csv --label Score --ignore Service,Express -o clash.zip --format json");
        Outcome scored = work.Succeed("score clash.zip clash.csv --columns Score");

        Assert.InRange(fitted.Json.GetProperty("RSquared").GetDouble(), 0.9, 1);
        Assert.Contains("left out: 1 of 61", fitted.Error);
        Assert.Contains("written as 'Score_2'", scored.Error);
        Assert.Equal("", scored.Csv[^1]["Score"]);
        Assert.InRange(scored.Numbers("Score_2")[^1], 6, 10);
    }

    [Fact]
    public void Score_writes_json_with_numbers_as_numbers_and_contributions_on_request()
    {
        work.Fit("anomaly");
        work.Write("german.csv", ["Code;Weight;Price;Noise;Service;Express;Sent", "007;5,5;17,25;NA;road;false;2024-05-06"]);

        Assert.Empty(work.Succeed("score anomaly.zip german.csv --contributions -o scored.json").Output);

        var row = new Outcome(0, File.ReadAllText(work.PathOf("scored.json")), "").Json[0];
        Assert.Equal(("007", 17.25, null), (row.GetProperty("Code").GetString(), row.GetProperty("Price").GetDouble(), row.GetProperty("Noise").GetString()));
        Assert.True(row.GetProperty("FeatureContributions.Noise").GetDouble() > row.GetProperty("FeatureContributions.Price").GetDouble());
    }

    [Fact]
    public void A_numeric_label_is_predicted_as_a_class()
    {
        work.Write("grades.csv", ["X,Grade", .. Enumerable.Range(0, 60).Select(i => Invariant($"{(i % 3 * 10) + (i / 60.0):F4},{i % 3}"))]);

        work.Succeed("fit classifier grades.csv --label Grade -o grades.zip");

        Outcome scored = work.Succeed("score grades.zip grades.csv");
        Assert.Equal(scored.Numbers("Grade"), scored.Numbers("PredictedLabel"));
    }

    [Fact]
    public void A_true_or_false_label_with_gaps_is_still_binary()
    {
        work.Fit("binary");
        work.Write("gaps.csv", [.. Workspace.Parcels(1), "P-x,2.5,8.1,0.1,air,,2024-05-06"]);

        Assert.True(work.Succeed("fit classifier gaps.csv --label Express -o gaps.zip --format json").Json.GetProperty("AreaUnderRocCurve").GetDouble() > 0.95);
        Assert.All(["gaps.zip", "binary.zip"], model => Assert.Equal("true", work.Succeed($"score {model} gaps.csv").Csv[^1]["PredictedLabel"]));
    }

    [Fact]
    public void Sample_draws_seeded_rows_like_the_real_ones()
    {
        work.Fit("density");

        Outcome drawn = work.Succeed("sample density.zip -n 300 --seed 2 --report drawn.html");

        Assert.Equal(Workspace.Header.Split(',')[1..], drawn.Csv[0].Keys);
        Assert.Equal(300, drawn.Csv.Count);
        Assert.InRange(drawn.Numbers("Weight").Average(), 4.5, 6.5);
        Assert.Equal(["air", "road", "sea"], drawn.Csv.Select(row => row["Service"]).Distinct().Order());
        Assert.Equal(["false", "true"], drawn.Csv.Select(row => row["Express"]).Distinct().Order());
        Assert.All(drawn.Csv, row => DateTime.Parse(row["Sent"], CultureInfo.InvariantCulture));
        work.Succeed("sample density.zip -n 300 --seed 2 -o drawn.csv");
        Assert.Equal(drawn.Output, File.ReadAllText(work.PathOf("drawn.csv")));
        Assert.NotEqual(drawn.Output, work.Succeed("sample density.zip -n 300 --seed 3").Output);
    }

    [Fact]
    public void A_large_table_holds_out_a_fixed_number_of_rows_and_is_fitted_once()
    {
        var split = new RowSplit(null, Enumerable.Range(0, 100_000).Select(i => (object)(i % 4 == 0)), seed: 1);

        Assert.Equal((10_000, false), (split.HeldOutCount, split.Refits));
    }

    [Fact]
    public void Training_and_held_out_rows_are_disjoint_and_leave_out_unlabelled_ones()
    {
        IDataView data = new MLContext().Data.LoadFromEnumerable(Enumerable.Range(0, 51).Select(i => new Parcel { Weight = i }));
        var split = new RowSplit(data, Enumerable.Range(0, 51).Select(i => i < 50 ? "labelled" : null), seed: 1);

        double[] heldOut = [.. split.HeldOut.GetColumn<double>("Weight")];

        Assert.Equal(10, heldOut.Length);
        Assert.Equal(Enumerable.Range(0, 50).Select(i => (double)i), split.Training.GetColumn<double>("Weight").Concat(heldOut).Order());
    }

    private sealed class Parcel
    {
        public double Weight { get; set; }

        public double Noise { get; set; }

        public string Service { get; set; }

        public bool Express { get; set; }

        public DateTime Sent { get; set; }
    }

    private sealed class Estimate
    {
        public float Score { get; set; }
    }
}
