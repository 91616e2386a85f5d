namespace MLNet.TreeFlow;

/// <summary>Options for finding a table's rules. The defaults are meant to be left alone.</summary>
public sealed record RuleOptions : ColumnOptions
{
    /// <summary>The rules to switch off, each by its <see cref="TableRule.Name"/>, such as "total = net + tax".</summary>
    public IReadOnlyList<string> IgnoredRules { get => Ignored; init => Ignored = value; }
}
