using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Grows one conditional tree on the residuals, choosing each cut and then fitting its classifier (Wang, Awaya and Ma 2024, Algorithm 2).</summary>
/// <param name="data">The features and weights.</param>
/// <param name="residuals">Every row's point in the unit cube, row by row.</param>
/// <param name="classifier">The stage's kind of classifier.</param>
/// <param name="settings">The settings.</param>
/// <param name="context">Threads and cancellation.</param>
internal sealed class ConditionalTreeGrower(
    ConditionalData data, double[] residuals, SplitClassifier classifier, ConditionalSettings settings, TrainingContext context)
{
    /// <summary>The waves that a flexible classifier's cuts are scored on. More see more curves, and raise what chance gives.</summary>
    private const int RandomFeatures = 8;

    /// <summary>The waves' typical frequency, in radians for each standard deviation: a bend or two across the rows.</summary>
    private const double WaveFrequency = 1.5;

    /// <summary>Added to a wave's sum of squares, so that a flat one is not divided by 0.</summary>
    private const float LeastSquares = 1e-3f;

    /// <summary>A guessed cut lies within this of the middle of its box, so that both sides have room to be cut again.</summary>
    private const double GuessReach = 0.25;

    /// <summary>The most guessed cuts in a row, which is enough to show dependence between two labels.</summary>
    private const int MostGuesses = 2;

    private readonly int _axes = data.Labels.Length;
    private readonly int[] _smooth = data.Features.SmoothInputs();

    public ConditionalTree? Grow(Rng rng)
    {
        int mostRows = classifier.IsLinear ? settings.MostRows : settings.MostNonlinearRows;
        int count = Math.Clamp((int)(settings.RowShare * data.TrainingRowCount), 1, mostRows);
        var rows = new int[count];
        for (int row = 0, taken = 0; taken < count; row++)
        {
            if (rng.Next(data.TrainingRowCount - row) < count - taken)
                rows[taken++] = row;
        }

        // The last features are the learned locations and scales, which every tree should see.
        int optional = _smooth.Length - data.LearnedFeatureCount;
        int[] inputs = [.. _smooth[optional..], .. rng.Permutation(optional).Take(settings.MostInputs).Order().Select(place => _smooth[place])];
        double[][] positions = [.. Enumerable.Range(0, _axes).Select(axis => rows.Select(row => residuals[(row * _axes) + axis]).ToArray())];
        return Grow(new(rows, positions, [.. Enumerable.Repeat(1.0, _axes)], 0, 0), inputs, rng.Fork(0));
    }

    private ConditionalTree? Grow(Box box, int[] inputs, Rng rng)
    {
        int smallest = Math.Max(2 * settings.Options.MinimumExampleCountPerLeaf, classifier.IsLinear ? 0 : settings.SmallestNonlinearNode);
        if (box.Depth == classifier.MaximumDepth || box.Rows.Length < smallest)
            return null;
        context.ThrowIfCancelled();
        var node = new NodeSample(data.Features, box.Rows, data.Weights, inputs);
        Choice choice = settings.FitsEveryCut ? FitEveryCut(box, node, rng) : FitBestCut(box, node, rng);

        // Dependence between two labels shows only below a cut that gains nothing itself, so a few such cuts are tried.
        int guesses = choice.IsGuess ? box.Guesses + 1 : 0;
        if (guesses > Math.Min(_axes, MostGuesses))
            return null;
        var (axis, volume, _, _, _) = choice.Cut;
        ConditionalTree? left = Grow(box.Side(axis, volume, true, guesses), inputs, rng.Fork(0));
        ConditionalTree? right = Grow(box.Side(axis, volume, false, guesses), inputs, rng.Fork(1));
        double rate = settings.LearningRate * Math.Pow(1 - box.Widths.Sum(Math.Log2), -ConditionalSettings.ScaleExponent);
        bool ledNowhere = choice.IsGuess && left is null && right is null;
        return ledNowhere ? null : new(axis, volume, Math.Min(rate, ConditionalTree.LargestRate), choice.Classifier, left, right);
    }

    private Choice FitBestCut(Box box, NodeSample node, Rng rng)
    {
        List<float[]> probes = classifier.IsLinear ? node.Whitened : [.. node.Whitened, .. Curves(node, rng)];
        double chance = ConditionalSettings.FeatureThreshold * probes.Count / 2;
        double shift = rng.NextDouble() - 0.5;
        Cut[] cuts = [.. Enumerable.Range(0, _axes).SelectMany(axis => CutScorer.Score(axis, box.Positions[axis], node.Weights, probes, shift))];
        double Gain(Cut cut) => cut.CountGain + Math.Max(0, cut.FeatureGain - chance) - Imbalance(box, cut);
        Cut best = cuts.MaxBy(Gain);
        bool isGuess = Gain(best) < ConditionalSettings.SmallestGain;
        if (isGuess)
            best = cuts.Where(cut => Math.Abs(cut.LeftVolume - 0.5) < GuessReach).MaxBy(_ => rng.NextDouble());

        // The statistic sees little of what a flexible classifier can learn, so that kind is always given its chance.
        bool usesFeatures = classifier.IsLinear ? !isGuess && best.FeatureGain > chance : best.FeatureGain > 0;
        return new(best, Fit(box, node, best, usesFeatures, rng), isGuess && !usesFeatures);
    }

    private Choice FitEveryCut(Box box, NodeSample node, Rng rng) =>
        Enumerable.Range(0, _axes).SelectMany(axis => CutScorer.Score(axis, box.Positions[axis], node.Weights, [], 0))
            .Select(cut => new Choice(cut, Fit(box, node, cut, usesFeatures: true, rng), IsGuess: false))
            .MaxBy(choice => LogLikelihood(box, node, choice) - Imbalance(box, choice.Cut));

    private Predictor Fit(Box box, NodeSample node, Cut cut, bool usesFeatures, Rng rng)
    {
        float[] goesLeft = usesFeatures ? Array.ConvertAll(box.Positions[cut.Axis], position => position <= cut.LeftVolume ? 1f : 0) : [];
        return goesLeft.Contains(0) && goesLeft.Contains(1) && node.Whitened.Count > 0
            ? classifier.Fit(node, goesLeft, rng)
            : LinearPredictor.Constant(Math.Log((cut.LeftWeight + cut.LeftVolume) / (Math.Max(0, node.TotalWeight - cut.LeftWeight) + 1 - cut.LeftVolume)));
    }

    private static double Imbalance(Box box, Cut cut) => ConditionalSettings.ImbalancePenalty * box.Widths[cut.Axis] * Math.Abs(cut.LeftVolume - 0.5);

    /// <summary>The classifier's log-likelihood plus the volume term (Wang, Awaya and Ma 2024, equation 2).</summary>
    private static double LogLikelihood(Box box, NodeSample node, Choice choice)
    {
        double sum = 0;
        double volume = choice.Cut.LeftVolume;
        for (int i = 0; i < box.Rows.Length; i++)
        {
            double logOdds = Math.Clamp(choice.Classifier.Predict(node.Features.Row(box.Rows[i])), -Logistic.LargestLogOdds, Logistic.LargestLogOdds);
            bool isLeft = box.Positions[choice.Cut.Axis][i] <= volume;
            double density = isLeft ? Logistic.Probability(logOdds) / volume : Logistic.Probability(-logOdds) / (1 - volume);
            sum += node.Weights[i] * Math.Log(density);
        }

        return sum;
    }

    /// <summary>Standardised waves along random directions, through which the statistic sees curved structure.</summary>
    private static IEnumerable<float[]> Curves(NodeSample node, Rng rng)
    {
        for (int k = 0; k < RandomFeatures && node.Whitened.Count > 0; k++)
        {
            var curve = new float[node.Rows.Length];
            Array.Fill(curve, (float)(Math.Tau * rng.NextDouble()));
            foreach (float[] column in node.Whitened)
                TensorPrimitives.MultiplyAdd(column, (float)(WaveFrequency * rng.NextNormal() / Math.Sqrt(node.Whitened.Count)), curve, curve);
            TensorPrimitives.Cos<float>(curve, curve);
            TensorPrimitives.Subtract(curve, TensorPrimitives.Dot<float>(curve, node.Weights) / node.TotalWeight, curve);
            TensorPrimitives.Multiply(curve, MathF.Sqrt(curve.Length / (TensorPrimitives.SumOfSquares<float>(curve) + LeastSquares)), curve);
            yield return curve;
        }
    }

    private readonly record struct Choice(Cut Cut, Predictor Classifier, bool IsGuess);

    /// <summary>A node's rows, their positions within its box on each axis, the box's sides, and the guesses just above it.</summary>
    private sealed record Box(int[] Rows, double[][] Positions, double[] Widths, int Depth, int Guesses)
    {
        public Box Side(int axis, double leftVolume, bool left, int guesses)
        {
            var places = new int[Rows.Length + 1];
            int count = 0;
            for (int i = 0; i < Rows.Length; i++)
            {
                places[count] = i;
                count += Positions[axis][i] <= leftVolume == left ? 1 : 0;
            }

            places = places[..count];
            double[][] positions = [.. Positions.Select(column => Arrays.Gather(column, places))];
            double width = left ? leftVolume : 1 - leftVolume;
            TensorPrimitives.Subtract(positions[axis], left ? 0 : leftVolume, positions[axis]);
            TensorPrimitives.Divide(positions[axis], width, positions[axis]);
            return new(Arrays.Gather(Rows, places), positions, [.. Widths.Select((side, j) => j == axis ? side * width : side)], Depth + 1, guesses);
        }
    }
}
