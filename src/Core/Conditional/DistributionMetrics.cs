namespace MLNet.TreeFlow;

/// <summary>How well predicted distributions fit the true labels. Each measure is a mean over the rows that have a label.</summary>
public sealed class DistributionMetrics
{
    private DistributionMetrics()
    {
    }

    /// <summary>The number of rows measured.</summary>
    public long RowCount { get; private init; }

    /// <summary>The natural log of the label's density, or of its probability where it is discrete. Higher is better.</summary>
    public double LogLikelihood { get; private init; }

    /// <summary>
    /// The CRPS, in the label's units: what the mean absolute error is to a point prediction. Lower is better. It is
    /// computed as twice the pinball loss, averaged over 100 evenly spaced quantiles.
    /// </summary>
    public double ContinuousRankedProbabilityScore { get; private init; }

    /// <summary>The pinball loss, in the label's units, averaged over the model's quantiles. Lower is better.</summary>
    public double PinballLoss { get; private init; }

    /// <summary>The share of labels from the model's lowest quantile to its highest, both included.</summary>
    public double Coverage { get; private init; }

    /// <summary>What <see cref="Coverage"/> should be: 0.9 for quantiles from 0.05 to 0.95. Labels with many ties are covered more often.</summary>
    public double NominalCoverage { get; private init; }

    /// <summary>The distance from the lowest quantile to the highest. At the same coverage, lower is better.</summary>
    public double IntervalWidth { get; private init; }

    /// <inheritdoc/>
    public override string ToString() =>
        FormattableString.Invariant($"Log-likelihood {LogLikelihood:G4}, CRPS {ContinuousRankedProbabilityScore:G4}, pinball loss {PinballLoss:G4}, ")
        + FormattableString.Invariant($"coverage {Coverage:0.0%} for {NominalCoverage:0.0%}, width {IntervalWidth:G4}");

    /// <summary>Adds up the measures row by row.</summary>
    /// <param name="probabilities">The model's quantiles, ascending.</param>
    internal sealed class Tally(double[] probabilities)
    {
        private const int GridSize = 100;

        private static readonly double[] Grid = [.. Enumerable.Range(0, GridSize).Select(i => (i + 0.5) / GridSize)];

        private readonly double[] _quantiles = new double[probabilities.Length];
        private readonly double[] _gridQuantiles = new double[GridSize];
        private double _logLikelihood;
        private double _crps;
        private double _pinball;
        private double _covered;
        private double _width;

        /// <summary>Gives one row's quantiles at ascending probabilities.</summary>
        public delegate void QuantileFunction(ReadOnlySpan<double> probabilities, Span<double> destination);

        public long RowCount { get; private set; }

        public void Add(double label, double logDensity, QuantileFunction quantilesOf)
        {
            quantilesOf(probabilities, _quantiles);
            quantilesOf(Grid, _gridQuantiles);
            RowCount++;
            _logLikelihood += logDensity;
            _crps += 2 * MeanPinballLoss(label, Grid, _gridQuantiles);
            _pinball += MeanPinballLoss(label, probabilities, _quantiles);
            _covered += label >= _quantiles[0] && label <= _quantiles[^1] ? 1 : 0;
            _width += _quantiles[^1] - _quantiles[0];
        }

        public DistributionMetrics ToMetrics() => new()
        {
            RowCount = RowCount,
            LogLikelihood = _logLikelihood / RowCount,
            ContinuousRankedProbabilityScore = _crps / RowCount,
            PinballLoss = _pinball / RowCount,
            Coverage = _covered / RowCount,
            NominalCoverage = probabilities[^1] - probabilities[0],
            IntervalWidth = _width / RowCount,
        };

        private static double MeanPinballLoss(double label, double[] levels, double[] quantiles)
        {
            double sum = 0;
            for (int i = 0; i < levels.Length; i++)
                sum += (label - quantiles[i]) * (label < quantiles[i] ? levels[i] - 1 : levels[i]);
            return sum / levels.Length;
        }
    }
}
