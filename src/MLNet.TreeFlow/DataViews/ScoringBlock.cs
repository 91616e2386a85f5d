using Microsoft.ML;
using Microsoft.ML.Data;

namespace MLNet.TreeFlow;

/// <summary>One cursor's buffer of input rows as numbers, and of the results computed from them so far.</summary>
internal sealed class ScoringBlock
{
    /// <summary>A lone row with more slots is read by its non-zeros, so that a sparse one does not pay for its whole width.</summary>
    private const int WidestDenseRow = 4096;

    private readonly RowReader _featureReader;
    private readonly RowReader? _labelReader;
    private readonly NewValues? _novel;
    private readonly ValueGetter<DataViewRowId>? _idGetter;
    private readonly int _featureWidth;
    private readonly int _labelWidth;
    private readonly int _capacity;
    private readonly double[] _features;
    private readonly double[] _labels;
    private readonly DataViewRowId[] _ids;
    private readonly Dictionary<Calculation, Results> _results = [];

    // Row-by-row results that were computed for the whole block before they were asked for.
    private readonly Dictionary<Calculation, Results> _ahead = [];

    // A lone wide row is rewritten only where it or the row before it is not zero.
    private readonly int[] _setSlots;
    private readonly double[] _setValues;
    private int _setCount;

    // The number of rows before this block, which tells fresh results from stale ones.
    private long _start;

    public ScoringBlock(ScoringPlan plan, DataViewRow input, bool readLabel, bool readIds, int capacity, NewValues? novel = null)
    {
        _novel = novel;
        _featureWidth = plan.Features.SlotCount;
        _labelWidth = plan.Label.SlotCount;
        _capacity = capacity;
        _featureReader = new(plan.Features, input, novel: novel);
        _labelReader = readLabel ? new(plan.Label, input) : null;
        _idGetter = readIds ? input.GetIdGetter() : null;
        _features = new double[capacity * _featureWidth];
        _labels = [.. Enumerable.Repeat(double.NaN, capacity * _labelWidth)];
        _ids = new DataViewRowId[readIds ? capacity : 0];
        _setSlots = new int[capacity == 1 && _featureWidth > WidestDenseRow ? _featureWidth : 0];
        _setValues = new double[_setSlots.Length];
    }

    public int Count { get; private set; }

    /// <summary>One block, which holds each row of the data in turn, with its label.</summary>
    public static IEnumerable<ScoringBlock> EachLabelledRow(ScoringPlan plan, IDataView data)
    {
        using DataViewRowCursor cursor = data.GetRowCursor([.. plan.Features.Find(data.Schema), .. plan.Label.Find(data.Schema)]);
        var block = new ScoringBlock(plan, cursor, readLabel: true, readIds: false, capacity: 1);
        while (cursor.MoveNext())
        {
            block.Clear();
            block.Add();
            yield return block;
        }
    }

    public void Clear()
    {
        _start += Count;
        Count = 0;
    }

    /// <summary>Appends the row that the input is on.</summary>
    public void Add()
    {
        if (_setSlots.Length > 0)
            RewriteFeatures();
        else
            ReadFeatures(_features.AsSpan(Count * _featureWidth, _featureWidth));
        _labelReader?.ReadDense(_labels.AsSpan(Count * _labelWidth, _labelWidth));
        _idGetter?.Invoke(ref _ids[Count]);
        Count++;
    }

    public ReadOnlySpan<double> Features(int first, int count) => _features.AsSpan(first * _featureWidth, count * _featureWidth);

    public ReadOnlySpan<double> Labels(int first, int count) => _labels.AsSpan(first * _labelWidth, count * _labelWidth);

    public ReadOnlySpan<DataViewRowId> Ids(int first, int count) => _ids.AsSpan(first, count);

    /// <summary>Computes some calculations for every row. Each row is done in one go, so that they still share what they are made from.</summary>
    public void ComputeAll(Calculation[] calculations)
    {
        foreach (Calculation calculation in calculations.Where(calculation => !calculation.RowByRow))
            ResultsOf(calculation, 0, Count);

        Calculation[] rowByRow = Array.FindAll(calculations, calculation => calculation.RowByRow);
        foreach (Calculation calculation in rowByRow.Where(calculation => !_ahead.ContainsKey(calculation)))
            _ahead[calculation] = new(new double[_capacity * calculation.Width]);
        for (int row = 0; row < Count; row++)
        {
            foreach (Calculation calculation in rowByRow)
                ResultsOf(calculation, row, 1).CopyTo(_ahead[calculation].Values.AsSpan(row * calculation.Width));
        }

        foreach (Calculation calculation in rowByRow)
            _ahead[calculation].FirstRow = _start;
    }

    public ReadOnlySpan<double> ResultsOf(Calculation calculation, int first, int count)
    {
        int width = calculation.Width;
        if (_ahead.Count > 0 && _ahead.TryGetValue(calculation, out Results? ahead) && ahead.FirstRow == _start)
            return ahead.Values.AsSpan(first * width, count * width);
        if (!_results.TryGetValue(calculation, out Results? results))
        {
            results = new(new double[(calculation.RowByRow ? 1 : _capacity) * width]);
            _results[calculation] = results;
        }

        int from = calculation.RowByRow ? first : 0;
        int length = calculation.RowByRow ? 1 : Count;
        if (results.FirstRow != _start + from)
        {
            results.FirstRow = -1;
            calculation.Kernel(new(this, from, length), results.Values.AsSpan(0, length * width));
            results.FirstRow = _start + from;
        }

        return results.Values.AsSpan((first - from) * width, count * width);
    }

    private void ReadFeatures(Span<double> row)
    {
        _featureReader.ReadDense(row);
        _novel?.Check(row, [], row);
    }

    private void RewriteFeatures()
    {
        foreach (int slot in _setSlots.AsSpan(0, _setCount))
            _features[slot] = 0;
        _setCount = _featureReader.ReadSparse(0, _setSlots, _setValues);
        for (int i = 0; i < _setCount; i++)
            _features[_setSlots[i]] = _setValues[i];
        _novel?.Check(_features, _setSlots.AsSpan(0, _setCount), _setValues.AsSpan(0, _setCount));
    }

    private sealed class Results(double[] values)
    {
        public double[] Values => values;

        public long FirstRow { get; set; } = -1;
    }
}
