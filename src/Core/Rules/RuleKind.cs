namespace MLNet.TreeFlow;

/// <summary>What a <see cref="TableRule"/> says.</summary>
public enum RuleKind
{
    /// <summary>A column is never negative, or never positive.</summary>
    Sign,

    /// <summary>One column is never below another, as a drop-off is never before its pick-up.</summary>
    Order,

    /// <summary>One column is the sum or difference of others, as in total = net + tax.</summary>
    Sum,

    /// <summary>One column is the product or ratio of others, as in revenue = price × count.</summary>
    Product,

    /// <summary>One column's value fixes another's, as a city fixes its state.</summary>
    LookUp,

    /// <summary>Some values of two columns never occur in one row.</summary>
    NeverTogether,
}
