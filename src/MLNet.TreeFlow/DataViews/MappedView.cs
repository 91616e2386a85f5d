using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A data view with a plan's columns added. It holds no rows: each cursor streams its own.</summary>
internal sealed class MappedView(IDataView source, ScoringPlan plan) : IDataView
{
    private readonly RowMapper _mapper = new(plan, source.Schema);

    public bool CanShuffle => source.CanShuffle;

    public DataViewSchema Schema => _mapper.OutputSchema;

    public long? GetRowCount() => source.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return Map(source.GetRowCursor(_mapper.GetDependencies(needed), rand), needed);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null)
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return [.. source.GetRowCursorSet(_mapper.GetDependencies(needed), n, rand).Select(cursor => Map(cursor, needed))];
    }

    private Cursor Map(DataViewRowCursor input, DataViewSchema.Column[] needed)
    {
        bool[] active = _mapper.Activate(needed);
        var readAhead = ReadAheadCursor.TryCreate(_mapper, input, active);
        input = readAhead ?? input;
        return new(input, new MappedRow(_mapper, input, active, readAhead));
    }

    private sealed class Cursor(DataViewRowCursor input, MappedRow row) : DataViewRowCursor
    {
        public override long Position => row.Position;

        public override long Batch => row.Batch;

        public override DataViewSchema Schema => row.Schema;

        public override bool MoveNext() => input.MoveNext();

        public override bool IsColumnActive(DataViewSchema.Column column) => row.IsColumnActive(column);

        public override ValueGetter<DataViewRowId> GetIdGetter() => row.GetIdGetter();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => row.GetGetter<TValue>(column);

        protected override void Dispose(bool disposing)
        {
            if (disposing)
                row.Dispose();
            base.Dispose(disposing);
        }
    }
}
