using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>A slot of the reference table and the slot of the current table that holds the same thing.</summary>
/// <param name="Name">The name to report.</param>
/// <param name="Reference">The slot's position in the reference.</param>
/// <param name="Current">The slot's position in the current sample.</param>
internal sealed record SlotPair(string Name, int Reference, int Current)
{
    /// <summary>Turns a number back into what the user knows it as, such as a date.</summary>
    public Func<double, object> ToValue { get; init; } = number => number;

    /// <summary>Whether to round both sides to floats, since 0.1 as a float is not 0.1 as a double.</summary>
    public bool RoundsToSingle { get; init; }

    /// <summary>Whether the slot is left out if it only numbers the rows.</summary>
    public bool MayBeRowNumber { get; init; }

    /// <summary>The reference's values, then the current ones. Categories are matched by name and get common codes; numbers have null for names.</summary>
    public (SlotValues Values, string[]? Categories) Pool(Table reference, Table current)
    {
        var pooled = new SlotValues();
        if (reference.Slots[Reference].Type != SlotType.Category)
        {
            AddNumbers(pooled, reference.Values[Reference], 0);
            AddNumbers(pooled, current.Values[Current], reference.RowCount);
            return (pooled, null);
        }

        var codes = new OrderedDictionary<string, int>(StringComparer.Ordinal);
        AddCategories(pooled, reference.Read(Reference), reference.Slots[Reference].Categories, 0, codes);
        AddCategories(pooled, current.Read(Current), current.Slots[Current].Categories, reference.RowCount, codes);
        return (pooled, [.. codes.Keys]);
    }

    private static void AddCategories(SlotValues pooled, double[] values, IReadOnlyList<string> names, int firstRow, OrderedDictionary<string, int> codes)
    {
        var common = new Dictionary<double, double> { [double.NaN] = double.NaN };
        for (int row = 0; row < values.Length; row++)
        {
            double own = values[row];
            if (!common.TryGetValue(own, out double code))
            {
                string name = own < 0 ? "(other values)" : own < names.Count ? names[(int)own] : (own + 1).ToString(CultureInfo.InvariantCulture);
                codes.TryAdd(name, codes.Count);
                common[own] = code = codes[name];
            }

            if (code != 0)
                pooled.Add(firstRow + row, code);
        }
    }

    private void AddNumbers(SlotValues pooled, SlotValues slot, int firstRow)
    {
        var (rows, values) = (new int[slot.NonZeroCount], new double[slot.NonZeroCount]);
        slot.CopyNonZerosTo(rows, values);
        for (int i = 0; i < rows.Length; i++)
        {
            if ((RoundsToSingle ? (float)values[i] : values[i]) is var value and not 0)
                pooled.Add(firstRow + rows[i], value);
        }
    }
}
