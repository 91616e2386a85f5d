using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>The rare categories of a column that has too many. They are learned from together, under the first of their codes.</summary>
/// <param name="Codes">Their codes, in increasing order.</param>
internal sealed record CategoryPool(double[] Codes)
{
    public double StandIn => Codes[0];

    /// <summary>Pools the rare values of every slot of categories that has too many, with a warning. An identifier is refused.</summary>
    public static Table Apply(Table table, TrainingContext context)
    {
        int[] crowded = [.. Enumerable.Range(0, table.Slots.Length).Where(slot => table.Slots[slot].Type == SlotType.Category)];
        return crowded.Aggregate(table, (pooled, slot) => Apply(pooled, slot, context));
    }

    /// <summary>The same for one slot, of any type.</summary>
    public static Table Apply(Table table, int slot, TrainingContext context)
    {
        Slot described = table.Slots[slot];
        if (table.Values[slot].NonZeroCount < TableLimits.MostCategories || described.Categories.Count is > 0 and <= TableLimits.MostCategories)
            return table;
        double[] values = table.Read(slot);
        KeyValuePair<double, int>[] counts = [.. values.Where(value => !double.IsNaN(value)).CountBy(value => value)];
        if (counts.Length <= TableLimits.MostCategories)
            return table;
        ColumnInference.RefuseIdentifier(described.Name, counts.Length, (long)(counts.Sum(count => count.Value) * table.CopiesOfEachRow));

        const int Kept = TableLimits.MostCategories - 1;
        KeyValuePair<double, int>[] rare = [.. counts.OrderByDescending(count => count.Value).Skip(Kept)];
        var pool = new CategoryPool([.. rare.Select(count => count.Key).Order()]);
        context.Warn(Invariant($"'{described.Name}' has {counts.Length:N0} categories. The {Kept:N0} commonest are learned one by one, and the other ")
            + Invariant($"{rare.Length:N0}, in {rare.Sum(count => count.Value):N0} rows, are pooled as one. Group them yourself to choose how."));

        Table pooled = table with { Slots = [.. table.Slots], Values = [.. table.Values] };
        pooled.Slots[slot] = described with { Pool = pool };
        pooled.Values[slot] = SlotValues.Of(Array.ConvertAll(values, pool.Recode));
        return pooled;
    }

    public bool Contains(double code) => Array.BinarySearch(Codes, code) >= 0;

    public double Recode(double code) => Contains(code) ? StandIn : code;

    /// <summary>One of the codes, each as likely as the next for a uniform number.</summary>
    public double Choose(double uniform) => Codes[Math.Min((int)(uniform * Codes.Length), Codes.Length - 1)];

    public void Write(ModelWriter writer) => writer.Write(Codes);

    public static CategoryPool Read(ModelReader reader)
    {
        double[] codes = reader.ReadDoubles();
        ModelReader.Require(codes.Length > 0 && codes.SequenceEqual(codes.Order()), "its pooled categories are absent or out of order");
        return new(codes);
    }
}
