using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>An input row with a mapper's columns added. Nothing is computed until a getter is called.</summary>
/// <remarks>Results come from the block that was read ahead or, without one, from a block of the current row alone.</remarks>
internal sealed class MappedRow(RowMapper mapper, DataViewRow input, bool[] active, NewValues? novel, ReadAheadCursor? readAhead = null) : DataViewRow
{
    private ScoringBlock? _single;
    private long _singlePosition = -1;

    public override long Position => input.Position;

    public override long Batch => input.Batch;

    public override DataViewSchema Schema => mapper.OutputSchema;

    public override bool IsColumnActive(DataViewSchema.Column column) => active[column.Index];

    public override ValueGetter<DataViewRowId> GetIdGetter() => input.GetIdGetter();

    public override ValueGetter<TValue> GetGetter<TValue>(DataViewSchema.Column column)
    {
        if (!active[column.Index])
            throw CursorErrors.NotActive(column);
        if (mapper.OutputAt(column.Index) is not { } output)
            return input.GetGetter<TValue>(mapper.InputSchema[column.Index]);

        return output.CreateGetter(input, () => Current(output.Calculation!)) as ValueGetter<TValue> ?? throw CursorErrors.WrongType<TValue>(column);
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            input.Dispose();
        base.Dispose(disposing);
    }

    private ReadOnlySpan<double> Current(Calculation calculation)
    {
        long position = input.Position;
        if (position < 0)
            throw CursorErrors.NotOnARow();
        if (readAhead is not null)
            return readAhead.ResultsOf(calculation);

        _single ??= mapper.CreateBlock(input, mapper.Calculations(active), 1, novel);
        if (position != _singlePosition)
        {
            _single.Clear();
            _single.Add();
            _singlePosition = position;
        }

        return _single.ResultsOf(calculation, 0, 1);
    }
}
