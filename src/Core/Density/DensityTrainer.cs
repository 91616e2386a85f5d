using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="TreeFlowModel"/> to a table.</summary>
internal static class DensityTrainer
{
    /// <summary>The rules and the chain hold their values as doubles, and gain little from more, so a large table gives them a sample.</summary>
    private const int MostSampledValues = 2_000_000;
    private const int FewestSampledRows = 30_000;

    public static TreeFlowModel Fit(Table table, TreeFlowOptions options, TrainingContext context)
    {
        options.Validate();
        ColumnSource[] sources = ColumnSource.Of(table, options, context);
        var (encoding, rows) = EncodedTable.Of(table, sources, modelsGaps: false, context);
        int sampledRows = Math.Min(table.RowCount, Math.Max(FewestSampledRows, MostSampledValues / sources.Length));
        var values = new RuleTable(table, sources, encoding.Coders, EncodedTable.RowOrder(table, context)[..sampledRows]);
        var settings = FlowSettings.Of(options);
        RuleSet rules = settings.LearnsStructure ? FindRules(values, sources, options, context) : new(values.Columns, []);
        var data = new ChainData(values, rows.Weights?[..sampledRows]) { IsPlain = column => sources[column].Kind == ColumnKind.Continuous };
        var fitter = new JointFitter(encoding, rows, data, rules, settings, ChainSettings.Of(options));
        int[] flowColumns = settings.LearnsStructure ? FlowChoice.Columns(fitter, context) : [.. Enumerable.Range(0, sources.Length)];

        var (density, gains) = fitter.Fit(flowColumns, context);
        context.Info($"Fitted a density to {table.RowCount} rows, with {rules.Rules.Length} rules. {density.Chain.Links.Length} columns are in the chain, and "
            + $"{flowColumns.Length} in a flow of {density.Flow.Layers.Length} decorrelating layers and {density.Flow.Trees.Length} dependence trees.");
        if (sampledRows < table.RowCount && density.Chain.Links.Length > 0)
        {
            context.Warn(Invariant($"The rules, and how {density.Chain.Links.Length:N0} of the columns depend on the others, ")
                + Invariant($"are learned from a sample of {sampledRows:N0} of the {table.RowCount:N0} rows."));
        }

        double total = gains.Sum(gain => Math.Max(gain, 0));
        return new(density, DensityTotal.Log(density, context), [.. gains.Select(gain => total > 0 ? Math.Max(gain, 0) / total : 1.0 / gains.Length)]);
    }

    /// <summary>
    /// Bounds that reach past zero say that the sign is no rule.
    /// A column that the options make continuous has no exact values for a rule to name.
    /// </summary>
    private static RuleSet FindRules(RuleTable values, ColumnSource[] sources, TreeFlowOptions options, TrainingContext context)
    {
        bool IsLifted(TableRule rule) => rule switch
        {
            SignRule sign => sources[sign.Indices[0]].Bounds is { } bounds && (sign.IsPositive ? bounds.Minimum < 0 : bounds.Maximum > 0),
            LookUpRule or NeverTogetherRule => rule.Indices.Any(column => sources[column].Kind == ColumnKind.Continuous),
            _ => false,
        };
        return new(values.Columns, [.. RuleFinder.Find(values, options.IgnoredRules, context).Rules.Where(rule => !IsLifted(rule))]);
    }
}
