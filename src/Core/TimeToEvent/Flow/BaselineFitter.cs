namespace MLNet.TreeFlow;

/// <summary>Fits the rates of a <see cref="Baseline"/> by expectation-maximisation, for any ratios of the rows' hazards.</summary>
internal sealed class BaselineFitter
{
    /// <summary>
    /// Rows with features get this many bands for each unit of the events' square root, and each band leans on the
    /// centre as if for so many events.
    /// </summary>
    private const double BandsPerRoot = 1;
    private const double PriorEvents = 4;

    /// <summary>Without features the baseline follows the events as Kaplan-Meier does. Only a band with no event leans on the centre.</summary>
    private const double FaithfulBandsPerRoot = 10;
    private const double FaithfulPriorEvents = 0.25;
    private const int MostBands = 1000;

    /// <summary>Exact times settle in one round. Wide intervals take many.</summary>
    private const int MostRounds = 100;
    private const double Tolerance = 2e-3;

    /// <summary>No rate is further than this factor from 1, which keeps every hazard finite and above 0.</summary>
    private const double RateLimit = 1e30;

    private readonly HazardCenter _center;
    private readonly CensoredValues _hazards;
    private readonly double[] _starts;
    private readonly double[] _rates;
    private readonly int[] _lowerBands;
    private readonly int[] _upperBands;
    private readonly bool _isFaithful;

    public BaselineFitter(CensoredValues values, HazardCenter center, bool isFaithful = false)
    {
        _center = center;
        _hazards = values.Map((_, value) => center.CumulativeHazard(value));
        double bands = (isFaithful ? FaithfulBandsPerRoot : BandsPerRoot) * Math.Sqrt(values.EventWeight);
        _starts = TiedEvents.Starts(TiedEvents.Of(_hazards), (int)Math.Clamp(bands, 1, MostBands));
        _rates = [.. _starts.Select(_ => 1.0)];
        _lowerBands = Array.ConvertAll(_hazards.Lower, hazard => SortedSearch.LastAtOrBelow(_starts, hazard));
        _upperBands = Array.ConvertAll(_hazards.Upper, hazard => SortedSearch.LastAtOrBelow(_starts, hazard));
        _isFaithful = isFaithful;
        Baseline = new(center, _starts, [.. _rates]);
    }

    public Baseline Baseline { get; private set; }

    /// <summary>The baseline's cumulative hazard before a row's interval, and within it.</summary>
    public (double Before, double Within) HazardsOf(int row)
    {
        double before = Baseline.CumulativeHazard(_hazards.Lower[row], _lowerBands[row]);
        return (before, Math.Max(Baseline.CumulativeHazard(_hazards.Upper[row], _upperBands[row]) - before, 0));
    }

    /// <summary>Fits the rates to the first rows, of which there are as many as risks.</summary>
    public Baseline Fit(double[] risks, int mostRounds = MostRounds)
    {
        double change = double.PositiveInfinity;
        for (int round = 0; round < mostRounds && change > Tolerance; round++)
            change = Improve(risks);
        Baseline = new(_center, _starts, [.. _rates]);
        return Baseline;
    }

    /// <summary>One round. Returns the largest change of a log rate.</summary>
    private double Improve(double[] risks)
    {
        var tally = new BandTally(_starts, _rates);
        for (int row = 0; row < risks.Length; row++)
            tally.Add(_hazards.Lower[row], _hazards.Upper[row], _lowerBands[row], risks[row], _hazards.Weights[row]);
        double[] exposures = tally.Exposures();
        double overall = tally.Events.Sum() > 0 && exposures.Sum() > 0 ? tally.Events.Sum() / exposures.Sum() : 1;
        double largestChange = 0;
        for (int band = 0; band < _rates.Length; band++)
        {
            // The prior counts for less where the events far exceed the centre's, so that a spike keeps its height.
            double events = tally.Events[band];
            double expected = overall * exposures[band];
            double priorEvents = _isFaithful ? Math.Max(FaithfulPriorEvents - events, 0) : PriorEvents;
            double prior = priorEvents * expected / Math.Max(events, expected);
            double rate = Math.Clamp(expected > 0 ? overall * (events + prior) / (expected + prior) : overall, 1 / RateLimit, RateLimit);
            largestChange = Math.Max(largestChange, Math.Abs(Math.Log(rate / _rates[band])));
            _rates[band] = rate;
        }

        return largestChange;
    }
}
