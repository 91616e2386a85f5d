using System.Collections.Immutable;

namespace MLNet.TreeFlow.Tests.Behaviour;

/// <summary>An immutable data view over arrays, so that a test can state its table column by column without a row class.</summary>
internal sealed class Frame : IDataView
{
    private static readonly PrimitiveDataViewType[] ItemTypes =
    [
        NumberDataViewType.SByte, NumberDataViewType.Byte, NumberDataViewType.Int16, NumberDataViewType.UInt16,
        NumberDataViewType.Int32, NumberDataViewType.UInt32, NumberDataViewType.Int64, NumberDataViewType.UInt64,
        NumberDataViewType.Single, NumberDataViewType.Double, BooleanDataViewType.Instance, TextDataViewType.Instance,
        DateTimeDataViewType.Instance, DateTimeOffsetDataViewType.Instance, TimeSpanDataViewType.Instance,
    ];

    private readonly ImmutableList<Array> _columns = [];

    public Frame() => Schema = new DataViewSchema.Builder().ToSchema();

    private Frame(DataViewSchema schema, ImmutableList<Array> columns) => (Schema, _columns) = (schema, columns);

    public DataViewSchema Schema { get; }

    public bool CanShuffle => false;

    /// <summary>A table of one column, named X.</summary>
    public static Frame Of<T>(params T[] values) => new Frame().With("X", values);

    /// <summary>A table of one vector column, named X.</summary>
    public static Frame OfRows<T>(params T[][] rows) => new Frame().WithVector("X", rows);

    public Frame With<T>(string name, T[] values, PrimitiveDataViewType type = null) =>
        values is string[] texts ? With(name, AsText(texts)) : Append(name, values, type ?? TypeOf<T>(), null);

    public Frame WithVector<T>(string name, T[][] rows, PrimitiveDataViewType itemType = null, bool sparse = false, string[] slotNames = null)
    {
        if (rows is string[][] texts)
            return WithVector(name, Array.ConvertAll(texts, AsText), itemType, sparse, slotNames);

        var annotations = new DataViewSchema.Annotations.Builder();
        if (slotNames is not null)
        {
            annotations.Add("SlotNames", new VectorDataViewType(TextDataViewType.Instance, slotNames.Length),
                (ref VBuffer<ReadOnlyMemory<char>> names) => names = new(slotNames.Length, AsText(slotNames)));
        }

        var vectors = Array.ConvertAll(rows, row => sparse ? Sparse(row) : new VBuffer<T>(row.Length, row));
        return Append(name, vectors, new VectorDataViewType(itemType ?? TypeOf<T>(), rows[0].Length), annotations.ToAnnotations());
    }

    public long? GetRowCount() => _columns[0].Length;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random rand = null) => new Cursor(this);

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random rand = null) => [new Cursor(this)];

    private static PrimitiveDataViewType TypeOf<T>() => ItemTypes.Single(type => type.RawType == typeof(T));

    private static ReadOnlyMemory<char>[] AsText(string[] texts) => Array.ConvertAll(texts, text => text.AsMemory());

    private static VBuffer<T> Sparse<T>(T[] row)
    {
        int[] slots = [.. Enumerable.Range(0, row.Length).Where(i => !EqualityComparer<T>.Default.Equals(row[i], default))];
        return new VBuffer<T>(row.Length, slots.Length, Array.ConvertAll(slots, i => row[i]), slots);
    }

    private Frame Append(string name, Array values, DataViewType type, DataViewSchema.Annotations annotations)
    {
        var schema = new DataViewSchema.Builder();
        schema.AddColumns(Schema);
        schema.AddColumn(name, type, annotations);
        return new Frame(schema.ToSchema(), _columns.Add(values));
    }

    private sealed class Cursor(Frame frame) : DataViewRowCursor
    {
        private int _row = -1;

        public override long Position => _row;

        public override long Batch => 0;

        public override DataViewSchema Schema => frame.Schema;

        public override bool MoveNext() => ++_row < frame.GetRowCount();

        public override bool IsColumnActive(DataViewSchema.Column column) => true;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new DataViewRowId((ulong)_row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            column.Type is VectorDataViewType
                ? (ValueGetter<TValue>)VectorGetter((dynamic)frame._columns[column.Index])
                : (ref TValue value) => value = ((TValue[])frame._columns[column.Index])[_row];

        // The caller owns the buffer that it is given and may write to it.
        private ValueGetter<VBuffer<T>> VectorGetter<T>(VBuffer<T>[] vectors) => (ref VBuffer<T> value) => vectors[_row].CopyTo(ref value);
    }
}
