using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>Rows drawn from a model as they are read. Each depends only on its number, so every pass gives the same rows.</summary>
internal static class SampleView
{
    /// <summary>Draws consecutive rows, one after another, starting with the row of the given number.</summary>
    public delegate void Draw(long firstRow, Span<double> rows);

    public static IDataView Create(InputSet columns, long count, Draw draw)
    {
        Check.AtLeast(count, 0, nameof(count));
        int width = columns.SlotCount;
        void DrawBlock(Rows rows, Span<double> results)
        {
            // In a cursor set, a block can span the gap between two of one cursor's batches.
            ReadOnlySpan<DataViewRowId> ids = rows.Ids;
            int start = 0;
            while (start < ids.Length)
            {
                int end = start + 1;
                while (end < ids.Length && ids[end].Low == ids[end - 1].Low + 1)
                    end++;
                draw((long)ids[start].Low, results[(start * width)..(end * width)]);
                start = end;
            }
        }

        return new MappedView(new NumberedRows(count), new(InputSet.Empty, OutputColumn.Like(columns, new(width, DrawBlock) { UsesIds = true })));
    }

    /// <summary>Rows with no columns, whose identifiers count from 0.</summary>
    private sealed class NumberedRows(long count) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema { get; } = new DataViewSchema.Builder().ToSchema();

        public long? GetRowCount() => count;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) => new Cursor(Schema, count, 0, 1);

        public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) =>
            [.. Enumerable.Range(0, Math.Max(n, 1)).Select(turn => new Cursor(Schema, count, turn, Math.Max(n, 1)))];
    }

    /// <summary>One of several cursors that take batches of rows in turn.</summary>
    private sealed class Cursor(DataViewSchema schema, long count, int turn, int cursors) : DataViewRowCursor
    {
        private const int BatchSize = ReadAheadCursor.MostRows;
        private long _moves;

        public override long Position => _moves > 0 && Row < count ? _moves - 1 : -1;

        public override long Batch => ((_moves - 1) / BatchSize * cursors) + turn;

        public override DataViewSchema Schema => schema;

        private long Row => (Batch * BatchSize) + ((_moves - 1) % BatchSize);

        public override bool MoveNext()
        {
            _moves++;
            return Row < count;
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => false;

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new((ulong)Row, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => throw CursorErrors.NotActive(column);
    }
}
