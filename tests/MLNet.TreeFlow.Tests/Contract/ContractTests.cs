namespace MLNet.TreeFlow.Tests;

public class ContractTests
{
    public static IEnumerable<object[]> Cases =>
        EstimatorCase.All.SelectMany(estimator => TableCase.All.Where(estimator.Accepts).Select(table => new object[] { estimator.Name, table.Name }));

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_estimator_keeps_the_contract(string estimatorName, string tableName)
    {
        var estimator = EstimatorCase.Named(estimatorName);
        TableCase table = TableCase.All.Single(candidate => candidate.Name == tableName);
        var ml = new MLContext(1);
        TestRow[] rows = TestRow.Draw(300, seed: 2);
        Array.ForEach(rows[10..20], estimator.Disturb);
        IDataView train = ml.Data.LoadFromEnumerable(TestRow.Draw(300).SelectMany(row => Enumerable.Repeat(row, table.Copies)));
        IDataView test = ml.Data.LoadFromEnumerable(rows);

        EstimatorChain<ITransformer> pipeline = estimator.Pipeline(ml, table, new TreeFlowOptions { Seed = 3, NumberOfThreads = 1 });
        TransformerChain<ITransformer> model = pipeline.Fit(train);
        IDataView scored = model.Transform(test);
        string[] batch = Cells.Rows(scored, estimator.Outputs);
        Assert.Equal(rows.Length, batch.Length);
        Assert.True(batch.Distinct().Count() > 1, "Every row has the same output.");
        Assert.DoesNotContain(batch, row => row.Contains("NaN", StringComparison.Ordinal) || row.Contains("Infinity", StringComparison.Ordinal));

        // The promised schema is the delivered one, and the input passes through.
        Assert.Equal(Describe(Shapes.Of(scored.Schema), estimator.Outputs), Describe(pipeline.GetOutputSchema(Shapes.Of(train.Schema)), estimator.Outputs));
        Assert.Equal(Describe(scored.Schema), Describe(model.GetOutputSchema(test.Schema)));
        string[] inputs = [.. test.Schema.Select(column => column.Name).Except(estimator.Outputs)];
        Assert.Equal(Cells.Rows(test, inputs), Cells.Rows(scored, [.. inputs, .. estimator.Outputs]).Select(row => string.Join('\t', row.Split('\t')[..inputs.Length])));

        // A batch, an engine, a cursor set and a reloaded model agree.
        Assert.Equal(batch, rows.Select(estimator.Engine(ml, model)));
        Assert.Equal(batch, ReadInParallel(model.Transform(ml.Data.Cache(test)), estimator.Outputs));
        var reloaded = (TransformerChain<ITransformer>)Fixtures.Load(ml.Save(model, train.Schema));
        Assert.IsType(model.LastTransformer.GetType(), reloaded.LastTransformer);
        Assert.Equal(Describe(scored.Schema), Describe(reloaded.GetOutputSchema(test.Schema)));
        Assert.Equal(batch, Cells.Rows(reloaded.Transform(test), estimator.Outputs));
        Assert.Equal(Bytes(model), Bytes(reloaded));
        IReadOnlyList<string> warnings = ((TreeFlowTransformer)reloaded.LastTransformer).Warnings;
        Assert.Equal(((TreeFlowTransformer)model.LastTransformer).Warnings, warnings);
        Assert.Equal(table.Copies > 1, warnings.Any(warning => warning.Contains("exact copies", StringComparison.Ordinal)));

        // The number of threads changes nothing, in training or in scoring.
        Assert.Equal(Bytes(model), Bytes(estimator.Pipeline(new MLContext(2), table, new TreeFlowOptions { Seed = 3, NumberOfThreads = 2 }).Fit(train)));
        Func<TestRow, string>[] engines = [.. Enumerable.Range(0, 16).Select(_ => estimator.Engine(ml, model))];
        Assert.All(OnOwnThreads(engines, engine => rows[..32].Select(engine).ToArray()), outputs => Assert.Equal(batch[..32], outputs));
    }

    internal static byte[] Bytes(TransformerChain<ITransformer> model) => TransformerStore.ToBytes((TreeFlowTransformer)model.LastTransformer);

    /// <summary>Reads a cursor set on several threads, and puts the rows back in order by their batches.</summary>
    internal static string[] ReadInParallel(IDataView data, string[] names)
    {
        DataViewSchema.Column[] columns = [.. names.Select(name => data.Schema[name])];
        var parts = OnOwnThreads(data.GetRowCursorSet(columns, 3), cursor =>
        {
            using (cursor)
            {
                Func<string> current = Cells.Reader(cursor, columns);
                var rows = new List<(long Batch, string Text)>();
                while (cursor.MoveNext())
                    rows.Add((cursor.Batch, current()));
                return rows;
            }
        });
        Assert.True(parts.Length > 1, "The view gave one cursor.");
        return [.. parts.SelectMany(rows => rows).OrderBy(row => row.Batch).Select(row => row.Text)];
    }

    private static TResult[] OnOwnThreads<T, TResult>(T[] items, Func<T, TResult> work) =>
        Task.WhenAll(items.Select(item => Task.Factory.StartNew(() => work(item), default, TaskCreationOptions.LongRunning, TaskScheduler.Default))).GetAwaiter().GetResult();

    // ML.NET's own stages promise fewer annotations than they deliver, so only ours are compared.
    private static string[] Describe(SchemaShape shape, string[] annotated) =>
    [
        .. shape.Select(column => $"{column.Name} {column.Kind} {column.ItemType} {column.IsKey} "
            + (annotated.Contains(column.Name) ? string.Join(',', Describe(column.Annotations, [])) : "")).Order(),
    ];

    private static string[] Describe(DataViewSchema schema) => [.. schema.Select(column => $"{column.Name} {column.Type} {column.Annotations}")];
}
