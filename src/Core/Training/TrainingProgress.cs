namespace MLNet.TreeFlow;

/// <summary>How far a stage of training has come.</summary>
/// <param name="Stage">What is being fitted, in words for a person.</param>
/// <param name="Completed">The steps finished in this stage.</param>
/// <param name="Total">The most steps that the stage can take. Early stopping may end it sooner.</param>
public readonly record struct TrainingProgress(string Stage, int Completed, int Total);
