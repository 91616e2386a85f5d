namespace MLNet.TreeFlow;

/// <summary>The shape on which a Pólya tree is centred, up to a location and a scale.</summary>
public enum ParametricFamily
{
    /// <summary>The normal distribution.</summary>
    Normal,

    /// <summary>The logistic distribution, whose tails fall exponentially.</summary>
    Logistic,

    /// <summary>Student's t with two degrees of freedom, for data with far outliers.</summary>
    StudentT,

    /// <summary>The Cauchy distribution, whose tails are the heaviest of these.</summary>
    Cauchy,
}
