namespace MLNet.TreeFlow;

/// <summary>
/// The kind of classifier that one stage of a conditional tree flow puts at each split. It learns, from the features,
/// on which side of the split the label falls.
/// </summary>
public abstract class SplitClassifier
{
    internal const int MostDepth = 10;

    internal SplitClassifier(int maximumDepth)
    {
        Check.Between(maximumDepth, 1, MostDepth, nameof(maximumDepth));
        MaximumDepth = maximumDepth;
    }

    /// <summary>The most splits on a path through one of the stage's trees.</summary>
    public int MaximumDepth { get; }

    /// <summary>Whether it can learn only what is linear in the features.</summary>
    internal virtual bool IsLinear => false;

    /// <summary>Logistic regression, the fastest kind.</summary>
    /// <param name="maximumDepth">The most splits on a path, from 1 to 10.</param>
    public static SplitClassifier LogisticRegression(int maximumDepth = 6) => new LogisticSplitClassifier(maximumDepth);

    /// <summary>A small multilayer perceptron with two hidden layers.</summary>
    /// <param name="hiddenUnits">The units in each hidden layer, from 1 to 64.</param>
    /// <param name="maximumDepth">The most splits on a path, from 1 to 10.</param>
    public static SplitClassifier NeuralNetwork(int hiddenUnits = 4, int maximumDepth = 4) => new NetworkSplitClassifier(hiddenUnits, maximumDepth);

    /// <summary>
    /// Fits the log-odds of going left, as a function of a whole row of <see cref="NodeSample.Features"/>. Both sides
    /// have rows. It may be called from several threads at once, and must depend only on its arguments.
    /// </summary>
    /// <param name="node">The node's rows.</param>
    /// <param name="goesLeft">For each of them, 1 or 0.</param>
    /// <param name="rng">The source of any randomness.</param>
    internal abstract Predictor Fit(NodeSample node, float[] goesLeft, Rng rng);
}
