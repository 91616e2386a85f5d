namespace MLNet.TreeFlow;

/// <summary>A flow and what its fit measured.</summary>
/// <param name="Flow">The flow.</param>
/// <param name="HeldOutLogDensity">The held-out rows' mean log-density in standard units, apart from the cells' probabilities.</param>
/// <param name="Gains">The log-density that each column accounts for, over a uniform distribution.</param>
internal sealed record FittedFlow(Flow Flow, double HeldOutLogDensity, double[] Gains);

/// <summary>Fits a flow in stages: the layers, the margins, each group's dependence, then any dependence between groups.</summary>
internal sealed class FlowFitter
{
    /// <summary>The short fits that decide whether a group keeps its layer have this many rows, and this many trees for each column at each stage.</summary>
    private const int TrialRows = 3000;
    private const int TrialTrees = 8;

    /// <summary>So few trees must each go further than those of a whole fit.</summary>
    private const double TrialMarginRate = 0.7;
    private const double TrialDependenceRate = 0.6;

    /// <summary>Both rivals of a trial get this stream, so that only the layer differs between them.</summary>
    private const int TrialStream = -1;

    private readonly EncodedTable _table;
    private readonly FlowSettings _settings;
    private readonly Rng _rng;
    private readonly TrainingContext _context;
    private readonly ColumnCoder[] _coders;
    private readonly Residuals _residuals;
    private readonly double[] _gains;
    private double _heldOutLogDensity;

    private FlowFitter(EncodedTable table, FlowSettings settings, Rng rng, TrainingContext context)
    {
        _table = table;
        _settings = settings;
        _rng = rng;
        _context = context;
        _coders = [.. table.Columns.Select(column => column.Coder)];
        _residuals = new(_coders.Length, table.RowCount, table.TrainingRowCount, table.Weights);
        _gains = new double[_coders.Length];
    }

    private enum Stream
    {
        Prior,
        Layers,
        Resolution,
        Blur,
        Margins,
        Cells,
        Groups,
        Across,
    }

    /// <summary>Fits a flow. The table's values are overwritten.</summary>
    public static FittedFlow Fit(EncodedTable table, FlowSettings settings, Rng rng, TrainingContext context)
    {
        var fitter = new FlowFitter(table, settings, rng, context);
        if (!settings.Decorrelates)
            return fitter.Fit([], [[.. Enumerable.Range(0, table.Columns.Length)]], null);

        var prior = DependencePrior.Measure(table, fitter.Draws(Stream.Prior), context);
        int[][] groups = prior.Groups();
        Action done = context.StartStage("Decorrelating the columns", groups.Count(group => group.Length > 1));
        FittedLayer?[] layers = fitter.ForEachGroup(groups, (group, inner) =>
        {
            FittedLayer? layer = fitter.ChooseLayer(group, prior, inner);
            done();
            return layer;
        });
        return fitter.Fit([.. layers.OfType<FittedLayer>()], groups, prior);
    }

    private Rng Draws(Stream stream, int index = 0) => _rng.Fork((int)stream).Fork(index);

    private FittedFlow Fit(FittedLayer[] layers, int[][] groups, DependencePrior? prior)
    {
        var importance = new MarginImportance(_table);
        var pass = new LayerPass([.. layers.Select(fitted => fitted.Layer)], _table);
        _heldOutLogDensity += pass.Run(Draws(Stream.Resolution), _context);
        Margin?[] margins = FitMargins(pass);
        TreeCdf[] trees = FitDependence(groups, prior);
        importance.AddTo(_gains, layers, prior);
        return new(new(_coders, [.. layers.Select(fitted => fitted.Layer)], margins, trees), _heldOutLogDensity, _gains);
    }

    // A layer can slant an edge that the trees would have cut cleanly, so two short fits race, with it and without.
    private FittedLayer? ChooseLayer(int[] group, DependencePrior prior, TrainingContext context)
    {
        Rng rng = Draws(Stream.Layers, group[0]);
        if (LayerFitter.Fit(_table, group, prior, _settings, rng, context) is not { } fitted)
            return null;
        // A trial's table has only the group's columns, in the layer's order.
        LayerStep[] steps = fitted.Layer.Steps;
        FittedLayer renumbered = fitted with { Layer = new([.. steps.Select((step, k) => step with { Column = k })]) };
        int[] places = [.. Enumerable.Range(0, group.Length)];
        FittedLayer[][] rivals = [[], [renumbered]];
        double[] results = context.Map(rivals.Length, i =>
        {
            EncodedTable sample = _table.Sample(steps.Select(step => step.Column), TrialRows);
            var trial = new FlowFitter(sample, TrialSettings(group.Length), rng.Fork(TrialStream), context.Serial());
            return trial.Fit(rivals[i], [places], null).HeldOutLogDensity;
        });
        return results[1] > results[0] ? fitted : null;
    }

    private FlowSettings TrialSettings(int columnCount)
    {
        static BoostingSettings Shorten(BoostingSettings stage, int mostTrees, double rate) =>
            stage with { MostTrees = Math.Min(stage.MostTrees, mostTrees), LearningRate = rate };
        return _settings with
        {
            Margins = Shorten(_settings.Margins, TrialTrees, TrialMarginRate),
            Dependence = Shorten(_settings.Dependence, TrialTrees * columnCount, TrialDependenceRate),
        };
    }

    private Margin?[] FitMargins(LayerPass pass)
    {
        Action done = _context.StartStage("Fitting the margins", _coders.Length);
        var fits = _context.Map(_coders.Length, j =>
        {
            Blur(_table.Columns[j].Values, Draws(Stream.Blur, j));
            Margin? margin = _coders[j].HasBody
                ? MarginFitter.Fit(_table, _table.Columns[j], _settings.Margins, _settings.MarginStart, Draws(Stream.Margins, j), _context.Serial())
                : null;
            double heldOut = SubtractMargin(j, margin, pass);
            done();
            return (Margin: margin, HeldOut: heldOut);
        });
        _heldOutLogDensity += fits.Sum(fit => fit.HeldOut);
        return [.. fits.Select(fit => fit.Margin)];
    }

    // Values that differ by less than a float can hold would be a spike that the trees chase without end.
    private static void Blur(float[] values, Rng rng)
    {
        const double Width = 4e-6;
        foreach (ref float value in values.AsSpan())
            value += (float)(Width * (1 + Math.Abs(value)) * (rng.NextDouble() - 0.5));
    }

    // A level's rows are spread at random over its cell, so the trees learn its probability and not a spike.
    private double SubtractMargin(int j, Margin? margin, LayerPass pass)
    {
        EncodedColumn column = _table.Columns[j];
        Span<float> units = _residuals.Column(j);
        Rng rng = Draws(Stream.Cells, j);
        double heldOut = 0;
        double heldOutWeight = 0;
        for (int row = 0; row < units.Length; row++)
        {
            double logDensity = 0;
            units[row] = (float)pass.ToUnit(j, row, column.InBody(row) ? margin!.ToUnit(column.Values[row], out logDensity) : rng.NextDouble());
            if (row < _table.TrainingRowCount)
                continue;
            heldOut += _table.Weight(row) * logDensity;
            heldOutWeight += _table.Weight(row);
        }

        return heldOut / heldOutWeight;
    }

    private TreeCdf[] FitDependence(int[][] groups, DependencePrior? prior)
    {
        BoostingSettings settings = _settings.Dependence;
        Action done = _context.StartStage("Fitting the dependence", settings.MostTrees);
        BoostedTrees?[] fits = ForEachGroup(groups, (group, context) =>
        {
            BoostingSettings share = settings with { MostTrees = (int)((long)settings.MostTrees * group.Length / _coders.Length) };
            return Booster.Boost(_residuals, group, prior, share, Draws(Stream.Groups, group[0]), context, done);
        });
        List<TreeCdf> trees = [];
        void Keep(int[] columns, BoostedTrees? fit)
        {
            trees.AddRange(fit?.Trees ?? []);
            _heldOutLogDensity += fit?.HeldOutGain ?? 0;
            for (int k = 0; k < fit?.Gains.Length; k++)
                _gains[columns[k]] += fit.Gains[k];
        }

        foreach (var (group, fit) in groups.Zip(fits))
            Keep(group, fit);
        if (groups.Length > 1)
        {
            int[] all = [.. Enumerable.Range(0, _coders.Length)];
            BoostingSettings rest = settings with { MostTrees = settings.MostTrees - trees.Count };
            Keep(all, Booster.Boost(_residuals, all, null, rest, Draws(Stream.Across), _context, done));
        }

        return [.. trees];
    }

    /// <summary>Runs a step for each group of two or more columns: a large group on all threads, and small ones side by side.</summary>
    private T?[] ForEachGroup<T>(int[][] groups, Func<int[], TrainingContext, T?> step)
        where T : class
    {
        int linked = groups.Sum(group => group.Length > 1 ? group.Length : 0);
        bool IsLarge(int[] group) => group.Length > 1 && 2 * group.Length * _context.Threads > linked;
        T?[] results = _context.Map(groups.Length, g => groups[g].Length == 1 || IsLarge(groups[g]) ? null : step(groups[g], _context.Serial()));
        for (int g = 0; g < groups.Length; g++)
        {
            if (IsLarge(groups[g]))
                results[g] = step(groups[g], _context);
        }

        return results;
    }
}
