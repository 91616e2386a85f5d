namespace MLNet.TreeFlow;

/// <summary>Options for classifying, cleaning or comparing curves. There are only those that every fit has.</summary>
public sealed record CurveOptions : TrainingOptions;
