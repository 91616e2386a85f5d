using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>The offsets from UTC that a column of <see cref="DateTimeOffset"/> had in training. Its calendar is read at the commonest.</summary>
internal sealed class ClockOffsets
{
    /// <summary>The largest offset that a <see cref="DateTimeOffset"/> can have.</summary>
    private const int MostMinutes = 14 * 60;

    private readonly SortedDictionary<int, long> _rowsByMinutes = [];

    /// <summary>The commonest offset; 0 if none is known.</summary>
    public TimeSpan Usual => TimeSpan.FromMinutes(_rowsByMinutes.Count == 0 ? 0 : _rowsByMinutes.MaxBy(offset => offset.Value).Key);

    public int Count => _rowsByMinutes.Count;

    public static string Name(TimeSpan offset) => string.Create(CultureInfo.InvariantCulture, $"UTC{(offset < TimeSpan.Zero ? '-' : '+')}{offset:hh\\:mm}");

    public static ClockOffsets Read(ModelReader reader)
    {
        var offsets = new ClockOffsets();
        if (reader.Version == 1)
            return offsets;
        foreach (var (minutes, rows) in reader.ReadList(() => (reader.ReadInt32(-MostMinutes, MostMinutes), reader.ReadInt64())))
            offsets._rowsByMinutes[minutes] = rows;
        return offsets;
    }

    public void Write(ModelWriter writer) => writer.WriteList(_rowsByMinutes, offset =>
    {
        writer.Write(offset.Key);
        writer.Write(offset.Value);
    });

    public void Add(DateTimeOffset time) => _rowsByMinutes[time.TotalOffsetMinutes] = _rowsByMinutes.GetValueOrDefault(time.TotalOffsetMinutes) + 1;

    public bool IsNew(DateTimeOffset time) => _rowsByMinutes.Count > 0 && !_rowsByMinutes.ContainsKey(time.TotalOffsetMinutes);
}
