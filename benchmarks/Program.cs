using MLNet.TreeFlow.Benchmarks;

if (args is ["kernels", .. var options])
    return KernelBenchmarks.Run(options);
if (args is [StartupTable.StepCommand, var step, var stage, var file, var rows, var seed])
    return StartupTable.RunStep(step, stage, file, rows, seed);

BenchmarkTable[] tables =
[
    new DensityTable(),
    new DrawnTable(),
    new AnomalyTable(),
    new PlantedTable(),
    new SpeedTable(),
    new BatchScoringTable(),
    new BoosterTable(),
    new RuleSpeedTable(),
    new RegressionTable(),
    new BusinessTable(),
    new VectorLabelTable(),
    new BivariateTable(),
    new SplitClassifierTable(),
    new EventTable(),
    new PublishedEventTable(),
    new LinearTable(),
    new ShrinkageTable(),
    new ScreeningTable(),
    new NullEvidenceTable(),
    new SelectionAccuracyTable(),
    new AdaptiveTreeTable(),
    new ExactTreeSpeedTable(),
    new DriftPowerTable(),
    new DriftTablesTable(),
    new HierarchicalTreeTable(),
    new GroupClusterTable(),
    new BandTable(),
    new SmoothDensityTable(),
    new CurveClassifierTable(),
    new DenoisingTable(),
    new ComparisonTable(),
    new ParticleTreeTable(),
    new ScaleTable(),
    new StartupTable(),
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
    Console.Error.WriteLine("   or: kernels [--filter <pattern>]");
    return 2;
}
