using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow.Cli;

/// <summary>Some of a file's columns as an <see cref="IDataView"/>. Each cursor reads the file afresh.</summary>
internal sealed class FileView(
    Func<IEnumerable<int>, IEnumerable<FileRow>> rows, long rowCount, DataViewSchema schema, Func<Func<FileRow>, Delegate>[] getters) : IDataView
{
    public bool CanShuffle => false;

    public DataViewSchema Schema => schema;

    public long? GetRowCount() => rowCount;

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        HashSet<int> active = [.. (columnsNeeded ?? []).Select(column => column.Index)];
        return new Cursor(schema, getters, rows(active).GetEnumerator(), active);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null) => [GetRowCursor(columnsNeeded)];

    private sealed class Cursor(DataViewSchema schema, Func<Func<FileRow>, Delegate>[] getters, IEnumerator<FileRow> rows, HashSet<int> active)
        : DataViewRowCursor
    {
        private long _position = -1;

        public override long Position => _position;

        public override long Batch => 0;

        public override DataViewSchema Schema => schema;

        public override bool MoveNext()
        {
            _position = rows.MoveNext() ? _position + 1 : -1;
            return _position >= 0;
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => active.Contains(column.Index);

        public override ValueGetter<DataViewRowId> GetIdGetter() => (ref DataViewRowId id) => id = new((ulong)_position, 0);

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) =>
            IsColumnActive(column) && getters[column.Index](() => rows.Current) is ValueGetter<TValue> getter
                ? getter
                : throw new InvalidOperationException($"Column '{column.Name}' is not active, or its type is not {typeof(TValue).Name}.");

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                rows.Dispose();
            base.Dispose(disposing);
        }
    }
}
