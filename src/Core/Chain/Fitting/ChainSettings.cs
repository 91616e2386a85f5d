namespace MLNet.TreeFlow;

/// <summary>Everything that decides how a chain's cuts are fitted. The figures were chosen with <c>drawn</c> on adult, default and magic.</summary>
internal sealed record ChainSettings
{
    public BoosterSettings Booster { get; init; } = new()
    {
        Loss = BoosterLoss.Logistic,
        MostTrees = 12,
        MostLeaves = 20,
        LearningRate = 0.6f,
        LeastLeafWeight = 0.2f,
        Shrinkage = 6,
        LargestStep = 4,
        ChargePerCategory = 0.5f,
    };

    /// <summary>A stretch with fewer rows is not cut.</summary>
    public int FewestRows { get; init; } = 10;

    public static ChainSettings Of(TreeFlowOptions options)
    {
        BoosterSettings booster = new ChainSettings().Booster;
        return new()
        {
            Booster = booster with
            {
                MostTrees = Math.Min(booster.MostTrees, options.NumberOfTrees),
                LearningRate = (float?)options.LearningRate ?? booster.LearningRate,
            },
            FewestRows = 2 * options.MinimumExampleCountPerLeaf,
        };
    }
}
