namespace MLNet.TreeFlow;

/// <summary>How the weights of a mixture of flows are chosen.</summary>
internal enum MixtureRule
{
    /// <summary>They maximise the held-out likelihood of the mixture.</summary>
    HeldOutLikelihood,

    /// <summary>They are the products of the training rows' likelihoods, as in the paper. That gives one component nearly everything.</summary>
    TrainingProducts,
}
