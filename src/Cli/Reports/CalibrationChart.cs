using OxyPlot;

namespace MLNet.TreeFlow.Cli;

/// <summary>The frame for setting observed shares against promised ones: the ideal line, in a band that allows for chance.</summary>
internal static class CalibrationChart
{
    /// <summary>Chance explains a gap of up to this many standard errors.</summary>
    private const double StandardErrors = 2;

    /// <summary>Each edge of the band is drawn in so many straight pieces.</summary>
    private const int BandSteps = 50;

    /// <summary>How far from <paramref name="share"/> chance may put the share that is seen among so many rows.</summary>
    public static double Chance(double share, int rowCount) => StandardErrors * Math.Sqrt(share * (1 - share) / rowCount);

    /// <summary>A chart for shares that are each seen among <paramref name="rowCount"/> rows.</summary>
    public static Chart Create(string promisedTitle, string observedTitle, int rowCount)
    {
        var chart = new Chart(Chart.Shares(promisedTitle, 1), Chart.Shares(observedTitle, 1), height: 350);
        IEnumerable<DataPoint> Edge(int side) => Enumerable.Range(0, BandSteps + 1)
            .Select(step => (double)step / BandSteps)
            .Select(share => new DataPoint(share, Math.Clamp(share + (side * Chance(share, rowCount)), 0, 1)));
        chart.Fill(OxyColor.FromAColor(50, Chart.Grey), [.. Edge(1), .. Edge(-1).Reverse()]);
        chart.Line("Ideal", Chart.Grey, [new(0, 0), new(1, 1)], LineStyle.Dash);
        return chart;
    }
}
