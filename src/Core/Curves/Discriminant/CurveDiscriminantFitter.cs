using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits the Gaussian-process discriminant of Yu and others (2021), and tempers its score as far as held-out curves ask.</summary>
internal sealed class CurveDiscriminantFitter
{
    /// <summary>More folds would learn from more of the curves, and each learns the classes anew.</summary>
    private const int FoldCount = 5;

    /// <summary>Each class needs a curve to hold out, and two more to have a mean and a spread.</summary>
    private const int FewestOfClass = 3;

    /// <summary>The score is tempered by a power of 2 from 0 down to −20, in so many steps.</summary>
    private const int Temperatures = 81;
    private const double StepsPerHalving = 4;

    /// <summary>A class's noise is at least this share of the common one.</summary>
    private const double LeastNoiseShare = 0.1;

    private readonly LabelledCurves _data;
    private readonly CurveNoise _noise;
    private readonly int[] _foldOf;
    private readonly PointSquares[][] _surprises;
    private readonly DifferencePrior _prior;
    private readonly TrainingContext _context;

    private CurveDiscriminantFitter(LabelledCurves data, TrainingContext context)
    {
        _data = data;
        _context = context;
        _foldOf = new int[data.Classes.Length];
        foreach (var (place, row) in new Rng(context.Seed).Permutation(_foldOf.Length).OrderBy(row => data.Classes[row]).Index())
            _foldOf[row] = place % FoldCount;

        var fitter = new CurveNoiseFitter(data, [data.MeanOf(Rows(0, _ => true)).Means, data.MeanOf(Rows(1, _ => true)).Means], context);
        _noise = fitter.Fit();
        PointSquares Surprises(int ofClass, int fold) => fitter.Surprises(_noise, Rows(ofClass, each => each == fold));
        _surprises = context.Map(FoldCount, fold => (PointSquares[])[Surprises(0, fold), Surprises(1, fold)]);
        _prior = GapOf(_ => true).BestPrior(context);
    }

    public static CurveDiscriminantModel Fit(Table curves, Table labels, TrainingContext context)
    {
        TableLimits.RequireRows(labels.RowCount);
        int[] classes = Array.ConvertAll(labels.Read(0), label => (int)label);
        int trues = classes.Sum();
        if (Math.Min(trues, classes.Length - trues) < FewestOfClass)
        {
            throw new ArgumentException(Invariant($"Label column '{labels.Slots[0].Name}' is true in {trues:N0} of {classes.Length:N0} rows, ")
                + Invariant($"and each class needs at least {FewestOfClass}. Check the label, or add curves."));
        }

        var data = new LabelledCurves(curves, classes, context);
        var fitter = new CurveDiscriminantFitter(data, context);
        var (laws, probabilities) = fitter.Learn(heldOut: -1);
        CurveRegion[] regions = CurveRegion.Above(probabilities, 0.5);
        if (regions.Length == 0)
        {
            context.Warn($"No stretch of {curves.SourceName} clearly differs between the classes, so every curve will get about the same probability. "
                + "Add curves, or check the labels.");
        }

        double priorLogOdds = Math.Log((double)trues / (classes.Length - trues));
        return new(data.Centers, data.Spreads, laws, priorLogOdds, fitter.Tempering(priorLogOdds), regions);
    }

    private int[] Rows(int ofClass, Func<int, bool> takesFold) =>
        [.. Enumerable.Range(0, _foldOf.Length).Where(row => _data.Classes[row] == ofClass && takesFold(_foldOf[row]))];

    private MeanGap GapOf(Func<int, bool> takesFold)
    {
        var (first, firstCounts) = _data.MeanOf(Rows(0, takesFold));
        var (second, secondCounts) = _data.MeanOf(Rows(1, takesFold));
        double share = (1.0 / Rows(0, takesFold).Length) + (1.0 / Rows(1, takesFold).Length);

        // Where curves are missing, the mean of the others' chains is off by as much as noise of the points' whole variance would make it.
        double ShareAt(int j) => (1.0 / Math.Max(firstCounts[j], 1)) + (1.0 / Math.Max(secondCounts[j], 1));
        double NoiseAt(double noise, int j) => (share * noise) + Math.Max(0, ShareAt(j) - share);
        return new(
            [.. first.Select((mean, j) => firstCounts[j] > 0 && secondCounts[j] > 0 ? (double)second[j] - mean : double.NaN)],
            new(_noise.Carries, Array.ConvertAll(_noise.Steps, step => share * step), [.. _noise.Noises.Select(NoiseAt)]));
    }

    /// <summary>The classes' laws from all folds but one, and the probability of a difference at each point.</summary>
    private (ClassCurves Laws, double[] Probabilities) Learn(int heldOut)
    {
        bool Takes(int fold) => fold != heldOut;
        var (inMean, differences) = GapOf(Takes).Posterior(_prior, new Rng(_context.Seed).Fork(heldOut));
        PointSquares SurprisesOf(int ofClass) => PointSquares.Sum([.. _surprises.Where((_, fold) => Takes(fold)).Select(fold => fold[ofClass])]);
        PointSquares[] surprises = [SurprisesOf(0), SurprisesOf(1)];
        var (inNoise, logRatios) = NoiseGap.Posterior(surprises[0], surprises[1]);

        float[] pooled = _data.MeanOf([.. Rows(0, Takes), .. Rows(1, Takes)]).Means;
        double secondShare = (double)Rows(1, Takes).Length / (Rows(0, Takes).Length + Rows(1, Takes).Length);
        float[] MeanOf(int ofClass) => [.. pooled.Select((mean, j) => (float)(mean + ((ofClass - secondShare) * differences[j])))];
        CurveNoise NoiseOf(int ofClass) => _noise with
        {
            Noises = [.. _noise.Noises.Select((noise, j) =>
            {
                double ratio = Math.Exp(ofClass * logRatios[j]) / double.Lerp(1, Math.Exp(logRatios[j]), secondShare);
                double errorVariance = surprises[ofClass].Variances[j] / Math.Max(surprises[ofClass].Counts[j], 1);
                return Math.Max(noise + ((ratio - 1) * errorVariance), Math.Max(LeastNoiseShare * noise, CurveNoise.LeastVariance));
            })],
        };
        return (new([MeanOf(0), MeanOf(1)], [NoiseOf(0), NoiseOf(1)]), [.. inMean.Zip(inNoise, (mean, noise) => 1 - ((1 - mean) * (1 - noise)))]);
    }

    /// <summary>
    /// The factor on the log ratio that suits held-out curves best.
    /// It is 1 where the model is right, and less where curves are smoother or wilder than it knows.
    /// </summary>
    private double Tempering(double priorLogOdds)
    {
        var logRatios = new double[_foldOf.Length];
        _context.For(FoldCount, fold =>
        {
            ClassCurves laws = Learn(fold).Laws;
            foreach (int row in Enumerable.Range(0, _foldOf.Length).Where(row => _foldOf[row] == fold))
                logRatios[row] = laws.LogRatio(_data.Curves[row]);
        });

        // As in Platt's scaling, a label counts as wrong with a chance of about one in the number of curves.
        double doubt = 1.0 / (_foldOf.Length + 2);
        double Loss(double factor) => -logRatios.Select((logRatio, row) =>
            Math.Log(double.Lerp(doubt, 1 - doubt, Logistic.Probability(((2 * _data.Classes[row]) - 1) * (priorLogOdds + (factor * logRatio)))))).Sum();
        return Enumerable.Range(0, Temperatures).Select(k => Math.Pow(2, -k / StepsPerHalving)).MinBy(Loss);
    }
}
