namespace MLNet.TreeFlow;

/// <summary>The distribution of a number of about unit size, given a row. What depends on the row alone is computed once, into a state.</summary>
internal abstract class RowLaw
{
    /// <summary>A quantile is sought this far from 0, and no farther.</summary>
    private const double LargestQuantile = 1e15;
    private const double Growth = 4;

    /// <summary>A quantile is found when its log-odds are right to this, or its value to a double's last digits.</summary>
    private const double LogOddsTolerance = 1e-9;
    private const double ValueTolerance = 1e-14;
    private const int MostSteps = 200;

    public abstract int StateWidth { get; }

    /// <summary>A law that is the same for every row.</summary>
    public static RowLaw Of(Func<double, Tails> tailsAt) => new Fixed(tailsAt);

    public abstract void Prepare(ReadOnlySpan<double> row, Span<double> state);

    public abstract Tails TailsAt(ReadOnlySpan<double> state, double value);

    public double Quantile(ReadOnlySpan<double> state, double probability) => ValueAt(state, Logistic.LogOdds(probability), -1, 1);

    /// <summary>The value at which the distribution function has some log-odds, by false position from a first guess at a bracket.</summary>
    public double ValueAt(ReadOnlySpan<double> state, double logOdds, double low, double high)
    {
        double lowError = TailsAt(state, low).LogOdds - logOdds;
        double highError = TailsAt(state, high).LogOdds - logOdds;
        for (double reach = high - low; lowError > 0 && low > -LargestQuantile; reach *= Growth)
        {
            high = low;
            highError = lowError;
            low -= reach;
            lowError = TailsAt(state, low).LogOdds - logOdds;
        }

        for (double reach = high - low; highError < 0 && high < LargestQuantile; reach *= Growth)
        {
            low = high;
            lowError = highError;
            high += reach;
            highError = TailsAt(state, high).LogOdds - logOdds;
        }

        if (!(lowError < 0) || !(highError > 0))
            return lowError < 0 ? high : low;

        int lastSide = 0;
        for (int step = 0; step < MostSteps && high - low > ValueTolerance * Math.Max(1, Math.Abs(high)); step++)
        {
            double value = low + ((high - low) * lowError / (lowError - highError));
            double error = TailsAt(state, value).LogOdds - logOdds;
            if (!(Math.Abs(error) > LogOddsTolerance))
                return value;

            // The Illinois rule: an end that stays put twice has its error halved, which draws the next guess toward it.
            int side = Math.Sign(error);
            double kept = side == lastSide ? 0.5 : 1;
            if (side < 0)
            {
                low = value;
                lowError = error;
                highError *= kept;
            }
            else
            {
                high = value;
                highError = error;
                lowError *= kept;
            }

            lastSide = side;
        }

        return high;
    }

    private sealed class Fixed(Func<double, Tails> tailsAt) : RowLaw
    {
        public override int StateWidth => 0;

        public override void Prepare(ReadOnlySpan<double> row, Span<double> state)
        {
        }

        public override Tails TailsAt(ReadOnlySpan<double> state, double value) => tailsAt(value);
    }
}
