using System.Numerics.Tensors;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Compares the mean curves of some groups.</summary>
internal static class CurveComparer
{
    /// <summary>
    /// Real curves' coefficients vary together, which the model takes for evidence. So the odds are lowered until at most
    /// this many of so many shuffles of the groups would pass ½.
    /// </summary>
    private const int Shuffles = 124;
    private const int MostPassing = 4;

    /// <summary>Each group costs a hundred inverse transforms, and more than this are seldom meant.</summary>
    private const int MostGroups = 50;
    private const int Draws = 100;

    /// <summary>A region is where some group is this many standard deviations from the rest, and at its clearest point the second number.</summary>
    private const double EdgeOfRegion = 2;
    private const double PeakOfRegion = 3.5;

    /// <summary>The ripples that wavelets leave beside a difference are below this share of it.</summary>
    private const double RippleShare = 0.15;

    /// <summary>A shuffle whose log-odds are within this share of the true groups' differs only by rounding.</summary>
    private const double RoundingShare = 1e-9;

    public static CurveComparison Compare(Table table, Table groupTable, TrainingContext context)
    {
        int points = table.Slots.Length;
        double[][] curves = CurveTable.Curves(table, new Spikes(table, context));
        double[] labels = groupTable.Read(0);
        int[] rows = [.. Enumerable.Range(0, curves.Length).Where(row => !Array.TrueForAll(curves[row], double.IsNaN))];
        if (rows.Length < curves.Length)
            context.Warn(Invariant($"{curves.Length - rows.Length:N0} curves have no point at all, and are left out."));
        double[] names = [.. rows.Select(row => labels[row]).Distinct()];
        if (names.Length is < 2 or > MostGroups || rows.Length < names.Length + 2)
        {
            throw new ArgumentException(Invariant($"Group column '{groupTable.Slots[0].Name}' puts {rows.Length:N0} curves in {names.Length:N0} groups. ")
                + Invariant($"Use from 2 to {MostGroups} groups, and at least two more curves than groups."));
        }

        int[] groups = Array.ConvertAll(rows, row => Array.IndexOf(names, labels[row]));
        double[] usual = [.. Enumerable.Range(0, points).Select(j => rows.Select(row => curves[row][j]).Where(double.IsFinite).DefaultIfEmpty().Average())];
        var anova = new WaveletAnova(context.Map(rows.Length, i => Transform(curves[rows[i]], usual)), names.Length);
        var (logOdds, chances) = anova.Weigh(groups);
        var rng = new Rng(context.Seed);
        Action done = context.StartStage("Shuffling the groups", Shuffles);
        double[] shuffled = context.Map(Shuffles, k =>
        {
            done();
            return anova.Weigh(Arrays.Gather(groups, rng.Fork(k).Permutation(groups.Length))).LogOdds;
        });

        // With very few curves, many shuffles only rename the true groups, and must not count against them.
        double[] others = [.. shuffled.Where(each => Math.Abs(each - logOdds) > RoundingShare * Math.Abs(logOdds)).OrderDescending()];
        double probability = Logistic.Probability(logOdds - Math.Max(0, others.ElementAtOrDefault(MostPassing)));
        anova.Tree.Spread(chances);
        return new(probability, probability > 0.5 ? Regions(anova, groups, chances, points, context) : [], context.Warnings);
    }

    /// <summary>Gaps are bridged after the usual curve is taken out, or a group with more gaps would seem to lack its peaks.</summary>
    private static double[] Transform(double[] curve, double[] usual)
    {
        TensorPrimitives.Subtract(curve, usual, curve);
        var coefficients = new double[PaddedCurve.LengthFor(curve.Length)];
        PaddedCurve.Fill(curve, coefficients, PaddedCurve.StartFor(curve.Length));
        Wavelet.Forward(coefficients);
        return coefficients;
    }

    private static CurveRegion[] Regions(WaveletAnova anova, int[] groups, double[] chances, int points, TrainingContext context)
    {
        var (means, _, varianceAt) = anova.Summarize(groups);
        double[][] clarities = context.Map(means.Length, group =>
        {
            double share = (1.0 / groups.Count(each => each == group)) - (1.0 / groups.Length);
            double[] errors = [.. chances.Select((_, node) => Math.Sqrt(share * varianceAt(node)))];
            return Clarity(means[group], errors, chances, points, new Rng(context.Seed).Fork(~group));
        });
        double[] clearest = [.. Enumerable.Range(0, points).Select(j => clarities.Max(clarity => clarity[j]))];

        static double TwoSided(double z) => 1 - (2 * ParametricFamily.Normal.Cdf(-z));
        CurveRegion[] regions = CurveRegion.Above(Array.ConvertAll(clearest, TwoSided), TwoSided(EdgeOfRegion));
        return Array.FindAll(regions, region => region.Probability >= TwoSided(Math.Min(PeakOfRegion, clearest.Max())));
    }

    /// <summary>At each point, how many posterior standard deviations a group's curve is from the common one; 0 where that is a mere ripple.</summary>
    private static double[] Clarity(double[] means, double[] errors, double[] chances, int points, Rng rng)
    {
        double[] CurveOf(Func<int, double> coefficientAt)
        {
            double[] values = [.. Enumerable.Range(0, means.Length).Select(coefficientAt)];
            Wavelet.Inverse(values);
            return values.AsSpan(PaddedCurve.StartFor(points), points).ToArray();
        }

        double Expected(int node) => chances[node] * means[node];
        double Drawn(int node) => rng.NextDouble() < chances[node] ? means[node] + (errors[node] * rng.NextNormal()) : 0;
        double[] effect = CurveOf(Expected);
        var squares = new double[points];
        for (int draw = 0; draw < Draws; draw++)
        {
            double[] deviation = CurveOf(node => Drawn(node) - Expected(node));
            TensorPrimitives.MultiplyAdd(deviation, deviation, squares, squares);
        }

        double ripple = RippleShare * effect.Max(Math.Abs);
        return [.. effect.Zip(squares, (value, sum) => Math.Abs(value) > ripple ? Math.Abs(value) / Math.Sqrt(sum / Draws) : 0)];
    }
}
