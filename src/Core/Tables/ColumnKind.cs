namespace MLNet.TreeFlow;

/// <summary>How a column's values are modelled.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1720", Justification = "Integer is the usual name of this kind of column.")]
public enum ColumnKind
{
    /// <summary>Decide from the column's type and values.</summary>
    Auto,

    /// <summary>
    /// Real numbers with a density. When inferred, a value that repeats far more than its neighbours carries a
    /// probability of its own. When set in the options, ties are taken for rounding and are spread out.
    /// </summary>
    Continuous,

    /// <summary>Whole numbers, each with a probability.</summary>
    Integer,

    /// <summary>Categories with no order, each with a probability.</summary>
    Categorical,
}
