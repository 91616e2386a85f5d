namespace MLNet.TreeFlow;

/// <summary>A feature that a classifier uses.</summary>
public sealed record ClassifierFeature
{
    internal ClassifierFeature(int slot, string name, double evidence, double inclusionProbability)
    {
        Slot = slot;
        Name = name;
        Evidence = evidence;
        InclusionProbability = inclusionProbability;
    }

    /// <summary>Its position in the feature column, from 0.</summary>
    public int Slot { get; }

    /// <summary>Its slot's name. For a time it also says which part tells most, as in "pickup, time of day".</summary>
    public string Name { get; }

    /// <summary>The natural log of the Bayes factor for "the classes differ in this feature".</summary>
    public double Evidence { get; }

    /// <summary>The probability that it matters, allowing for the number of features. Its vote is scaled by this.</summary>
    public double InclusionProbability { get; }
}
