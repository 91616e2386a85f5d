namespace MLNet.TreeFlow.Tests;

/// <summary>The shared mapper and cursors, driven by calculations whose answers are plain.</summary>
public class MapperTests
{
    private readonly MLContext _ml = new(1);
    private readonly List<int> _blockSizes = [];
    private readonly TrainingData _data;
    private readonly Calculation _doubled;

    public MapperTests()
    {
        _data = Fixtures.Read(_ml.Rows(10), new(["Real"]) { LabelColumn = "Count" });
        _doubled = new(1, (rows, results) =>
        {
            _blockSizes.Add(rows.Count);
            for (int i = 0; i < rows.Count; i++)
                results[i] = 2 * rows.Features[i];
        });
    }

    [Fact]
    public void Rows_are_computed_in_blocks_once_for_all_columns()
    {
        MappedView view = Map(_ml.Rows(2088), OutputColumn.Number("Twice", _doubled), OutputColumn.Flag("Positive", _doubled.Then(x => Math.Sign(x)), sign => sign > 0));
        Assert.Empty(_blockSizes);

        Assert.Equal(TestRow.Draw(2088).Select(row => $"{Cells.Text(2 * row.Real)}\t{row.Real > 0}\t{row.Colour}"), Cells.Rows(view, "Twice", "Positive", "Colour"));
        Assert.Equal([1000, 1000, 88], _blockSizes);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_lone_cursor_scores_later_rows_on_other_threads_once_each_and_keeps_the_order(bool rowByRow)
    {
        const int Count = 3100;
        int caller = Environment.CurrentManagedThreadId;
        int[] computed = new int[Count];
        using var helped = new ManualResetEventSlim();
        var counted = new Calculation(1, (rows, results) =>
        {
            rows.Features.CopyTo(results);
            foreach (double row in rows.Features)
                Interlocked.Increment(ref computed[(int)row]);
            if (Environment.CurrentManagedThreadId != caller)
                helped.Set();
        })
        { RowByRow = rowByRow };

        foreach (var (row, value) in Ring(Count, OutputColumn.Number("Same", counted)).GetColumn<float>("Same").Index())
        {
            Assert.Equal(row, value);
            Assert.True(row != 100 || helped.Wait(TimeSpan.FromMinutes(2)));
        }

        Assert.Equal(Enumerable.Repeat(1, Count), computed);
    }

    [Fact]
    public void A_column_that_is_read_for_a_few_rows_is_not_computed_ahead()
    {
        int computed = 0;
        var costly = new Calculation(1, (_, results) => results[0] = Interlocked.Increment(ref computed)) { RowByRow = true };
        MappedView view = Ring(3000, OutputColumn.Number("Costly", costly));
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema["Costly"]]);
        Func<string> read = Cells.Reader(cursor, [view.Schema["Costly"]]);

        while (cursor.MoveNext())
            _ = cursor.Position % 10 == 9 ? read() : null;

        Assert.Equal(300, computed);
    }

    [Fact]
    public void A_failure_on_another_thread_reaches_the_caller_as_it_was_thrown()
    {
        var failing = new Calculation(1, (rows, results) => results[0] = rows.Features[0] == 700 ? throw new ArgumentException("row 700") : 0) { RowByRow = true };

        Fixtures.Refused(() => Ring(3000, OutputColumn.Number("Fails", failing)).GetColumn<float>("Fails").ToList(), "row 700");
    }

    [Fact]
    public void A_column_that_nobody_reads_is_not_computed()
    {
        var source = new WatchedView(_ml.Rows(10));
        MappedView view = Map(source, OutputColumn.Number("Twice", _doubled));

        Assert.Equal(10, Cells.Rows(view, "Colour").Length);
        Assert.Equal(["Colour"], Assert.Single(source.Passes));

        using DataViewRowCursor cursor = view.GetRowCursor(view.Schema);
        while (cursor.MoveNext())
            Assert.Empty(_blockSizes);
    }

    [Fact]
    public void A_row_by_row_column_is_computed_only_where_it_is_read()
    {
        MappedView view = Map(_ml.Rows(600), OutputColumn.Number("Twice", new(1, _doubled.Kernel) { RowByRow = true }));

        Assert.Equal(2 * TestRow.Draw(600)[500].Real, Assert.Single(_ml.Data.TakeRows(_ml.Data.SkipRows(view, 500), 1).GetColumn<float>("Twice")));
        Assert.Equal([1], _blockSizes);
    }

    [Fact]
    public void Endless_data_streams()
    {
        int read = 0;
        MappedView view = Map(_ml.Data.LoadFromEnumerable(Enumerable.Range(0, int.MaxValue).Select(i => new TestRow { Real = read++ })), OutputColumn.Number("Twice", _doubled));

        Assert.Equal(Enumerable.Range(0, 300).Select(i => 2f * i), view.GetColumn<float>("Twice").Take(300));
        Assert.Equal(ReadAheadCursor.MostRows, read);
    }

    [Fact]
    public void Identifiers_and_shuffling_are_the_source_s()
    {
        IDataView source = _ml.Data.Cache(_ml.Rows(2600));
        static List<(long, DataViewRowId)> Ids(IDataView view)
        {
            using DataViewRowCursor cursor = view.GetRowCursor(view.Schema, new Random(1));
            ValueGetter<DataViewRowId> getter = cursor.GetIdGetter();
            var ids = new List<(long, DataViewRowId)>();
            for (DataViewRowId id = default; cursor.MoveNext(); ids.Add((cursor.Position, id)))
                getter(ref id);
            return ids;
        }

        Assert.Equal(Ids(source), Ids(Map(source, OutputColumn.Number("Twice", _doubled))));
    }

    [Fact]
    public void The_label_is_read_when_the_data_has_one_and_is_missing_otherwise()
    {
        var label = new Calculation(1, (rows, results) => rows.Labels.CopyTo(results)) { UsesLabel = true };
        IDataView with = _ml.Rows(20), without = _ml.Transforms.DropColumns("Count").Fit(with).Transform(with);
        OutputColumn[] outputs = [OutputColumn.Number("Seen", label), OutputColumn.Key("Class", label, 10, ColumnAnnotations.None)];

        Assert.Equal(TestRow.Draw(20).Select(row => $"{row.Count}\t{row.Count + 1}"), Cells.Rows(Map(with, outputs), "Seen", "Class"));
        Assert.Equal(Enumerable.Repeat("NaN\t0", 20), Cells.Rows(Map(without, outputs), "Seen", "Class"));
    }

    [Fact]
    public void An_output_can_read_its_input_as_it_is_beside_a_calculated_one()
    {
        var copy = OutputColumn.FromInput("Copy", NumberDataViewType.Single, ColumnAnnotations.None, row => row.GetGetter<float>(row.Schema["Real"]));
        MappedView view = Map(_ml.Rows(1300), copy, OutputColumn.Number("Twice", _doubled));

        Assert.Equal(Cells.Rows(view, "Real"), Cells.Rows(view, "Copy"));
        Assert.Equal(Cells.Rows(view, "Real", "Twice"), Cells.Rows(view, "Copy", "Twice"));
    }

    [Theory]
    [InlineData(1e300, float.MaxValue)]
    [InlineData(double.NegativeInfinity, float.MinValue)]
    public void A_result_beyond_the_range_of_floats_stays_finite(double result, float expected)
    {
        var constant = new Calculation(1, (_, results) => results.Fill(result));
        MappedView view = Map(_ml.Rows(1), OutputColumn.Number("One", constant), OutputColumn.Vector("Many", constant, ["a"]));

        Assert.Equal([expected], view.GetColumn<float>("One"));
        Assert.Equal([expected], view.GetColumn<float[]>("Many").Single());
    }

    [Fact]
    public void A_cursor_that_is_misused_says_how()
    {
        MappedView view = Map(_ml.Rows(1), OutputColumn.Number("Twice", _doubled));
        using DataViewRowCursor cursor = view.GetRowCursor([view.Schema["Twice"]]);
        ValueGetter<float> getter = cursor.GetGetter<float>(view.Schema["Twice"]);
        float value = 0;
        static void Fails(string part, Action action) => Assert.Contains(part, Assert.Throws<InvalidOperationException>(action).Message, StringComparison.Ordinal);

        Fails("'Real' is not active", () => cursor.GetGetter<float>(view.Schema["Real"]));
        Fails("'Twice' is Single", () => cursor.GetGetter<int>(view.Schema["Twice"]));
        Fails("not on a row", () => getter(ref value));
        Assert.True(cursor.MoveNext());
        Assert.False(cursor.MoveNext());
        Assert.False(cursor.MoveNext());
        Fails("not on a row", () => getter(ref value));
    }

    [Fact]
    public void Rows_keep_their_order_when_MLNet_reads_a_text_file_on_several_threads()
    {
        using var folder = new TemporaryFolder();
        File.WriteAllLines(folder.File("rows.csv"), Enumerable.Range(0, 20_000).Select(i => $"{i},row{i}"));
        IDataView file = _ml.Data.LoadFromTextFile(folder.File("rows.csv"), [new("Real", DataKind.Single, 0), new("Name", DataKind.String, 1)], separatorChar: ',');
        var negated = new Calculation(1, (rows, results) => System.Numerics.Tensors.TensorPrimitives.Negate(rows.Features, results));
        MappedView view = Map(file, OutputColumn.Number("Negated", negated));

        IDataView merged = _ml.Transforms.Conversion.ConvertType("Negated", outputKind: DataKind.Double).Fit(view).Transform(view);

        Assert.Equal(Enumerable.Range(0, 20_000).Select(i => $"{Cells.Text(-(double)i)}\trow{i}"), Cells.Rows(merged, "Negated", "Name"));
    }

    [Fact]
    public void A_column_of_another_type_passes_through_row_by_row_but_cannot_be_modelled()
    {
        IDataView source = _ml.Data.LoadFromEnumerable(Enumerable.Range(0, 3).Select(i => new WithId { Real = i, Id = new((ulong)i, 1) }));

        Assert.Equal(Cells.Rows(source, "Id").Select((id, i) => $"{id}\t{2 * i}"), Cells.Rows(Map(source, OutputColumn.Number("Twice", _doubled)), "Id", "Twice"));
        Assert.Equal([1, 1, 1], _blockSizes);
        Fixtures.Refused(() => _ml.Transforms.TreeFlowDensity(inputColumnName: "Id").Fit(source), "'Id' is DataViewRowId", "Use numbers");
    }

    private MappedView Map(IDataView source, params OutputColumn[] outputs) => new(source, new(_data.Features, outputs) { Label = _data.Label }) { Blocks = 1 };

    private MappedView Ring(int count, OutputColumn output) =>
        new(_ml.Data.LoadFromEnumerable(Enumerable.Range(0, count).Select(row => new TestRow { Real = row })), new(_data.Features, [output])) { Blocks = 4 };

    private sealed class WithId
    {
        public float Real { get; set; }

        public DataViewRowId Id { get; set; }
    }
}
