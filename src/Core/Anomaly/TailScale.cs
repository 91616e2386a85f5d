namespace MLNet.TreeFlow;

/// <summary>
/// Turns a measure into a surprise: minus the log of the share of held-out rows that measure at least as high. That puts every
/// check on one scale. Past the rows it keeps rising, ever more slowly.
/// </summary>
internal sealed class TailScale
{
    /// <summary>The highest few rows say little about the tail and may be errors, so they are treated as lying beyond it.</summary>
    private const int FewestAbove = 4;

    /// <summary>Far out, a measure e times as large is this much more surprising, as in a Pareto tail.</summary>
    private const double TailIndex = 5;

    /// <summary>The tail's pace is taken from its last so many knots, each with half the rows of the one before.</summary>
    private const int PaceKnots = 3;

    /// <summary>A tail that ends abruptly, as rounding errors do, still goes on at this share of its mean pace.</summary>
    private const double LeastPaceShare = 0.3;

    /// <summary>Measures are floats, so a rise below this share of one may be only rounding.</summary>
    private const double RoundingShare = 1e-6;

    /// <summary>The mean pace is taken from the median, which is this one of <see cref="KnotPlaces"/> unless some tie.</summary>
    private const int MedianKnot = 2;

    private readonly double[] _measures;
    private readonly double[] _surprises;

    /// <summary>The rise in the measure, just past the last knot, that adds 1 to the surprise.</summary>
    private readonly double _pace;

    private TailScale(double[] measures, double[] surprises, double pace)
    {
        _measures = measures;
        _surprises = surprises;
        _pace = pace;
    }

    /// <summary>Fits the scale to the held-out rows' measures. NaN stands for a row that has none.</summary>
    /// <param name="measures">The measures.</param>
    /// <param name="leastPace">The smallest difference in the measure that means anything.</param>
    public static TailScale Of(IEnumerable<double> measures, double leastPace)
    {
        double[] sorted = [.. measures.Where(measure => !double.IsNaN(measure))];
        if (sorted.Length == 0)
            return new([double.MaxValue], [0], leastPace);

        Array.Sort(sorted);
        double SurpriseAt(int place) => Math.Log((sorted.Length + 1.0) / (sorted.Length + 1 - place));
        int[] places = [.. KnotPlaces(sorted.Length).Select(place => FirstOfTie(sorted, place)).Distinct()];
        List<double> knots = [.. places.Select(place => sorted[place])];
        List<double> surprises = [.. places.Select(SurpriseAt)];

        double PaceFrom(int knot) => knot == knots.Count - 1 ? 0 : (knots[^1] - knots[knot]) / (surprises[^1] - surprises[knot]);
        double pace = Math.Max(PaceFrom(Math.Max(0, knots.Count - 1 - PaceKnots)), LeastPaceShare * PaceFrom(Math.Min(MedianKnot, knots.Count - 1)));
        pace = Math.Max(pace, Math.Max(leastPace, Math.Abs(knots[^1]) * RoundingShare));

        // Many rows may share the last knot, as at a cap. What lies above them is rarer at once.
        int beyond = SortedSearch.LastAtOrBelow(sorted, knots[^1]) + 1;
        if (beyond - places[^1] > 1)
        {
            knots.Add(knots[^1] + pace);
            surprises.Add(SurpriseAt(beyond));
        }

        return new([.. knots], [.. surprises], pace);
    }

    /// <summary>0 for NaN.</summary>
    public double Surprise(double measure)
    {
        if (!(measure > _measures[0]))
            return 0;
        if (measure >= _measures[^1])
            return _surprises[^1] + (TailIndex * Math.Log(1 + ((measure - _measures[^1]) / (TailIndex * _pace))));

        return Interpolation.Between(_measures, _surprises, measure);
    }

    /// <summary>The measure that has a surprise, or the last knot's if the rows do not reach so far.</summary>
    public double MeasureAt(double surprise) => surprise >= _surprises[^1] ? _measures[^1] : Interpolation.Between(_surprises, _measures, surprise);

    public void Write(ModelWriter writer)
    {
        writer.Write(_measures);
        writer.Write(_surprises);
        writer.Write(_pace);
    }

    public static TailScale Read(ModelReader reader)
    {
        const double LargestSurprise = 100;
        const double SmallestPace = 1e-100;
        var scale = new TailScale(reader.ReadDoubles(-float.MaxValue), reader.ReadDoubles(0, LargestSurprise), reader.ReadDouble(SmallestPace));
        ModelReader.Require(Interpolation.AreKnots(scale._measures, scale._surprises), "a tail's knots are out of order");
        return scale;
    }

    /// <summary>The lowest row, the lower quartile, and then the rows above which lie a half, a quarter and so on.</summary>
    private static IEnumerable<int> KnotPlaces(int count)
    {
        yield return 0;
        yield return count / 4;
        yield return count / 2;
        for (int above = count / 4; above >= FewestAbove; above /= 2)
            yield return count - above;
    }

    private static int FirstOfTie(double[] sorted, int place)
    {
        while (place > 0 && sorted[place - 1] == sorted[place])
            place--;
        return place;
    }
}
