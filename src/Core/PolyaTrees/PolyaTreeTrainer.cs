namespace MLNet.TreeFlow;

/// <summary>Fits a <see cref="PolyaTreeModel"/> to a table.</summary>
internal static class PolyaTreeTrainer
{
    public const string WhenTooWide = "Use TreeFlowDensity, or keep fewer columns.";

    /// <summary>An exact tree's boxes multiply with its columns, so beyond these it can afford too little depth.</summary>
    private const int MostColumnsForExactTree = 3;

    /// <param name="table">The columns to model.</param>
    /// <param name="groups">A table whose one slot holds each row's group, or null.</param>
    /// <param name="options">The settings.</param>
    /// <param name="context">The seed, the threads and the log.</param>
    public static PolyaTreeModel Fit(Table table, Table? groups, PolyaTreeOptions options, TrainingContext context)
    {
        options.Validate();
        options.ValidateGroups(groups?.Slots[0].Name);
        var (encoding, rows) = EncodedTable.Of(table, options, context, options.Method?.IsParametric ?? false);
        int columns = rows.Columns.Length;
        if (columns > UnitDensity.MostDimensions)
        {
            throw new ArgumentException($"'{table.Slots[0].Source}' and any other inputs make {columns} columns, "
                + $"and a Pólya-tree density takes at most {UnitDensity.MostDimensions}. {WhenTooWide}");
        }

        Rng rng = context.Draws(SeedStream.PolyaTree);

        // A tree over several columns has too few cuts to learn each one's shape as well, so that is learned first.
        bool shapes = columns > 1 && options.Method is not { IsParametric: true };
        Margin MarginOf(int j) => shapes && encoding.Coders[j].HasBody
            ? MarginFitter.Fit(rows, rows.Columns[j], new FlowSettings().Margins, MarginStart.BestShape, rng.Fork(~j), context.Serial())
            : UnitColumn.Plain;
        UnitColumn[] units = context.Map(columns, j => new UnitColumn(encoding.Coders[j], MarginOf(j)));
        var placed = context.Map(columns, j => units[j].Place(rows.Columns[j], rng.Fork(j)));
        var sample = new UnitSample([.. placed.Select(column => column.Units)])
        {
            Bodies = [.. encoding.Coders.Select(coder => coder.HasBody ? (coder.ToUnit(coder.BodyCell, 0), coder.Mass(coder.BodyCell)) : (0.0, 0.0))],
        };

        GroupCodes codes = GroupCodes.None;
        if (groups is not null)
        {
            double[] values = groups.Read(0);
            codes = GroupCodes.Of(groups.Slots[0], values);
            sample = sample with { Groups = [.. EncodedTable.RowOrder(table, context).Select(row => codes.Find(values[row]))], GroupCount = codes.Names.Count };
        }

        PolyaTreeMethod method = options.Method
            ?? (groups is not null ? new HierarchicalPolyaTree() : columns <= MostColumnsForExactTree ? new AdaptivePolyaTree() : new HiddenMarkovPolyaTree());
        UnitDensity density = method.Fit(sample, context);
        context.Info($"Fitted {method.GetType().Name} to {table.RowCount} rows of {columns} columns.");
        return new(encoding, units, density, codes, density.LogEvidence + placed.Sum(column => column.LogFactor));
    }
}
