using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>A data view with a plan's columns added. It holds no rows: each cursor streams its own.</summary>
internal class MappedView(IDataView source, ScoringPlan plan) : IDataView
{
    /// <summary>Up to this many cores, a text loader is kept to the caller's thread: see <see cref="OpenLoneCursor"/>.</summary>
    private const int FewCores = 3;

    private readonly RowMapper _mapper = new(plan, source.Schema);
    private readonly HashSet<string> _told = [];

    public IDataView Source => source;

    /// <summary>The blocks that a lone cursor reads ahead. The cursors of a set have one each, since their caller has a thread for each.</summary>
    public int Blocks { get; init; } = ReadAheadCursor.BlocksForLoneCursor;

    public bool CanShuffle => source.CanShuffle;

    public DataViewSchema Schema => _mapper.OutputSchema;

    public long? GetRowCount() => source.GetRowCount();

    public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null)
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        return Map(OpenLoneCursor(needed, rand), needed, CountNewValues(1), Blocks);
    }

    public DataViewRowCursor[] GetRowCursorSet(IEnumerable<DataViewSchema.Column> columnsNeeded, int n, Random? rand = null)
    {
        DataViewSchema.Column[] needed = [.. columnsNeeded ?? []];
        DataViewRowCursor[] cursors = source.GetRowCursorSet(_mapper.GetDependencies(needed), n, rand);
        NewValues? novel = CountNewValues(cursors.Length);
        return [.. cursors.Select(cursor => Map(cursor, needed, novel, cursors.Length == 1 ? Blocks : 1))];
    }

    /// <summary>
    /// A loader's own cursor parses on threads that hand rows over in turn. With few cores they would mostly wait for the ones
    /// that score, so a loader is asked for a set of one cursor, which parses on the caller's thread.
    /// </summary>
    private DataViewRowCursor OpenLoneCursor(DataViewSchema.Column[] needed, Random? rand)
    {
        DataViewSchema.Column[] inputs = [.. _mapper.GetDependencies(needed)];
        bool scoresAhead = Blocks > 1 && plan.GainsFromReadingAhead(Blocks) && _mapper.Calculations(_mapper.Activate(needed)).Length > 0;
        bool isLoader = source.GetType().DeclaringType == typeof(TextLoader);
        if (isLoader && scoresAhead && Environment.ProcessorCount <= FewCores)
            return source.GetRowCursorSet(inputs, 1, rand).Single();
        return source.GetRowCursor(inputs, rand);
    }

    private NewValues? CountNewValues(int cursors) => plan.Record is null ? null : new(plan.Features, plan.Record, cursors, _told);

    private Cursor Map(DataViewRowCursor input, DataViewSchema.Column[] needed, NewValues? novel, int blocks)
    {
        bool[] active = _mapper.Activate(needed);
        var readAhead = ReadAheadCursor.TryCreate(_mapper, input, active, novel, blocks);
        input = readAhead ?? input;
        return new(input, new MappedRow(_mapper, input, active, novel, readAhead), novel);
    }

    private sealed class Cursor(DataViewRowCursor input, MappedRow row, NewValues? novel) : DataViewRowCursor
    {
        private long _rows;
        private bool _hasEnded;

        public override long Position => row.Position;

        public override long Batch => row.Batch;

        public override DataViewSchema Schema => row.Schema;

        public override bool MoveNext()
        {
            if (!input.MoveNext())
            {
                End();
                return false;
            }
            _rows++;
            return true;
        }

        public override bool IsColumnActive(DataViewSchema.Column column) => row.IsColumnActive(column);

        public override ValueGetter<DataViewRowId> GetIdGetter() => row.GetIdGetter();

        public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column) => row.GetGetter<TValue>(column);

        protected override void Dispose(bool disposing)
        {
            if (disposing)
            {
                row.Dispose();
                End();
            }
            base.Dispose(disposing);
        }

        private void End()
        {
            // Rows that were read ahead have been looked at too.
            if (!_hasEnded)
                novel?.Close(input is ReadAheadCursor ahead ? ahead.RowsRead : _rows);
            _hasEnded = true;
        }
    }
}
