using static MLNet.TreeFlow.Tests.Fixtures;

namespace MLNet.TreeFlow.Tests;

public class TableReaderTests
{
    private readonly MLContext _ml = new(1);
    private readonly TestRow[] _rows = TestRow.Draw(200);

    private IDataView Data => _ml.Data.LoadFromEnumerable(_rows);

    [Fact]
    public void Every_type_is_read_as_its_exact_number()
    {
        (string Name, SlotType Type, Func<TestRow, double> Value)[] columns =
        [
            ("Gappy", SlotType.Real, row => row.Gappy),
            ("UnixSeconds", SlotType.Real, row => row.UnixSeconds),
            ("I1", SlotType.Whole, row => row.I1),
            ("U1", SlotType.Whole, row => row.U1),
            ("U2", SlotType.Whole, row => row.U2),
            ("Count", SlotType.Whole, row => row.Count),
            ("U4", SlotType.Whole, row => row.U4),
            ("I8", SlotType.Whole, row => row.I8),
            ("U8", SlotType.Whole, row => row.U8),
            ("Flag", SlotType.Category, row => row.Flag ? 1 : 0),
            ("Key", SlotType.Category, row => row.Key == 5 ? double.NaN : row.Key),
            ("Time", SlotType.Date, row => new DateTimeOffset(row.Time, TimeSpan.Zero).ToUnixTimeSeconds()),
            ("Stamp", SlotType.Date, row => row.Stamp.ToUnixTimeSeconds()),
        ];

        Table table = Read(Data, new([.. columns.Select(column => column.Name)])).Table;

        Assert.Equal(columns.Select(column => (column.Name, column.Type)), table.Slots.Select(slot => (slot.Name, slot.Type)));
        Assert.All(columns, (column, slot) => Assert.Equal(_rows.Select(column.Value), table.Read(slot)));
    }

    [Fact]
    public void Text_gets_codes_slot_by_slot_and_empty_text_is_missing()
    {
        Table table = Read(Data, new(["Words"])).Table;

        Assert.Equal(["Words[0]", "Words[1]"], table.Slots.Select(slot => slot.Name));
        Assert.All(table.Slots, (slot, i) =>
        {
            Assert.Equal(2, slot.Categories.Count);
            Assert.Equal(_rows.Select(row => row.Words[i]), table.Read(i).Select(code => double.IsNaN(code) ? "" : slot.Categories[(int)code]));
        });
    }

    [Fact]
    public void What_a_sparse_vector_of_text_leaves_out_is_missing()
    {
        var schema = SchemaDefinition.Create(typeof(SparseText));
        schema[0].ColumnType = new VectorDataViewType(TextDataViewType.Instance, 2);
        SparseText[] rows = [new() { Words = new(2, 1, ["a".AsMemory()], [1]) }, new() { Words = new(2, 1, ["b".AsMemory()], [0]) }];

        Table table = Read(_ml.Data.LoadFromEnumerable(rows, schema), new(["Words"])).Table;

        Assert.Equal([double.NaN, 0], table.Read(0));
        Assert.Equal([0, double.NaN], table.Read(1));
    }

    [Fact]
    public void Slot_names_key_names_and_one_hot_blocks_reach_the_table()
    {
        IDataView data = _ml.Transforms.Categorical.OneHotEncoding("Hot", "Colour")
            .Append(_ml.Transforms.Concatenate("Both", "Real", "Hot"))
            .Append(_ml.Transforms.Conversion.MapValueToKey("Class", "Colour"))
            .Fit(Data).Transform(Data);
        string[] colours = [.. _rows.Select(row => row.Colour).Distinct()];

        Table alone = Read(data, new(["Both"])).Table, among = Read(data, new(["Class", "Both"])).Table;

        Assert.Equal(["Real", .. colours.Select(colour => $"Hot.{colour}")], alone.Slots.Select(slot => slot.Name));
        Assert.Equal([(1, 4)], alone.OneHotBlocks);
        Assert.Equal("Both.Real", among.Slots[1].Name);
        Assert.Equal([(2, 4)], among.OneHotBlocks);
        Assert.Equal(colours, among.Slots[0].Categories);
    }

    [Fact]
    public void Rows_without_a_label_are_skipped_with_one_counted_warning()
    {
        var warnings = new List<string>();
        TestRow[] kept = [.. _rows.Where(row => row.Weight > 0 && !float.IsNaN(row.Gappy))];
        int skipped = _rows.Count(row => row.Weight > 0) - kept.Length;

        TrainingData data = Read(Data, new(["Sparse"], "Weight") { LabelColumn = "Gappy" }, warn: warnings.Add);

        Assert.Equal(skipped, data.SkippedRows);
        Assert.Contains($"{skipped} rows whose label 'Gappy'", Assert.Single(warnings), StringComparison.Ordinal);
        Assert.Equal(kept.Select(row => (double)row.DenseTwin[2]), data.Table.Read(2));
        Assert.Equal(kept.Select(row => (double)row.Gappy), data.Table.Read(6));
        Assert.Equal(kept.Select(row => (double)row.Weight), data.Table.Weights);
    }

    [Fact]
    public void Wide_sparse_rows_cost_only_their_non_zeros()
    {
        const int Slots = 100_000, Rows = 20_000;
        IDataView data = _ml.Vectors(Slots, Enumerable.Range(0, Rows).Select(i => new VBuffer<float>(Slots, 2, [1, 2], [i, Slots - 1])));

        long before = GC.GetAllocatedBytesForCurrentThread();
        Table table = Read(data, new(["Features"]) { MostColumns = Slots, MostDenseColumns = 0 }).Table;

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100_000_000);
        Assert.Equal(Rows, table.RowCount);
        Assert.Equal(2 * Rows, table.Values.Sum(values => values.NonZeroCount));
    }

    [Fact]
    public void Past_the_budget_the_sample_is_spread_over_all_rows()
    {
        IDataView data = _ml.Vectors(1, Enumerable.Range(1, 100_000).Select(i => new VBuffer<float>(1, [i])));

        double[] sample = Read(data, new(["Features"]), new() { MemoryBudgetInBytes = 40_000 }, _ => { }).Table.Read(0);

        // The mean of 1,000 or more uniform draws has a standard error below 1,000.
        Assert.InRange(sample.Length, 1000, 2000);
        Assert.InRange(sample.Average(), 46_000, 54_000);
    }

    [Fact]
    public void Numbers_are_written_back_as_the_values_they_were_read_from_after_saving()
    {
        _rows[0].Time = default;
        IDataView data = _ml.Transforms.Categorical.OneHotEncoding("Hot", "Colour")
            .Append(_ml.Transforms.Conversion.MapValueToKey("Class", "I8"))
            .Append(_ml.Transforms.DropColumns("Stamp"))
            .Fit(Data).Transform(Data);
        string[] names = [.. data.Schema.Where(column => !column.IsHidden).Select(column => column.Name)];
        TrainingData read = Read(data, new(names));
        double[][] slots = [.. Enumerable.Range(0, read.Features.SlotCount).Select(read.Table.Read)];

        IDataView back = SampleView.Create(ModelFile.Read(ModelFile.Write(read.Features.Write), InputSet.Read), _rows.Length, (first, rows) =>
        {
            for (int i = 0; i < rows.Length; i++)
                rows[i] = slots[i % slots.Length][first + (i / slots.Length)];
        });

        Assert.Equal(Cells.Rows(data), Cells.Rows(back));
        Assert.Equal(names.Select(name => data.Schema[name].Type), back.Schema.Select(column => column.Type));
        Assert.Equal(Cells.SlotNames(data.Schema["Hot"]), Cells.SlotNames(back.Schema["Hot"]));
        Assert.Equal([(0, 4)], ColumnAnnotations.OneHotBlocksOf(back.Schema["Hot"]));
        Assert.True(back.Schema["Hot"].IsNormalized());
        Assert.Equal(_rows.Select(row => row.I8), _ml.Transforms.Conversion.MapKeyToValue("Class").Fit(back).Transform(back).GetColumn<long>("Class"));
    }

    [Theory]
    [InlineData(double.PositiveInfinity, 9999)]
    [InlineData(-1e30, 1)]
    [InlineData(86_400.5, 1970)]
    public void A_drawn_time_stays_within_the_calendar(double seconds, int year) => Assert.Equal(year, TimeValues.ToDateTime(seconds).Year);

    private sealed class SparseText
    {
        public VBuffer<ReadOnlyMemory<char>> Words { get; set; }
    }
}
