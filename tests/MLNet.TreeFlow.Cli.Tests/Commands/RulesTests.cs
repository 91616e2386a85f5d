using static System.FormattableString;

namespace MLNet.TreeFlow.Cli.Tests.Commands;

[Collection(nameof(Workspace))]
public class RulesTests
{
    private readonly Workspace _work;

    public RulesTests(Workspace work)
    {
        _work = work;
        var random = new Random(1);
        work.Write("towns.csv", Enumerable.Range(0, 400).Select(_ =>
        {
            int town = random.Next(12);
            decimal net = random.Next(1000, 9000) / 100m;
            decimal tax = random.Next(0, 900) / 100m;
            return Invariant($"t{town},r{town % 3},{net},{tax},{net + tax},{town < 2}");
        }).Prepend("town,region,net,tax,total,coastal"));
    }

    [Fact]
    public void Rules_are_printed_and_the_rows_of_another_file_are_checked()
    {
        _work.Write("new-towns.csv", ["town,region,net,tax,total,coastal", "t1,r1,10,1,11,true", "t1,r1,10,1,12,true", "t4,r0,10,1,11,false"]);

        Outcome own = _work.Succeed("rules towns.csv --fail-on-broken");
        Outcome other = _work.Run("rules towns.csv --check new-towns.csv --fail-on-broken --format csv --report rules.html");

        Assert.Contains("total = net + tax (all 400 rows)", own.Output, StringComparison.Ordinal);
        Assert.Equal(1, other.Code);
        Assert.Equal([("3", "total = net + tax"), ("4", "town fixes region")], other.Csv.Select(row => (row["Line"], row["BrokenRules"])));
        Assert.Contains("Line 4: town fixes region", File.ReadAllText(_work.PathOf("rules.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void A_density_is_judged_and_its_page_opens_with_that_and_the_rules()
    {
        Outcome fit = _work.Succeed("fit density towns.csv -o towns.zip --report towns.html --format json");
        string page = File.ReadAllText(_work.PathOf("towns.html"));

        Assert.InRange(fit.Json.GetProperty("DetectionAuc").GetDouble(), 0.3, 0.7);
        Assert.InRange(fit.Json.GetProperty("DistanceRatio").GetDouble(), 0.7, 1.5);
        Assert.Matches("(?s)with an AUC of.*total = net \\+ tax.*Column by column", page);
    }

    [Fact]
    public void Given_rows_are_kept_repeated_and_refused_if_impossible()
    {
        _work.Succeed("fit density towns.csv -o given.zip");
        _work.Write("given.csv", ["Region,coastal", "R1,true", "r2,false"]);
        _work.Write("impossible.csv", ["town,region", "t1,r2"]);
        _work.Write("unknown.csv", ["city", "t1"]);

        Outcome drawn = _work.Succeed("sample given.zip --given given.csv -n 40");

        Assert.Equal(2, _work.Succeed("sample given.zip --given given.csv").Csv.Count);
        Assert.Equal(Enumerable.Range(0, 40).Select(row => row % 2 == 0 ? "r1" : "r2"), drawn.Csv.Select(row => row["region"]));
        Assert.All(drawn.Csv.Where(row => row["region"] == "r1"), row => Assert.Equal("t1", row["town"]));
        Assert.Contains("town fixes region", _work.Run("sample given.zip --given impossible.csv").Error, StringComparison.Ordinal);
        Assert.Contains("column 'city'", _work.Run("sample given.zip --given unknown.csv").Error, StringComparison.Ordinal);
    }
}
