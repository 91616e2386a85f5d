namespace MLNet.TreeFlow;

/// <summary>The distribution of one row's time to its event. It is immutable and safe to share between threads.</summary>
public sealed class SurvivalDistribution
{
    private readonly TimeToEventModel _model;
    private readonly double[] _state;

    internal SurvivalDistribution(TimeToEventModel model, double[] state)
    {
        _model = model;
        _state = state;
    }

    /// <summary>The time by which the event is as likely to have come as not, which is the <c>Score</c> column.</summary>
    public double Median => InverseCumulativeDistribution(0.5);

    /// <summary>Whether the <see cref="Median"/> lies beyond <see cref="TimeToEventModel.LongestFollowUp"/>, where no training row can vouch for it.</summary>
    public bool IsExtrapolated => Median > _model.LongestFollowUp;

    /// <summary>The chance that the event has not come by a time.</summary>
    /// <param name="time">The time since the start, 0 or more.</param>
    public double Survival(double time)
    {
        Check.That(time >= 0, time, nameof(time), "0 or more");
        return _model.SurvivalOf(_state, time);
    }

    /// <summary>The chance of lasting a further time, for a row that has lasted so far. It is 0 if the model gave it no chance of getting that far.</summary>
    /// <param name="further">The further time, 0 or more.</param>
    /// <param name="soFar">The time that the row has lasted, 0 or more.</param>
    public double Survival(double further, double soFar)
    {
        Check.That(further >= 0, further, nameof(further), "0 or more");
        Check.AtLeast(soFar, 0, nameof(soFar));
        return Math.Min(Survival(soFar + further) / Math.Max(Survival(soFar), double.Epsilon), 1);
    }

    /// <summary>The time by which the event has come with a given probability.</summary>
    /// <param name="probability">A probability above 0 and below 1.</param>
    public double InverseCumulativeDistribution(double probability)
    {
        Check.Fraction(probability, nameof(probability));
        return _model.QuantileOf(_state, probability);
    }
}
