using System.Globalization;
using OxyPlot.Axes;

namespace MLNet.TreeFlow.Cli;

/// <summary>Bins of a round width over the bulk of each group. Far values share one more bin at either end, so that they cannot squash the rest.</summary>
internal sealed class NumberScale : Scale
{
    // Farther out, differences of values overflow.
    private const double Largest = 1e150;

    // The number of bins grows as the cube root of a group's rows, between too few to show a shape and too many to see.
    private const double BinsPerCubeRoot = 3;
    private const int FewestBins = 10;
    private const int MostBins = 40;

    /// <summary>A bin is at least this share of the values' size, so that rounding does not run its edges together.</summary>
    private const double LeastRelativeWidth = 1e-12;

    /// <summary>Values this many times larger than their range need more than the usual six digits to tell two labels apart.</summary>
    private const double FarFromZero = 1000;

    private readonly double _low;
    private readonly double _high;
    private readonly double _start;
    private readonly double _width;
    private readonly double _padding;
    private readonly bool _isTime;
    private readonly bool _hasLow;
    private readonly bool _hasHigh;

    /// <param name="groups">The column's values in each group.</param>
    /// <param name="include">A value that must be on the axis, or NaN.</param>
    public NumberScale(IReadOnlyList<ReportValue[]> groups, double include = double.NaN)
    {
        double[][] sorted = [.. groups
            .Select(group => group.Select(value => value.Number).Where(number => Math.Abs(number) <= Largest).Order().ToArray())
            .Where(numbers => numbers.Length > 0)];
        double[] ends = [.. sorted.SelectMany(Bulk).Append(include).Where(double.IsFinite).DefaultIfEmpty()];
        _low = ends.Min();
        _high = ends.Max();
        _isTime = groups.Any(group => group.Any(value => value.IsTime));
        _hasLow = groups.Any(group => group.Any(value => value.Number < _low));
        _hasHigh = groups.Any(group => group.Any(value => value.Number > _high));

        double range = _high > _low ? _high - _low : Math.Max(1, Math.Abs(_low) / 100);
        double meanRows = sorted.Select(numbers => numbers.Length).DefaultIfEmpty().Average();
        double wanted = Math.Clamp(BinsPerCubeRoot * Math.Cbrt(meanRows), FewestBins, MostBins);
        bool whole = sorted.All(numbers => numbers.All(double.IsInteger));
        double narrowest = Math.Max(whole ? 1 : 1 / Largest, LeastRelativeWidth * Math.Abs(_high));
        _width = RoundWidth(Math.Max(range / wanted, narrowest));
        _padding = whole ? 0.5 : 0;
        _start = ((Math.Floor(_low / _width) - (_hasLow ? 1 : 0)) * _width) - _padding;
        BinCount = BinAt(_high) + (_hasHigh ? 2 : 1);
    }

    public override int BinCount { get; }

    public override string Note => (_hasLow, _hasHigh) switch
    {
        (true, true) => $" Values below {Show(_low)} or above {Show(_high)} are gathered at the ends.",
        (true, false) => $" Values below {Show(_low)} are gathered at the low end.",
        (false, true) => $" Values above {Show(_high)} are gathered at the high end.",
        _ => "",
    };

    /// <summary>Where a bin starts.</summary>
    public double Edge(int bin) => _start + (bin * _width);

    /// <summary>The number itself, or the middle of an end bin if it is far out.</summary>
    public double Place(double number) => number < _low ? Edge(0) + (_width / 2) : number > _high ? Edge(BinCount) - (_width / 2) : number;

    public override double Place(ReportValue value, Random jitter) => Place(value.Number);

    public override int Bin(ReportValue value) => value.IsMissing ? -1 : BinAt(Place(value.Number));

    public override IEnumerable<(double From, double To)> Spans(RegionCondition condition)
    {
        double from = ReportValue.OfBound(condition.Lower).Number;
        double to = ReportValue.OfBound(condition.Upper).Number;
        if (double.IsNaN(from))
            yield break;

        // A region of one value must still be wide enough to see.
        double padding = Math.Max(_padding, _width / 10);
        yield return (Place(from) - (from < _low || from > _high ? _width / 2 : padding), Place(to) + (to < _low || to > _high ? _width / 2 : padding));
    }

    public override Axis ToAxis(string? title, bool upright)
    {
        Axis axis = Chart.Numbers(title, Edge(0) - (_width / 2), Edge(BinCount) + (_width / 2));
        double range = axis.Maximum - axis.Minimum;
        double size = Math.Max(Math.Abs(axis.Minimum), Math.Abs(axis.Maximum));
        bool needsManyDigits = size > FarFromZero * range;
        if (_isTime)
        {
            // The range is in days. The shorter it is, the finer the parts of a time that tell its labels apart.
            string format = range > 1000 ? "yyyy-MM" : range > 5 ? "yyyy-MM-dd" : range > 0.01 ? "MM-dd HH:mm" : "HH:mm:ss";
            axis.LabelFormatter = days => new ReportValue(days).ToTime().ToString(format, CultureInfo.InvariantCulture);
        }
        else if (needsManyDigits)
        {
            axis.LabelFormatter = number => number.ToString("G14", CultureInfo.InvariantCulture);
        }

        // Long labels need more room between them.
        if (!upright && (_isTime || size >= 1e6 || needsManyDigits))
            axis.IntervalLength = _isTime ? 80 : 100;
        return axis;
    }

    /// <summary>The least and greatest values that are not far from the central 80%, or from more of them if those are all the same.</summary>
    private static double[] Bulk(double[] sorted)
    {
        foreach (int skipped in (int[])[sorted.Length / 10, sorted.Length / 100])
        {
            double low = sorted[skipped];
            double high = sorted[^(skipped + 1)];
            double reach = 2 * (high - low);
            if (reach > 0)
                return [sorted.First(number => number >= low - reach), sorted.Last(number => number <= high + reach)];
        }

        return [sorted[0], sorted[^1]];
    }

    /// <summary>The nearest of 1, 2 or 5 times a power of ten. Other widths give rounded data a false comb of tall and short bins.</summary>
    private static double RoundWidth(double width)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(width)));
        return power * ((width / power) switch { < 1.4 => 1, < 3.2 => 2, < 7 => 5, _ => 10 });
    }

    // The nudge keeps a value such as 0.3 from falling just short of its own edge.
    private int BinAt(double place) => Math.Max(0, (int)(((place - _start) / _width) + 1e-4));

    private string Show(double number) => new ReportValue(number, IsTime: _isTime).ToString(_high - _low);
}
