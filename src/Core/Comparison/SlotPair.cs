using System.Globalization;

namespace MLNet.TreeFlow;

/// <summary>A slot of the reference table and the slot of the current table that holds the same thing.</summary>
/// <param name="Name">The name that regions are described by.</param>
/// <param name="Reference">The slot's position in the reference.</param>
/// <param name="Current">The slot's position in the current sample.</param>
internal sealed record SlotPair(string Name, int Reference, int Current)
{
    /// <summary>The name of the categories that are too many to tell apart.</summary>
    public const string OtherValues = "(other values)";

    /// <summary>The user's column that the slot is reported under. It differs from the name for a part of a time.</summary>
    public string Column { get; init; } = Name;

    /// <summary>Turns a number back into what the user knows it as, such as a date.</summary>
    public Func<double, object> ToValue { get; init; } = number => number;

    /// <summary>Which part of a time the slot is, if it is one.</summary>
    public TimePart? Part { get; init; }

    /// <summary>Whether to round both sides to floats, since 0.1 as a float is not 0.1 as a double.</summary>
    public bool RoundsToSingle { get; init; }

    /// <summary>Whether the slot is left out if it only numbers the rows.</summary>
    public bool MayBeRowNumber { get; init; }

    /// <summary>Which rows are compared, those of the reference first; null for all.</summary>
    public bool[]? Compared { get; init; }

    /// <summary>Whether the slot is compared only by itself, and not with the other columns.</summary>
    public bool StaysAlone { get; init; }

    /// <summary>The reference's values, then the current ones. Categories are matched by name and get common codes; numbers have null for names.</summary>
    public (SlotValues Values, string[]? Categories) Pool(Table reference, Table current)
    {
        if (reference.Slots[Reference].Type != SlotType.Category)
        {
            var pooled = new SlotValues();
            AddNumbers(pooled, reference.Values[Reference], 0);
            AddNumbers(pooled, current.Values[Current], reference.RowCount);
            return (pooled, null);
        }
        var names = new OrderedDictionary<string, int>(StringComparer.Ordinal);
        double[] before = CommonCodes(reference, Reference, names);
        bool isIdentifier = ColumnInference.LooksLikeIdentifier(names.Count, before.Count(code => !double.IsNaN(code)));
        double[] codes = [.. before, .. CommonCodes(current, Current, names)];
        return names.Count <= TableLimits.MostCategories || isIdentifier ? (SlotValues.Of(codes), [.. names.Keys]) : PoolRare(codes, [.. names.Keys]);
    }

    private static double[] CommonCodes(Table table, int slot, OrderedDictionary<string, int> codes)
    {
        IReadOnlyList<string> names = table.Slots[slot].Categories;
        var common = new Dictionary<double, double> { [double.NaN] = double.NaN };
        return Array.ConvertAll(table.Read(slot), own =>
        {
            if (common.TryGetValue(own, out double code))
                return code;
            string name = own < 0 ? OtherValues : own < names.Count ? names[(int)own] : (own + 1).ToString(CultureInfo.InvariantCulture);
            codes.TryAdd(name, codes.Count);
            common[own] = codes[name];
            return codes[name];
        });
    }

    /// <summary>Equally rare categories are kept or pooled by a hash, since their codes tell which sample had them first.</summary>
    private static (SlotValues Values, string[] Categories) PoolRare(double[] codes, string[] names)
    {
        Dictionary<double, int> kept = codes.Where(code => !double.IsNaN(code) && names[(int)code] != OtherValues).CountBy(code => code)
            .OrderByDescending(count => count.Value).ThenBy(count => Rng.Mix((ulong)count.Key))
            .Take(TableLimits.MostCategories - 1).Index().ToDictionary(place => place.Item.Key, place => place.Index);
        double[] pooled = Array.ConvertAll(codes, code => double.IsNaN(code) ? code : kept.GetValueOrDefault(code, kept.Count));
        return (SlotValues.Of(pooled), [.. kept.Keys.Select(code => names[(int)code]), OtherValues]);
    }

    private void AddNumbers(SlotValues pooled, SlotValues slot, int firstRow)
    {
        var rows = new int[slot.NonZeroCount];
        var values = new double[slot.NonZeroCount];
        slot.CopyNonZerosTo(rows, values);
        for (int i = 0; i < rows.Length; i++)
        {
            double value = RoundsToSingle ? (float)values[i] : values[i];
            if (value != 0)
                pooled.Add(firstRow + rows[i], value);
        }
    }
}
