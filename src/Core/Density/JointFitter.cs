namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="JointDensity"/> once it is known which columns the flow takes.</summary>
/// <param name="encoding">The columns.</param>
/// <param name="rows">The rows as a flow takes them.</param>
/// <param name="data">The same rows, or the first of them, as a chain takes them.</param>
/// <param name="rules">The rules.</param>
/// <param name="flowSettings">How the flow is fitted.</param>
/// <param name="chainSettings">How the chain is fitted.</param>
internal sealed class JointFitter(
    TableEncoding encoding, EncodedTable rows, ChainData data, RuleSet rules, FlowSettings flowSettings, ChainSettings chainSettings)
{
    private DependencePrior? _prior;

    public ColumnCoder[] Coders => encoding.Coders;

    public RuleSet Rules => rules;

    public ChainData Data => data;

    /// <summary>The density, and the log-density that each column accounts for. The flow overwrites its columns' encoded rows.</summary>
    public (JointDensity Density, double[] Gains) Fit(int[] flowColumns, TrainingContext context)
    {
        int[] chained = [.. Enumerable.Range(0, Coders.Length).Except(flowColumns)];
        var (chain, gains) = FitChain(chained, Data, context);
        var marginGains = new double[chained.Length];
        new MarginImportance(Part(chained)).AddTo(marginGains, [], null);

        FittedFlow flow = FitFlow(Part(flowColumns), context);
        foreach (var (column, gain) in chained.Zip(marginGains).Concat(flowColumns.Zip(flow.Gains)))
            gains[column] += gain;

        DrawBounds Narrowed(int column) => DrawLimits.Of(encoding.Bounds[column], rules.Columns[column], data[column], isChained: chained.Contains(column));
        DrawBounds[] bounds = flowSettings.LearnsStructure ? context.Map(Coders.Length, Narrowed) : encoding.Bounds;
        return (new(new(Coders, bounds), flow.Flow, chain), gains);
    }

    /// <summary>A density of some of the first rows, for a trial. The flow stops on some more that follow them.</summary>
    public JointDensity FitSample(int[] flowColumns, int trainingRows, int heldOutRows, TrainingContext context)
    {
        int[] chained = [.. Enumerable.Range(0, Coders.Length).Except(flowColumns)];
        TableChain chain = FitChain(chained, Data.First(trainingRows), context).Chain;
        EncodedTable sample = rows.Take(flowColumns, [.. Enumerable.Range(0, trainingRows + heldOutRows)], trainingRows);
        return new(encoding, FitFlow(sample, context).Flow, chain);
    }

    public DependencePrior Prior(TrainingContext context) => _prior ??= DependencePrior.Measure(rows, context.Draws(SeedStream.Dependence), context);

    private EncodedTable Part(int[] columns) => rows with { Columns = Arrays.Gather(rows.Columns, columns) };

    private FittedFlow FitFlow(EncodedTable part, TrainingContext context) =>
        part.Columns.Length == 0 ? new(new([], [], [], []), 0, []) : FlowFitter.Fit(part, flowSettings, new Rng(context.Seed), context);

    private (TableChain Chain, double[] Gains) FitChain(int[] chained, ChainData sample, TrainingContext context)
    {
        if (chained.Length == 0)
            return (TableChain.Empty(Coders, rules), new double[Coders.Length]);

        var columns = new ChainColumns(Coders, rules, ChainOrder.Of(sample, Coders, rules, chained));
        return new ChainFitter(sample, columns, Prior(context).Strength, chainSettings, context).Fit();
    }
}
