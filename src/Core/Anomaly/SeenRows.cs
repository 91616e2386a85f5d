namespace MLNet.TreeFlow;

/// <summary>Recognises the training rows by their checksums, so that none is judged by a check that learned from it.</summary>
internal sealed class SeenRows
{
    private const int InBoth = 2;

    private readonly int[] _checksums;

    /// <summary>For each checksum, the half that has the row, or <see cref="InBoth"/>.</summary>
    private readonly int[] _halves;

    private SeenRows(int[] checksums, int[] halves)
    {
        _checksums = checksums;
        _halves = halves;
    }

    public static SeenRows Of(DetectorRows rows)
    {
        var halves = new Dictionary<int, int>();
        var values = new double[rows.ColumnCount];
        for (int row = 0; row < rows.Count; row++)
        {
            rows.Read(row, values);
            int checksum = Checksum(values);
            int half = rows.HalfOf(row);
            halves[checksum] = halves.GetValueOrDefault(checksum, half) == half ? half : InBoth;
        }

        int[] checksums = [.. halves.Keys.Order()];
        return new(checksums, Array.ConvertAll(checksums, checksum => halves[checksum]));
    }

    /// <summary>The halves that judge a row. One that is in both recurs, as a new row would, and is judged like one.</summary>
    public Halves JudgesOf(ReadOnlySpan<double> values, out bool wasSeen)
    {
        int place = _checksums.AsSpan().BinarySearch(Checksum(values));
        wasSeen = place >= 0;
        return wasSeen && _halves[place] != InBoth ? Halves.Only(1 - _halves[place]) : Halves.Both;
    }

    public void Write(ModelWriter writer)
    {
        writer.Write(_checksums);
        writer.Write(_halves);
    }

    public static SeenRows Read(ModelReader reader)
    {
        var rows = new SeenRows(reader.ReadInt32s(), reader.ReadInt32s(0, InBoth));
        ModelReader.Require(rows._checksums.Length == rows._halves.Length, "its rows' checksums do not match their halves");
        return rows;
    }

    private static int Checksum(ReadOnlySpan<double> values)
    {
        ulong sum = 0;
        foreach (double value in values)
            sum = Rng.Mix(sum + 1 + BitConverter.DoubleToUInt64Bits(double.IsNaN(value) ? double.NaN : value));
        return (int)sum;
    }
}
