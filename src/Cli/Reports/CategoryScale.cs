using OxyPlot.Axes;

namespace MLNet.TreeFlow.Cli;

/// <summary>A bin for each of the commonest values, one for the missing ones, and one for all the rest.</summary>
internal sealed class CategoryScale : Scale
{
    /// <summary>With the bin of all the rest this makes a dozen, whose names still fit along an axis.</summary>
    private const int MostLevels = 11;

    /// <summary>The share of a bin's width that its dots are spread over, which leaves a gap between two bins' dots.</summary>
    private const double JitterWidth = 0.6;

    private readonly ReportValue[] _levels;
    private readonly string[] _names;

    /// <inheritdoc cref="Scale.For" path="/param"/>
    public CategoryScale(IReadOnlyList<ReportValue[]> groups, IReadOnlyList<RegionCondition> marked)
    {
        // Shares rather than counts, so that a small group has an equal say in what is shown.
        var shares = groups
            .SelectMany(group => group.Select(value => (Value: value, Share: 1.0 / group.Length)))
            .AggregateBy(item => item.Value, 0.0, (sum, item) => sum + item.Share)
            .ToList();
        _levels = [.. shares
            .OrderByDescending(level => level.Key.IsMissing)
            .ThenByDescending(level => marked.Any(level.Key.Meets))
            .ThenByDescending(level => level.Value)
            .Take(shares.Count == MostLevels + 1 ? shares.Count : MostLevels)
            .OrderBy(level => level.Key.IsMissing)
            .ThenBy(level => level.Key.Number)
            .ThenByDescending(level => level.Value)
            .Select(level => level.Key)];
        _names = [.. _levels.Select(level => level.ToString())];
        if (shares.Count > _levels.Length)
            _names = [.. _names, $"({ReportText.Count(shares.Count - _levels.Length, "other")})"];
    }

    public override int BinCount => _names.Length;

    public override int Bin(ReportValue value) => Array.IndexOf(_levels, value) is >= 0 and var bin ? bin : _levels.Length;

    public override double Place(ReportValue value, Random jitter) => Bin(value) + (JitterWidth * (jitter.NextDouble() - 0.5));

    public override IEnumerable<(double From, double To)> Spans(RegionCondition condition) =>
        _levels.Index().Where(level => level.Item.Meets(condition)).Select(level => (level.Index - 0.5, level.Index + 0.5));

    public override Axis ToAxis(string? title, bool upright) => Chart.Names(title, _names, upright, limit: upright ? 24 : 16);
}
