namespace MLNet.TreeFlow;

/// <summary>The tree that bends the centring law of the errors, and the way in which it is drawn.</summary>
internal abstract class ErrorShape
{
    public abstract SmoothTree TreeOf(int row);

    /// <summary>Draws the tree given the rows' effects, and leaves their log-likelihoods up to date.</summary>
    public abstract void Update(ChainRows rows, Rng rng);
}
