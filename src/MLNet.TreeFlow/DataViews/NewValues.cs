using System.Numerics.Tensors;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>
/// Counts the values in scored rows that training never had, and logs one warning for each column. The cursors of a set
/// share one, and it speaks when the last of them ends. A lone row has no end, so it speaks at a column's first new value.
/// </summary>
internal sealed class NewValues(InputSet input, FitRecord record, int cursors, HashSet<string> told)
{
    /// <summary>A column of free text must not fill the memory. Common values are among the first to turn up.</summary>
    private const int MostRemembered = 1000;

    // These two keep a warning to a few lines: how many values it quotes, and how many characters of each.
    private const int MostNamed = 5;
    private const int LongestName = 60;

    private readonly Lock _counting = new();
    private readonly SortedDictionary<string, Tally> _tallies = new(StringComparer.Ordinal);
    private readonly (InputColumn Column, int FirstSlot)[] _layout = [.. input.Layout()];
    private int _closed;
    private long _rows;

    private bool IsForLoneRows => cursors == 0;

    public static NewValues ForLoneRows(InputSet input, FitRecord record) => new(input, record, cursors: 0, told: []);

    /// <summary>Notes a text, or the offset of a time, that the column's reader does not know.</summary>
    public void Add(InputColumn column, ReadOnlySpan<char> value) => Count(column, value, isMissing: false);

    /// <summary>Looks through a row for first missing values and new codes.</summary>
    /// <param name="row">The row's values.</param>
    /// <param name="slots">The slots that are not zero, or none if that is not known.</param>
    /// <param name="values">Those slots' values, or else all of them.</param>
    public void Check(ReadOnlySpan<double> row, ReadOnlySpan<int> slots, ReadOnlySpan<double> values)
    {
        if (record.Seen is not { } seen)
            return;
        if (!values.IsEmpty && TensorPrimitives.IsNaNAny(values))
            CheckMissing(seen, slots, values);
        foreach (var (slot, codes) in seen.Codes)
        {
            if (!double.IsNaN(row[slot]) && Array.BinarySearch(codes, row[slot]) < 0)
                Add(ColumnAt(slot), ColumnAt(slot).NameOfCode(row[slot]));
        }
        foreach (var (first, count) in seen.FullBlocks)
        {
            if (!row.Slice(first, count).ContainsAnyExcept(0))
                Add(ColumnAt(first), "(none of its one-hot slots)");
        }
    }

    /// <summary>Says that a cursor has ended, after so many rows.</summary>
    public void Close(long rows)
    {
        lock (_counting)
        {
            _rows += rows;
            _closed++;
            if (_closed < cursors)
                return;
            foreach (var (name, tally) in _tallies)
                Tell(name, tally, Invariant($"in the {_rows:N0} rows scored"));
        }
    }

    private void CheckMissing(SeenValues seen, ReadOnlySpan<int> slots, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            int slot = slots.IsEmpty ? i : slots[i];
            if (double.IsNaN(values[i]) && !seen.HadMissing(slot))
                Count(ColumnAt(slot), "", isMissing: true);
        }
    }

    private InputColumn ColumnAt(int slot)
    {
        int at = _layout.Length - 1;
        while (_layout[at].FirstSlot > slot)
            at--;
        return _layout[at].Column;
    }

    private void Count(InputColumn column, ReadOnlySpan<char> value, bool isMissing)
    {
        lock (_counting)
        {
            bool isFirst = !_tallies.TryGetValue(column.Name, out Tally? tally);
            if (!isFirst && IsForLoneRows)
                return;
            tally ??= new();
            _tallies[column.Name] = tally;
            if (isMissing)
                tally.Missing++;
            else
                tally.Add(value[..Math.Min(value.Length, LongestName)]);
            if (IsForLoneRows)
                Tell(column.Name, tally, "in a row scored on its own (later rows are not counted)");
        }
    }

    private void Tell(string name, Tally tally, string where)
    {
        static string Plural(long count, string noun) => Invariant($"{count:N0} {noun}{(count == 1 ? "" : "s")}");
        IEnumerable<string> commonest = tally.Counts.OrderByDescending(count => count.Value).ThenBy(count => count.Key, StringComparer.Ordinal)
            .Take(MostNamed).Select(count => Invariant($"'{count.Key}' ({count.Value:N0})"));
        List<string> kinds = [];
        if (tally.New > 0)
            kinds.Add($"{Plural(tally.New, "value")} that training never had, such as {string.Join(", ", commonest)}");
        if (tally.Missing > 0)
            kinds.Add($"{Plural(tally.Missing, "missing value")}, where training had none");
        string message = $"Column '{name}', {where}, has {string.Join(", and ", kinds)}. "
            + "Results for such rows are less sure. Correct the values, or fit again on rows that have them.";

        // A view is often read several times over, once for each output.
        lock (told)
        {
            if (told.Add(message))
                record.Host.Warn(message);
        }
    }

    private sealed class Tally
    {
        public long Missing { get; set; }

        public long New { get; private set; }

        public Dictionary<string, long> Counts { get; } = new(StringComparer.Ordinal);

        public void Add(ReadOnlySpan<char> value)
        {
            New++;
            var lookup = Counts.GetAlternateLookup<ReadOnlySpan<char>>();
            if (lookup.TryGetValue(value, out long count) || Counts.Count < MostRemembered)
                lookup[value] = count + 1;
        }
    }
}
