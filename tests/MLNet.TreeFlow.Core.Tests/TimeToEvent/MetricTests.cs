namespace MLNet.TreeFlow.Core.Tests;

public class MetricTests
{
    private const double Open = double.PositiveInfinity;

    [Fact]
    public void The_metrics_of_four_rows_are_those_worked_by_hand()
    {
        // The times judged are 0.3, 0.6, …, 6. One of three rows is lost at 2, so later rows count 3/2 times.
        EventTime[] rows = [new(1, 1), new(2, Open), new(4, 4), new(8, Open)];
        float[][] curves = [.. ((float[])[0.25f, 0.5f, 0.875f, 0.75f]).Select(share => Enumerable.Repeat(share, 20).ToArray())];

        var metrics = new TimeToEventMetrics(rows, curves, 0);

        double first = ((3 * 0.75 * 0.75) + (17 * 0.25 * 0.25)) / 80;
        double second = 6 * 0.5 * 0.5 / 80;
        double third = (((6 + (7 * 1.5)) * 0.125 * 0.125) + (7 * 1.5 * 0.875 * 0.875)) / 80;
        double fourth = (6 + (14 * 1.5)) * 0.25 * 0.25 / 80;
        Assert.Equal(first + second + third + fourth, metrics.IntegratedBrierScore, 1e-12);
        Assert.Equal(0.75, metrics.Concordance);
        Assert.Equal(((10 * 0.75 * 0.25) + (7 * 0.375 * 0.625)) / 20, metrics.BaselineBrierScore, 1e-12);
        Assert.Equal([1, 0.75, 0.375], metrics.RiskGroups.Single().Observed.Distinct());
    }

    [Fact]
    public void Concordance_is_that_of_every_pair_in_turn()
    {
        var rng = new Rng(1);
        EventTime[] rows = [.. Enumerable.Range(0, 300).Select(_ => (double)rng.Next(12)).Select(time => new EventTime(time, rng.Next(3) switch { 0 => time, 1 => time + 2, _ => Open }))];
        double[] outlooks = [.. rows.Select(row => row.Lower + rng.Next(15))];

        double[] verdicts =
        [
            .. from i in Enumerable.Range(0, rows.Length)
               from j in Enumerable.Range(0, rows.Length)
               where rows[i].Upper < rows[j].Lower || (rows[i].Upper == rows[j].Lower && !rows[j].IsExact)
               select (Math.Sign(outlooks[j] - outlooks[i]) + 1) / 2.0,
        ];

        Assert.Equal(verdicts.Average(), HarrellConcordance.Of(rows, outlooks), 1e-12);
    }
}
