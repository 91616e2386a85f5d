using MLNet.TreeFlow.Benchmarks;

BenchmarkTable[] tables =
[
    new DensityTable(),
    new AnomalyTable(),
    new SpeedTable(),
    new RegressionTable(),
    new VectorLabelTable(),
    new BivariateTable(),
    new SplitClassifierTable(),
    new ScreeningTable(),
    new NullEvidenceTable(),
    new SelectionAccuracyTable(),
];

try
{
    var settings = Settings.Parse(args);
    var chosen = tables.Where(table => settings.Table is "all" || settings.Table == table.Name).ToArray();
    if (chosen.Length == 0)
        throw new UsageException($"There is no table '{settings.Table}'.");

    var known = chosen.SelectMany(table => table.Sets).ToArray();
    if (settings.Sets?.Except(known, StringComparer.OrdinalIgnoreCase).FirstOrDefault() is { } unknown)
        throw new UsageException($"There is no set '{unknown}'. Choose from {string.Join(", ", known)}.");

    Console.WriteLine($"{Environment.ProcessorCount} cores, .NET {Environment.Version}, seed {settings.Seed}");
    foreach (var table in chosen)
    {
        var sets = table.Sets.Where(settings.Includes).ToArray();
        if (sets.Length > 0)
            table.Print(sets, settings);
    }

    return 0;
}
catch (UsageException error)
{
    Console.Error.WriteLine(error.Message);
    Console.Error.WriteLine($"Usage: <{string.Join('|', tables.Select(table => table.Name))}|all> <data folder> {Settings.OptionsUsage}");
    return 2;
}
